/** What the model as the chip costs a user's own bench, built as a Makefile would build it. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packagePath } from '../../bridge/base/paths.js';
import { interleave, type Measure, measure } from './measure.js';

export interface OwnBench {
  readonly simulator: string;
  readonly polls: boolean;
  readonly cli: string;
  readonly folder: string;
}

/** The command that simulates for so many milliseconds. */
type Built = (milliseconds: number) => string[];

const VERILOG = [
  packagePath('test', 'bench', 'own_bench.v'),
  packagePath('hdl', 'examples', 'polling-host', 'lcd_host.v'),
];

function build({ simulator, polls, cli, folder }: OwnBench, withModel: boolean): Built {
  const words = (tool: string, ...args: string[]): string[] =>
    execFileSync(tool, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).split(/\s+/).filter(Boolean);
  const flags = (...more: string[]): string[] => words(process.execPath, cli, 'flags', simulator, ...more);
  const output = join(folder, `${simulator}-${polls}-${withModel}`);
  if (simulator === 'ghdl') {
    words('ghdl', '-a', '--std=08', ...flags(), packagePath('test', 'bench', 'own_bench.vhd'));
    const options = [`-gPOLL=${Number(polls)}`, `-gMODEL=${Number(withModel)}`, ...(withModel ? flags('--run') : [])];
    return (ms) => ['ghdl', '-r', '--std=08', 'own_bench', ...options, `--stop-time=${ms}ms`];
  }
  const given = [`-DPOLL=${Number(polls)}`, ...(withModel ? ['-DMODEL', ...flags()] : []), ...VERILOG];
  if (simulator === 'icarus') {
    words('iverilog', '-o', output, ...given);
    return (ms) => ['vvp', '-n', output, `+ms=${ms}`];
  }
  words(
    'verilator',
    '--binary',
    '-j',
    '0',
    '-O3',
    '-MAKEFLAGS',
    'OPT_FAST=-O2 OPT_GLOBAL=-O2',
    '--Mdir',
    output,
    ...given,
  );
  return (ms) => [join(output, 'Vown_bench'), `+ms=${ms}`];
}

/** The bench without the module and with it, over a simulated time that takes the first about `seconds`. */
export function timeOwnBench(bench: OwnBench, seconds: number, runs: number): Measure[] {
  const [bare, attached] = [build(bench, false), build(bench, true)];
  const trial = bench.simulator === 'verilator' ? 100 : 20;
  const ms = Math.max(20, Math.ceil((trial * seconds) / measure(bare(trial), bench.folder).cpuSeconds));
  return interleave([() => measure(bare(ms), bench.folder), () => measure(attached(ms), bench.folder)], runs);
}
