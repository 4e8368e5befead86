import { spawnSync } from 'node:child_process';

export interface Measure {
  readonly seconds: number;
  /** Of the command and all that it started. */
  readonly cpuSeconds: number;
  /** Of the largest process. */
  readonly megabytes: number;
  readonly stdout: string;
}

/** Times one whole process, under GNU time for its memory. It must end with the status given. */
export function measure(words: readonly string[], cwd: string, status = 0): Measure {
  const started = performance.now();
  const result = spawnSync('time', ['-q', '-f', '%U %S %M', ...words], { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
  const seconds = (performance.now() - started) / 1000;
  if (result.status !== status)
    throw new Error(`${words.join(' ')} ended with ${result.status}:\n${result.stdout}${result.stderr}`);
  const [user, system, kilobytes] = (result.stderr.trim().split('\n').at(-1) ?? '').split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, megabytes: kilobytes / 1024, stdout: result.stdout };
}

/** Runs each command in turn, `runs` times over, so that a change in the machine's load falls on all alike. */
export function interleave(commands: readonly (() => Measure)[], runs: number): Measure[] {
  const rounds = Array.from({ length: runs }, () => commands.map((command) => command()));
  return commands.map(
    (_, index) => rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds)[runs >> 1],
  );
}
