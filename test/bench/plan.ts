/** What the flags ask for, and the builds of comseg that are compared. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../bridge/config/config.js';
import { findSimulator, simulatorsFor } from '../../bridge/sim/design.js';
import { interleave, type Measure, measure, scratch, type Timed, WrongStatus } from './measure.js';
import type { WorkloadName } from './workloads.js';

export interface Build {
  readonly name: string;
  /** Its comseg.cjs. */
  readonly cli: string;
}

export interface Clone {
  readonly name: string;
  readonly config: Config;
}

export interface Plan {
  /** This one first. */
  readonly builds: readonly Build[];
  /** The reference clones and the one in VHDL, or else the user's. */
  readonly clones: readonly Clone[];
  /** The tests' independent clones in Verilog. */
  readonly otherClones: readonly Clone[];
  readonly simulators: readonly string[];
  readonly workloads: readonly WorkloadName[];
  readonly traces: readonly string[];
  readonly traceFolder: string;
  readonly jobs: readonly number[];
  readonly seconds: number;
  readonly megabytes: number;
  readonly runs: number;
}

export const runsOn = (clones: readonly Clone[], simulator: string): Clone[] =>
  clones.filter(({ config }) => simulatorsFor(config.rtl).includes(findSimulator(simulator)));

/** The first clone on the first simulator that takes it, for the parts that need only one. */
export function firstClone({ simulators, clones }: Plan): Clone & { simulator: string } {
  const [first] = simulators.flatMap((simulator) => runsOn(clones, simulator).map((one) => ({ ...one, simulator })));
  if (!first) throw new Error(`none of the clones runs on ${simulators.join(' or ')}`);
  return first;
}

export function comseg({ cli }: Build, words: readonly string[], status = 0): Timed {
  return () => measure([process.execPath, cli, ...words], scratch, status);
}

let scripts = 0;

/** The flag that runs this script. */
export function scriptFlag(text: string): string[] {
  const name = `bench-${scripts++}.lcd`;
  writeFileSync(join(scratch, name), text);
  return ['--script', name];
}

/** Tables have a column for the build only where there are several. */
export const buildCell = ({ builds }: Plan, text = 'Build'): string[] => (builds.length > 1 ? [text] : []);

export interface Compared {
  /** The runs of each shared command. */
  readonly shared: Measure[][];
  /** The runs of each build's commands, and the cell that names the build. */
  readonly builds: { cell: string[]; runs: Measure[][] }[];
}

/**
 * Interleaves the commands of all builds, and any that they share. `prepare` gives a build's commands, once it has
 * filled the build cache for them. Another build that fails at that, as an older one may, is left out.
 */
export async function compare(
  plan: Plan,
  prepare: (build: Build) => Timed[] | Promise<Timed[]>,
  shared: readonly Timed[] = [],
): Promise<Compared> {
  const able: { name: string; commands: Timed[] }[] = [];
  for (const build of plan.builds) {
    try {
      able.push({ name: build.name, commands: await prepare(build) });
    } catch (error) {
      if (build === plan.builds[0] || !(error instanceof WrongStatus)) throw error;
      console.error(`${build.name} is left out of the next row: ${error.message.split('\n', 2).join(' ')}`);
    }
  }
  const runs = interleave([...shared, ...able.flatMap(({ commands }) => commands)], plan.runs);
  return {
    shared: runs.splice(0, shared.length),
    builds: able.map(({ name, commands }) => ({ cell: buildCell(plan, name), runs: runs.splice(0, commands.length) })),
  };
}

/** Runs the last command, which is to be the shortest, for the cache's sake. */
export function warmed(...commands: Timed[]): Timed[] {
  commands[commands.length - 1]();
  return commands;
}
