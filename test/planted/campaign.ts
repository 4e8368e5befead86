/** Runs the `comseg` command on a scratch copy of a clone, with one planted fault chosen at a time. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse, stringify } from 'yaml';
import { InputError, ToolError } from '../../bridge/base/errors.js';
import { isFile, packagePath } from '../../bridge/base/paths.js';
import { readText } from '../../bridge/base/text.js';
import { RESULTS_NAME, type RunResult, type ScenarioResult } from '../../bridge/report/result.js';
import { type Fault, type FaultSet, plantedSources, plusargFor } from './faults.js';

export const DEPTHS = ['witness', 'plain', 'thorough'] as const;
export type Depth = (typeof DEPTHS)[number];

/** What the report of a caught fault said. */
export interface Blame {
  readonly scenario: string;
  readonly rule: string;
  readonly after: string;
  readonly ruleIsRight: boolean;
  readonly afterIsRight: boolean;
  /** How far shrinking got, on which the rule and the step depend. */
  readonly shrinking: 'finished' | 'timed out' | 'not shrunk';
}

function blameOf(fault: Fault, { id, mismatches: [first], shrunk }: ScenarioResult): Blame {
  const after = [first.after?.step, first.after?.instruction].filter(Boolean).join('  ');
  return {
    scenario: id,
    rule: first.rule,
    after,
    ruleIsRight: fault.rules.includes(first.rule),
    afterIsRight: new RegExp(fault.after).test(after),
    shrinking: !shrunk ? 'not shrunk' : shrunk.timedOut ? 'timed out' : 'finished',
  };
}

export class PlantedClone {
  /** As deep as a folder of test/clones, so that a config's way to the fonts holds. A fixed path keeps the build cached. */
  private readonly folder: string;

  constructor(
    private readonly set: FaultSet,
    private readonly shrinkTime: string,
  ) {
    this.folder = packagePath('out', 'planted', set.name);
    const [original, planted] = [dirname(set.config), plantedSources(set)];
    for (const path of readdirSync(original, { recursive: true, encoding: 'utf8' })) {
      if (!isFile(join(original, path))) continue;
      mkdirSync(dirname(join(this.folder, path)), { recursive: true });
      writeFileSync(join(this.folder, path), planted.get(path) ?? readFileSync(join(original, path)));
    }
    this.mustPass(['--script', set.control]);
  }

  /** What the report blames, or nothing if the fault passes at this depth. */
  attempt(fault: Fault, depth: Depth): Blame | undefined {
    const choice = depth === 'witness' ? this.witnessOf(fault) : depth === 'thorough' ? ['--thorough'] : [];
    const shrinkTime = depth === 'witness' ? '0' : this.shrinkTime;
    const failure = this.run(fault, depth, [...choice, '--shrink-time', shrinkTime]);
    if (!failure) return undefined;
    this.mustPass(depth === 'witness' ? choice : repeatOf(failure));
    return blameOf(fault, failure);
  }

  private witnessOf({ name, witness }: Fault): string[] {
    if (!witness) throw new InputError(`${name} needs a \`witness\`, to show that it is real`, { file: this.set.file });
    const script = join(this.folder, `${name}.lcd`);
    writeFileSync(script, witness.script);
    return ['--script', script, '--bus', witness.bus];
  }

  /** A failure proves nothing unless the same build passes with no fault chosen. */
  private mustPass(choice: readonly string[]): void {
    const failure = this.run(undefined, 'control', [...choice, '--shrink-time', '0']);
    if (failure) throw new ToolError(`${this.set.name} fails ${failure.id} with no fault chosen`);
  }

  private run(fault: Fault | undefined, purpose: string, args: readonly string[]): ScenarioResult | undefined {
    const name = fault?.name ?? 'no-fault';
    const [config, out] = [join(this.folder, `${name}.yaml`), join(this.folder, 'out', `${name}.${purpose}`)];
    const plusargs = fault ? [plusargFor(this.set, fault)] : [];
    writeFileSync(config, stringify({ ...parse(readText(this.set.config)), plusargs }));
    rmSync(out, { recursive: true, force: true });
    const command = [packagePath('bridge', 'cli', 'comseg.cjs'), 'run', config, '--sim', 'verilator', '--out', out];
    const quick = ['--jobs', '1', '--bail', '--waves', 'off', '--diagnose-time', '0', '--timeout', '60'];
    const { status, stdout, stderr } = spawnSync(process.execPath, [...command, ...quick, ...args], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (status !== 0 && status !== 1) throw new ToolError(`the run of ${name} broke off:\n${stdout}${stderr}`);
    writeFileSync(join(out, 'report.txt'), stdout);
    const { scenarios }: RunResult = JSON.parse(readFileSync(join(out, RESULTS_NAME), 'utf8'));
    return scenarios.find(({ verdict }) => verdict === 'fail');
  }
}

/** The flags that choose a failed scenario again, taken from its `again` line. */
function repeatOf({ again = [] }: ScenarioResult): string[] {
  return again.flatMap((word, index) =>
    ['--script', '--bus', '--pin'].includes(word) ? [word, again[index + 1]] : [],
  );
}
