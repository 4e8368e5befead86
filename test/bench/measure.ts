import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../bridge/base/paths.js';

/** For all that the benchmark writes. */
export const scratch = mkdtempSync(join(tmpdir(), 'comseg-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** CPU times are user plus system, over all threads. */
export interface Measure {
  readonly seconds: number;
  /** Of the command and all that it started. */
  readonly cpuSeconds: number;
  /** The part of that which Node took. */
  readonly ownSeconds: number;
  /** The rest. */
  readonly simulatorSeconds: number;
  /** Of the largest process. */
  readonly megabytes: number;
  readonly stdout: string;
}

export class WrongStatus extends Error {}

const cpuFile = join(scratch, 'cpu.json');
const env = {
  ...process.env,
  NODE_OPTIONS: `--require ${JSON.stringify(packagePath('test', 'bench', 'own-cpu.cjs'))}`,
  BENCH_CPU_FILE: cpuFile,
};

/** Times one whole process, under GNU time. It must end with the status given. */
export function measure(words: readonly string[], cwd = scratch, status = 0): Measure {
  rmSync(cpuFile, { force: true });
  const started = performance.now();
  const result = spawnSync('time', ['-q', '-f', '%U %S %M', ...words], {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (result.error) throw new Error(`cannot run GNU time, which \`make bench\` installs: ${result.error.message}`);
  if (result.status !== status)
    throw new WrongStatus(`${words.join(' ')} ended with ${result.status}:\n${result.stderr}${result.stdout}`);
  const [user, system, kilobytes] = (result.stderr.trim().split('\n').at(-1) ?? '').split(' ').map(Number);
  const cpuSeconds = user + system;
  const node = existsSync(cpuFile) ? JSON.parse(readFileSync(cpuFile, 'utf8')) : { own: 0 };
  // Node starts the simulators, except in a user's own bench, where the simulator starts Node.
  const simulatorSeconds = words[0] === process.execPath ? node.children : cpuSeconds - node.own;
  const ownSeconds = cpuSeconds - simulatorSeconds;
  return { seconds, cpuSeconds, ownSeconds, simulatorSeconds, megabytes: kilobytes / 1024, stdout: result.stdout };
}

export type Timed = () => Measure;

/**
 * Runs each command in turn, `runs` times over, and returns the runs of each. Every other turn goes backwards, so that
 * a drift in the machine's speed falls on all alike.
 */
export function interleave(commands: readonly Timed[], runs: number): Measure[][] {
  const results = commands.map((): Measure[] => []);
  const order = [...commands.keys()];
  for (let run = 0; run < runs; run++, order.reverse()) {
    for (const index of order) results[index].push(commands[index]());
  }
  return results;
}

/** How much of a job takes about `seconds` of CPU time, beyond what the least of it takes. */
export function calibrate(job: (size: number) => Measure, least: number, seconds: number): number {
  const fixed = job(least).cpuSeconds;
  for (let more = least; ; ) {
    const taken = Math.max(job(least + more).cpuSeconds - fixed, 0.01);
    if (taken > Math.max(seconds / 6, fixed, 0.05)) return least + Math.ceil((more * seconds) / taken);
    more = Math.ceil(more * Math.min(20, Math.max(2, seconds / 4 / taken)));
  }
}
