import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { InputError, located, ToolError } from '../../base/errors.js';
import { checkHasClone, findChip } from '../../base/names.js';
import { writeFileAtomic } from '../../base/output.js';
import { isFolder, packagePath } from '../../base/paths.js';
import { plural, shellWords } from '../../base/units.js';
import { CONFIG_NAME, checkDefine, type Rtl } from '../../config/config.js';
import { UNGUESSED } from '../../config/document.js';
import { Pool } from '../../pins/clues.js';
import type { Port } from '../../pins/port.js';
import { findSimulator, SIMULATORS } from '../../sim/design.js';
import type { Simulator } from '../../sim/simulator.js';
import type { Reporter } from '../publish.js';
import { DOUBTED, type Entry, guessed, linesOf, yamlList, yamlText } from './draft.js';
import { guessFont } from './guess-font.js';
import { guessWiring } from './guess-wiring.js';
import { findSources } from './sources.js';

export interface InitOptions {
  readonly chip: string;
  readonly top?: string;
  readonly includes?: readonly string[];
  readonly defines?: Readonly<Record<string, string>>;
  readonly sim?: string;
  readonly output: string;
  readonly force?: boolean;
}

/** Asks each simulator in turn, since one may be missing or may not take this dialect. */
async function readPorts(rtl: Rtl, simulators: readonly Simulator[]): Promise<{ ports: Port[]; simulator: Simulator }> {
  const failures: Error[] = [];
  for (const simulator of simulators) {
    try {
      return { ports: await simulator.ports(rtl), simulator };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ToolError)) throw error;
      failures.push(error);
    }
  }
  throw failures.find((error) => error instanceof InputError) ?? failures[0];
}

function checkFolder(path: string): string {
  if (isFolder(path)) return resolve(path);
  throw new InputError('there is no such folder. Check the path', { file: path });
}

function rtlEntries({ top, sources, includes, defines, folder }: Rtl, rivals: readonly string[]): Entry[] {
  const paths = (files: readonly string[]): string => yamlList(files.map((file) => relative(folder, file) || '.'));
  return [
    guessed('top', yamlText(top), rivals.length > 0 ? `for ${rivals.join(' or ')}, run init again with --top` : ''),
    { key: 'sources', value: paths(sources) },
    ...(includes.length > 0
      ? [guessed('includes', paths(includes), 'the folders in which its headers were found')]
      : []),
    { key: 'defines', value: Object.entries(defines).map(([key, value]) => ({ key, value: JSON.stringify(value) })) },
  ];
}

function headerOf(folder: string): string[] {
  const schema = relative(folder, packagePath('bridge', 'config', 'comseg.schema.json'));
  return [
    // Only a copy that is installed in the project has a path that holds on other machines.
    ...(/^(\.\.\/)*node_modules\/[\w./@+-]+$/.test(schema) ? [`# yaml-language-server: $schema=${schema}`] : []),
    `# Written by \`comseg init\`. Replace each ${UNGUESSED}, and look over each guess marked ${DOUBTED}.`,
    "# Paths are relative to this file. comseg's docs/config.md describes every key.",
  ];
}

export async function init(output: Reporter, paths: readonly string[], options: InitOptions): Promise<number> {
  const chip = findChip(options.chip);
  checkHasClone(chip);
  const file = options.output;
  const folder = dirname(resolve(file));
  if (!options.force && existsSync(file))
    throw new InputError('it exists already. Replace it with --force, or name another file with --output', { file });
  checkFolder(dirname(file));
  const { defines = {} } = options;
  for (const [name, value] of Object.entries(defines)) checkDefine(name, value);
  const sources = findSources(paths, (options.includes ?? []).map(checkFolder), folder, options.top);
  const { top, files, includes, unused } = sources;
  const rtl = { top: top.name, sources: files.map(({ path }) => path), includes, defines, parameters: {}, folder };
  const { ports, simulator } = await readPorts(
    rtl,
    options.sim === undefined ? SIMULATORS : [findSimulator(options.sim)],
  );

  const lines = [
    ...headerOf(folder).map((text) => ({ text, marked: false })),
    ...linesOf([
      { key: 'chip', value: chip.name },
      ...rtlEntries(rtl, sources.rivals),
      ...(chip.charset ? guessFont(sources, folder) : []),
      ...guessWiring(chip, new Pool(ports, top)),
    ]),
  ];
  writeFileAtomic(file, lines.map(({ text }) => `${text}\n`).join(''));

  const marks = lines.flatMap(({ text, marked }, index) =>
    marked ? located(text.trim().replace(/ +#/, ' #'), { file, line: index + 1 }) : [],
  );
  output.say(`Wrote ${file} for ${top.name}, from the ${plural(ports.length, 'port')} that ${simulator.name} found.`);
  if (unused.length > 0)
    output.say(
      `Left out, as ${top.name} uses nothing in them: ${unused.map((path) => relative('.', path)).join(', ')}`,
    );
  output.say(
    `Replace each ${UNGUESSED}, and look over each ${DOUBTED}:\n${marks.map((mark) => `  ${mark}`).join('\n')}`,
  );
  const next = [
    'comseg',
    'run',
    ...(file === CONFIG_NAME ? [] : [file]),
    ...(simulator === SIMULATORS[0] ? [] : ['--sim', simulator.name]),
  ];
  output.say(`Then: ${shellWords(next)}`);
  return 0;
}
