import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { InputError, located, ToolError } from '../../base/errors.js';
import { checkHasClone, findChip } from '../../base/names.js';
import { writeFileAtomic } from '../../base/output.js';
import { packagePath } from '../../base/paths.js';
import { plural, shellWords } from '../../base/units.js';
import { CONFIG_NAME, type Rtl, resolveConfig } from '../../config/config.js';
import { UNGUESSED } from '../../config/document.js';
import { Pool } from '../../pins/clues.js';
import type { Port } from '../../pins/port.js';
import { resolveWiring } from '../../pins/wiring.js';
import { findSimulator, simulatorsFor } from '../../sim/design.js';
import type { Simulator } from '../../sim/simulator.js';
import type { Reporter } from '../publish.js';
import { DOUBTED, type Line, linesOf } from './draft.js';
import { guessWiring } from './guess-wiring.js';
import { checkFolder, type ProjectChoices, readProject } from './project.js';

export interface InitOptions extends ProjectChoices {
  readonly chip: string;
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

function simulatorsToAsk(rtl: Rtl, named: string | undefined): Simulator[] {
  const able = simulatorsFor(rtl);
  if (named === undefined) return able;
  const simulator = findSimulator(named);
  if (able.includes(simulator)) return [simulator];
  throw new InputError(`${simulator.name} does not take the language of these files. Leave out --sim`);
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
  const project = readProject(paths, { ...options, chip, file, folder });
  const { rtl, unused } = project;
  const { ports, simulator, refusals } = await readPorts(rtl, simulatorsToAsk(rtl, options.sim));

  const draft = [
    ...headerOf(folder).map((text) => ({ text, marked: false })),
    ...linesOf([
      { key: 'chip', value: chip.name },
      ...project.entries,
      ...guessWiring(chip, new Pool(ports, project.hints(ports)), project.clocks),
    ]),
  ];
  const lines = withRefusalMarked(draft, file, ports);
  writeFileAtomic(file, textOf(lines));

  const marks = lines.flatMap(({ text, marked }, index) =>
    marked ? located(text.trim().replace(/ +#/, ' #'), { file, line: index + 1 }) : [],
  );
  output.say(`Wrote ${file} for ${rtl.top}, from the ${plural(ports.length, 'port')} that ${simulator.name} found.`);
  for (const { message } of refusals) output.say(message.trimEnd().split('\n').slice(0, SHOWN_LINES).join('\n  '));
  if (unused.length > 0)
    output.say(`Left out, as ${rtl.top} uses nothing in them: ${unused.map((path) => relative('.', path)).join(', ')}`);
  for (const note of project.notes) output.say(note);
  output.say(
    `Replace each ${UNGUESSED}, and look over each ${DOUBTED}:\n${marks.map((mark) => `  ${mark}`).join('\n')}`,
  );
  const next = [
    'comseg',
    'run',
    ...(file === CONFIG_NAME ? [] : [file]),
    ...(simulator === simulatorsFor(rtl)[0] ? [] : ['--sim', simulator.name]),
  ];
  output.say(`Then: ${shellWords(next)}`);
  return 0;
}
