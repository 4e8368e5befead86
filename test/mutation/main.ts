/** `make mutants`: plants faults in the reference clones, and counts those that a plain run catches. */
import { availableParallelism } from 'node:os';
import { Command } from 'commander';
import { InputError, ToolError } from '../../bridge/base/errors.js';
import { findChip } from '../../bridge/base/names.js';
import { wholeNumber } from '../../bridge/base/units.js';
import { Terminal } from '../../bridge/cli/terminal.js';
import { referenceConfig } from '../../bridge/config/config.js';
import type { Chip } from '../../models/chip.js';
import { CHIPS } from '../../models/registry.js';
import { runCampaign, type Trial } from './campaign.js';
import { type Judgements, readJudgements, scoreOf } from './score.js';

const TARGET = 0.95;

interface Flags {
  readonly chip?: string;
  readonly count: string;
  readonly seed: string;
  readonly only?: string;
  readonly survivors?: boolean;
  readonly script?: string;
  readonly icarus?: boolean;
  readonly jobs: string;
  readonly timeout: string;
}

function describe({ mutant, fate, by }: Trial, judgements: Judgements): string {
  const why = by ?? judgements.get(mutant.id) ?? 'not judged';
  return `${mutant.id}\t${mutant.file}:${mutant.line} ${mutant.change}\t${fate}\t${why}`;
}

/** Prints each mutant's fate and the chip's score. Says whether the score is enough. */
async function measure(chip: Chip, flags: Flags): Promise<boolean> {
  const judgements = readJudgements(chip.name);
  const { trials, possible, leftOut } = await runCampaign(chip, {
    count: wholeNumber('--count', flags.count, 1, 100_000),
    seed: wholeNumber('--seed', flags.seed, 0, 2 ** 32 - 1),
    jobs: wholeNumber('--jobs', flags.jobs, 1, 1024),
    timeout: wholeNumber('--timeout', flags.timeout, 1, 86_400),
    only: flags.survivors ? [...judgements.keys()] : flags.only?.split(','),
    scripts: flags.script?.split(','),
    icarusOnly: flags.icarus === true,
    onTrial: (trial) => console.log(describe(trial, judgements)),
  });
  const rest = trials.filter(({ fate }) => fate !== 'caught').sort((a, b) => a.fate.localeCompare(b.fate));
  if (rest.length > 0) console.log(`\nStopped the simulator, or survived:`);
  for (const trial of rest) console.log(describe(trial, judgements));
  const { caught, stopped, harmless, missed, share } = scoreOf(trials, judgements);
  console.log(
    `\n${chip.name}: ${trials.length} mutants of ${possible} possible (${leftOut} more were drawn and left out): ` +
      `${caught} caught, ${stopped} stopped the simulator, ${harmless} harmless, ${missed} missed. ` +
      `Score ${(100 * share).toFixed(1)}%\n`,
  );
  return share >= TARGET;
}

const flags = new Command('mutants')
  .description('Plants one fault at a time in the reference clones, and runs the plain set of scenarios on each.')
  .option('--chip <name>', 'one chip (default: each that has Verilog of its own)')
  .option('--count <n>', 'mutants for each chip', '100')
  .option('--seed <n>', 'which sample', '1')
  .option('--only <id,id>', 'these mutants in place of a sample; needs --chip')
  .option('--survivors', 'the mutants in test/mutation/survivors/<chip>.tsv in place of a sample')
  .option('--script <name,name>', 'only these scenarios')
  .option('--icarus', 'stay on Icarus, which is slower for a survivor but sees X')
  .option('--jobs <n>', 'mutants at a time', `${availableParallelism()}`)
  .option('--timeout <seconds>', 'time without progress that counts as a hang', '20')
  .parse()
  .opts<Flags>();

new Terminal(false).catchSignals();
try {
  if (flags.only && !flags.chip) throw new InputError('--only needs --chip');
  const chips = flags.chip
    ? [findChip(flags.chip)]
    : CHIPS.filter((chip) => referenceConfig(chip).rtl.top === chip.name);
  for (const chip of chips) if (!(await measure(chip, flags))) process.exitCode = 1;
} catch (error) {
  if (!(error instanceof InputError || error instanceof ToolError)) throw error;
  console.error(error.message);
  process.exitCode = error.exitCode;
}
