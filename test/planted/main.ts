/** `make planted`: counts the subtle faults that `run` and `run --thorough` catch, and those that they blame rightly. */
import { Command, Option } from 'commander';
import { InputError, ToolError } from '../../bridge/base/errors.js';
import { type Blame, DEPTHS, type Depth, PlantedClone } from './campaign.js';
import { type Fault, readSets, STORED_FAULTS } from './faults.js';

interface Flags {
  readonly faults?: readonly string[];
  readonly round?: string;
  readonly only?: string;
  readonly depth?: Depth;
  readonly shrinkTime: string;
}

interface Trial {
  readonly round: number;
  /** The depth that caught it, or else the last that was tried. */
  readonly depth: Depth;
  readonly blame?: Blame;
}

function tryFault(clone: PlantedClone, fault: Fault, only: Depth | undefined): Omit<Trial, 'round'> {
  const depth = only ?? 'plain';
  const blame = clone.attempt(fault, depth);
  if (blame || only) return { depth, blame };
  if (!clone.attempt(fault, 'witness'))
    throw new InputError(`the witness of ${fault.name} passes. Mend it, or drop the fault`);
  return { depth: 'thorough', blame: clone.attempt(fault, 'thorough') };
}

function describe({ depth, blame }: Trial): string {
  if (!blame) return `MISSED by ${depth}`;
  const caught = `caught by ${depth}\t${blame.scenario}`;
  if (depth === 'witness') return caught;
  const mark = (isRight: boolean): string => (isRight ? 'right' : 'WRONG');
  const rule = `rule ${mark(blame.ruleIsRight)}: ${blame.rule}`;
  return [caught, rule, `after ${mark(blame.afterIsRight)}: ${blame.after}`, blame.shrinking].join('\t');
}

function totals(trials: readonly Trial[]): string {
  const caught = trials.filter(({ blame }) => blame);
  const counts = DEPTHS.map((depth) => [depth, caught.filter((trial) => trial.depth === depth).length] as const);
  const blames = caught.flatMap(({ depth, blame }) => (blame && depth !== 'witness' ? [blame] : []));
  const right = (test: (blame: Blame) => boolean): number => blames.filter(test).length;
  return [
    `${trials.length} faults: `,
    ...counts.flatMap(([depth, count]) => (count > 0 ? [`${count} caught by ${depth}, `] : [])),
    `${trials.length - caught.length} missed. Of ${blames.length} reports, `,
    `the rule is right in ${right((blame) => blame.ruleIsRight)}, \`after\` in ${right((blame) => blame.afterIsRight)}, `,
    `and both in ${right((blame) => blame.ruleIsRight && blame.afterIsRight)}.`,
  ].join('');
}

function measure(flags: Flags): Trial[] {
  const sets = readSets([STORED_FAULTS, ...(flags.faults ?? [])]).filter(
    ({ round }) => flags.round === undefined || flags.round === `${round}`,
  );
  if (sets.length === 0) throw new InputError(`there is no round ${flags.round}`);
  const only = flags.only?.split(',');
  const unknown = only?.find((name) => !sets.some((set) => [set, ...set.faults].some((item) => item.name === name)));
  if (unknown) throw new InputError(`there is no fault or file of faults named ${unknown}`);
  return sets.flatMap((set) => {
    const faults = set.faults
      .filter(({ name }) => !only || only.includes(name) || only.includes(set.name))
      .filter(({ witness }) => witness || flags.depth !== 'witness');
    if (faults.length === 0) return [];
    const clone = new PlantedClone(set, flags.shrinkTime);
    return faults.map((fault) => {
      const trial = { round: set.round, ...tryFault(clone, fault, flags.depth) };
      console.log(`${set.name}\t${fault.name}\t${describe(trial)}`);
      return trial;
    });
  });
}

const flags = new Command('planted')
  .description(
    'Tries each fault of test/planted/faults with a plain run. One that passes must fail its witness, and then gets ' +
      '--thorough. The reports are left in out/planted.',
  )
  .option('--faults <path...>', 'further files of faults, or folders of them')
  .option('--round <n>', 'only this round')
  .option('--only <name,name>', 'only these faults, or these files without .yaml')
  .addOption(new Option('--depth <depth>', 'try this and nothing else').choices(DEPTHS))
  .option('--shrink-time <duration>', 'passed to each run', '20s')
  .parse()
  .opts<Flags>();

try {
  const trials = measure(flags);
  for (const round of new Set(trials.map((trial) => trial.round))) {
    console.log(`\nRound ${round}, ${totals(trials.filter((trial) => trial.round === round))}`);
  }
  if (trials.some(({ blame }) => !blame)) process.exitCode = 1;
} catch (error) {
  if (!(error instanceof InputError || error instanceof ToolError)) throw error;
  console.error(error.message);
  process.exitCode = error.exitCode;
}
