/** `sim`, `flags`, and the bridge that a bench starts for itself when it was built with those flags. */
import { closeSync, realpathSync, writeSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/names.js';
import type { Exit } from '../../base/processes.js';
import { formatTime } from '../../base/units.js';
import { isVhdl } from '../../formats/vhdl-text.js';
import { ShimServer } from '../../link/socket.js';
import type { BenchSimulator } from '../../sim/bench.js';
import { BenchRun } from '../../sim/bench-run.js';
import { ghdlBench } from '../../sim/ghdl/bench.js';
import { icarusBench } from '../../sim/icarus/bench.js';
import { verilatorBench } from '../../sim/verilator/bench.js';
import { checkWritable, type Reporter } from '../publish.js';
import { BenchSession, type Ending } from './bench-session.js';
import { type ReportOptions, reportBench } from './report.js';
import { type BenchSources, benchRtl } from './sources.js';

export interface ServeOptions extends ReportOptions {
  readonly strict?: boolean;
  /** How many transfers to list. */
  readonly transfers?: number;
  /** The seconds of CPU time after which one time step counts as a hang. */
  readonly timeout: number;
}

export interface SimOptions extends ServeOptions, BenchSources {
  readonly sim?: string;
  /** When to end the simulation, in picoseconds. */
  readonly time?: number;
  readonly plusargs?: readonly string[];
}

const SIMULATORS = [icarusBench, verilatorBench, ghdlBench];
const LISTED_IN_JSON = 100_000;
/** The shim that starts a bridge reads the path of its socket from this descriptor. */
const PATH_DESCRIPTOR = 3;
const HINT_AFTER_MS = 30_000;

function findBenchSimulator(name: string): BenchSimulator {
  const simulator = SIMULATORS.find((known) => known.name === name.toLowerCase());
  if (simulator) return simulator;
  throw new InputError(
    unknownName(
      'simulator',
      name,
      SIMULATORS.map((known) => known.name),
    ),
  );
}

function chooseSimulator(name: string | undefined, vhdl: boolean): BenchSimulator {
  const simulator = findBenchSimulator(name ?? (vhdl ? ghdlBench : icarusBench).name);
  if (vhdl === (simulator === ghdlBench)) return simulator;
  throw new InputError(`${simulator.name} cannot simulate ${vhdl ? 'VHDL' : 'Verilog'}. Drop --sim`);
}

/** This very command, which the shim is to start as its bridge. */
const bridgeCommand = (): string[] => [process.execPath, realpathSync(process.argv[1]), 'serve'];

function newSession(output: Reporter, { strict, timeout, transfers }: ServeOptions): BenchSession {
  return new BenchSession({ strict, timeout, mostTransfers: transfers ?? (output.json ? LISTED_IN_JSON : 0) });
}

/** The shim's word on how the bench ended, with what the bench printed and how its process ended. */
function judgeEnding(said: Ending | undefined, run: BenchRun, { code, signal }: Exit, time: number): Ending {
  const error = said?.error ?? run.hang;
  if (error !== undefined) return { error, failure: run.failure };
  if (run.failure !== undefined && (said || !signal)) return { failure: `the bench reported an error: ${run.failure}` };
  if (said && !signal && (code === 0 || run.farewell !== undefined)) return {};
  if (said?.failure !== undefined) return said;
  const how = signal ? `was killed by ${signal}` : `ended with status ${code}`;
  return { error: `the simulator ${how} at ${formatTime(time)}` };
}

function endingNotes({ farewell }: BenchRun, outOfTime: boolean): string[] {
  if (farewell !== undefined) return [`This failed assertion was taken as the bench's end: ${farewell}`];
  return outOfTime ? ['--time ended the bench, so any check of its own that comes later was not made.'] : [];
}

export async function sim(output: Reporter, files: readonly string[], options: SimOptions): Promise<number> {
  const rtl = benchRtl(files, options);
  const simulator = chooseSimulator(options.sim, rtl.sources.some(isVhdl));
  checkWritable(options);
  const { command, args, env } = await simulator.build(rtl, options.time);

  const server = new ShimServer();
  const session = newSession(output, options);
  const program = {
    command,
    args: [...args, ...(options.plusargs ?? [])],
    env: { ...env, COMSEG_SOCKET: server.path },
  };
  const run = new BenchRun(simulator, program, (line) =>
    output.json ? output.complain(`${line}\n`) : output.say(line || ' '),
  );
  let interruption: string | undefined;
  output.deferInterrupt?.((reason) => {
    interruption = reason;
    run.stop();
  });
  const hint = (): void =>
    output.complain(`comseg: the bench is at ${formatTime(session.time)}. If it has no end of its own, give --time\n`);
  const hinting = options.time === undefined ? setTimeout(hint, HINT_AFTER_MS) : undefined;
  try {
    const socket = await Promise.race([server.joined, run.child.exited.then(() => undefined)]);
    const said = socket && (await session.serve(socket));
    socket?.terminate();
    const ending = judgeEnding(said, run, await run.child.exited, session.time);
    const error = interruption === undefined ? ending.error : `${interruption} at ${formatTime(session.time)}`;
    const notes = endingNotes(run, session.time === options.time);
    const whole = { ...ending, error, notes, simulator: simulator.name, top: rtl.top };
    return await reportBench(output, await session.finish(), whole, options);
  } finally {
    clearTimeout(hinting);
    run.child.kill();
    server.close();
  }
}

export async function flags(output: Reporter, name: string, { run }: { readonly run?: boolean }): Promise<number> {
  const found = await findBenchSimulator(name).flags(bridgeCommand());
  output.say((run ? found.run : found.compile).join(' '));
  output.result(() => found);
  return 0;
}

/** The simulator waits for this process, and takes its status if that is not 0. */
export async function serve(output: Reporter, options: ServeOptions): Promise<number> {
  checkWritable(options);
  const server = new ShimServer();
  try {
    writeSync(PATH_DESCRIPTOR, server.path);
    closeSync(PATH_DESCRIPTOR);
  } catch {
    throw new InputError('only a bench that was built with `comseg flags` starts `serve`');
  }
  const session = newSession(output, options);
  const socket = await server.joined;
  let error = 'the simulator went without a word';
  output.deferInterrupt?.((reason) => {
    error = reason;
    socket.terminate();
  });
  const ending = (await session.serve(socket)) ?? { error: `${error} at ${formatTime(session.time)}` };
  return reportBench(output, await session.finish(), ending, options);
}
