import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { InputError, located, ToolError } from '../../base/errors.js';
import { checkHasClone, findChip } from '../../base/names.js';
import { writeFileAtomic } from '../../base/output.js';
import { isFolder, packagePath } from '../../base/paths.js';
import { plural, shellWords } from '../../base/units.js';
import { CONFIG_NAME, checkDefine, type Rtl, resolveConfig } from '../../config/config.js';
import { UNGUESSED } from '../../config/document.js';
import { innerClocks } from '../../formats/verilog-clocks.js';
import { interfacePortOf } from '../../formats/verilog-text.js';
import { Pool } from '../../pins/clues.js';
import { cannotConnect } from '../../pins/design-ports.js';
import type { Port } from '../../pins/port.js';
import { resolveWiring } from '../../pins/wiring.js';
import { findSimulator, SIMULATORS } from '../../sim/design.js';
import type { Simulator } from '../../sim/simulator.js';
import type { Reporter } from '../publish.js';
import { DOUBTED, type Entry, guessed, type Line, linesOf, yamlList, yamlText } from './draft.js';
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

/** Of a compiler's complaint. */
const SHOWN_LINES = 4;

interface PortList {
  readonly ports: Port[];
  readonly simulator: Simulator;
  /** Why those that were asked before it could not compile the design. */
  readonly refusals: readonly InputError[];
}

/** Asks each simulator in turn, since one may be missing or may not take this dialect. */
async function readPorts(rtl: Rtl, simulators: readonly Simulator[]): Promise<PortList> {
  const failures: Error[] = [];
  for (const simulator of simulators) {
    try {
      const refusals = failures.filter((error) => error instanceof InputError);
      return { ports: await simulator.ports(rtl), simulator, refusals };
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

function rtlEntries({ top, sources, roots = [], includes, defines, folder }: Rtl, rivals: readonly string[]): Entry[] {
  const paths = (files: readonly string[]): string => yamlList(files.map((file) => relative(folder, file) || '.'));
  return [
    guessed('top', yamlText(top), rivals.length > 0 ? `for ${rivals.join(' or ')}, run init again with --top` : ''),
    { key: 'sources', value: paths(sources) },
    ...(roots.length > 0 ? [{ key: 'roots', value: yamlList(roots), comment: 'further top-level modules' }] : []),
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

const textOf = (lines: readonly Line[]): string => lines.map(({ text }) => `${text}\n`).join('');

/** Reads the draft as `run` would, and marks the line that it would refuse. With a line to fill in, it refuses that first. */
function withRefusalMarked(lines: readonly Line[], file: string, ports: readonly Port[]): readonly Line[] {
  if (lines.some(({ text, marked }) => marked && text.includes(UNGUESSED))) return lines;
  try {
    resolveWiring(resolveConfig(textOf(lines), file), ports);
    return lines;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [, number, why] = /^:(\d+): (.*)/.exec(error.message.replace(file, '')) ?? [];
    if (why === undefined) throw error;
    const index = Number(number) - 1;
    return lines.with(index, { text: `${lines[index].text}  # ${DOUBTED}: run refuses this, as ${why}`, marked: true });
  }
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
  const { top, files, roots, includes, unused, unbound } = sources;
  const bundle = interfacePortOf(top, files);
  if (bundle) throw new InputError(cannotConnect(bundle, 'interface'));
  const written = { top: top.name, sources: sources.written, roots, includes, defines, parameters: {}, folder };
  const { ports, simulator, refusals } = await readPorts(
    // Read back as `run` will read it, with its file lists.
    resolveConfig(textOf(linesOf([{ key: 'chip', value: chip.name }, ...rtlEntries(written, [])])), file).rtl,
    options.sim === undefined ? SIMULATORS : [findSimulator(options.sim)],
  );

  const modules = files.flatMap((source) => source.modules);
  const draft = [
    ...headerOf(folder).map((text) => ({ text, marked: false })),
    ...linesOf([
      { key: 'chip', value: chip.name },
      ...rtlEntries(written, sources.rivals),
      ...(chip.charset ? guessFont(sources, folder) : []),
      ...guessWiring(chip, new Pool(ports, top), innerClocks(top.name, modules)),
    ]),
  ];
  const lines = withRefusalMarked(draft, file, ports);
  writeFileAtomic(file, textOf(lines));

  const marks = lines.flatMap(({ text, marked }, index) =>
    marked ? located(text.trim().replace(/ +#/, ' #'), { file, line: index + 1 }) : [],
  );
  output.say(`Wrote ${file} for ${top.name}, from the ${plural(ports.length, 'port')} that ${simulator.name} found.`);
  for (const { message } of refusals) output.say(message.trimEnd().split('\n').slice(0, SHOWN_LINES).join('\n  '));
  if (unused.length > 0)
    output.say(
      `Left out, as ${top.name} uses nothing in them: ${unused.map((path) => relative('.', path)).join(', ')}`,
    );
  for (const path of unbound)
    output.say(
      `The bind in ${relative('.', path)} is left out with its test bench. To keep it, give it a file of its own.`,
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
