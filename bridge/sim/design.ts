import { RESET_N } from '../../models/pins.js';
import { InputError, type Where } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config, Rtl } from '../config/config.js';
import { slowestHalves } from '../link/followed-clock.js';
import type { Port } from '../pins/port.js';
import { resolveWiring, type Wiring } from '../pins/wiring.js';
import { ghdl } from './ghdl/ghdl.js';
import { icarus } from './icarus/icarus.js';
import { isVhdlDesign, KeyError, refuseMixed, refuseVerilogKeys, takesVhdl } from './languages.js';
import type { ShimProcess } from './shim-process.js';
import type { BuildOptions, Program, Simulator } from './simulator.js';
import { verilator } from './verilator/verilator.js';

export const SIMULATORS: readonly Simulator[] = [icarus, verilator, ghdl];

export function findSimulator(name: string, where?: Where): Simulator {
  const simulator = SIMULATORS.find((known) => known.name === name.toLowerCase());
  if (simulator) return simulator;
  throw new InputError(
    unknownName(
      'simulator',
      name,
      SIMULATORS.map((known) => known.name),
    ),
    where,
  );
}

/** Those that take a design's language, the usual one first. */
export function simulatorsFor(rtl: Pick<Rtl, 'language' | 'sources'>): Simulator[] {
  return SIMULATORS.filter((simulator) => takesVhdl(simulator) === isVhdlDesign(rtl));
}

/** The simulator that was named, or else the usual one for the design. */
export function chooseSimulator(name: string | undefined, { rtl }: Config): Simulator {
  return name === undefined ? simulatorsFor(rtl)[0] : findSimulator(name);
}

/** A design that is built and ready to run. */
export interface Design {
  /** Its `halves` are those of the harness's clock, which beside a design's own is slower than `clock` says. */
  readonly config: Config;
  readonly simulator: Simulator;
  readonly wiring: Wiring;
  readonly program: Program;
  /** Processes that wait for another scenario. Without it, each scenario has a process of its own. */
  readonly idle?: ShimProcess[];
}

/** Does some work on a design whose simulators stay loaded from one scenario to the next, and then ends them. */
export async function keepingLoaded<T>(design: Design, work: (design: Design) => Promise<T>): Promise<T> {
  if (!design.simulator.forks) return work(design);
  const idle: ShimProcess[] = [];
  try {
    return await work({ ...design, idle });
  } finally {
    await Promise.all(idle.map((shim) => shim.close()));
  }
}

/** Refuses a language that this simulator lacks, and keys that would reach no simulator. */
function checkFits(config: Config, simulator: Simulator): void {
  const { rtl, locate } = config;
  for (const name of Object.keys(rtl.flags ?? {})) findSimulator(name, locate('flags', name));
  refuseMixed(rtl.sources, locate('sources'));
  if (isVhdlDesign(rtl)) refuseVerilogKeys(config);
  const able = simulatorsFor(rtl);
  if (able.includes(simulator)) return;
  const language = rtl.language ?? (isVhdlDesign(rtl) ? 'VHDL' : 'Verilog');
  const fix = `Give --sim ${able[0].name}${rtl.language ? ', or change this line' : ''}`;
  throw new InputError(
    `${simulator.name} cannot simulate ${language}. ${fix}`,
    locate(rtl.language ? 'language' : 'sources'),
  );
}

/** A design with no `roots` that fails to compile for want of some is given them. */
async function readPorts(config: Config, simulator: Simulator): Promise<{ config: Config; ports: Port[] }> {
  try {
    return { config, ports: await simulator.ports(config.rtl) };
  } catch (error) {
    if (error instanceof KeyError) throw new InputError(error.message, config.locate(...error.key));
    if (!(error instanceof InputError) || isVhdlDesign(config.rtl)) throw error;
    const { explainMisnamed, missedRoots } = await import('./misnamed.js');
    const roots = config.rtl.roots?.length ? [] : missedRoots(config, error);
    if (roots.length === 0) throw explainMisnamed(config, error);
    return readPorts({ ...config, rtl: { ...config.rtl, roots } }, simulator);
  }
}

/** A design's wiring, and its config with what only the design can tell: its roots, and whether it has a reset pin. */
export async function wireDesign(written: Config, simulator: Simulator): Promise<Pick<Design, 'config' | 'wiring'>> {
  checkFits(written, simulator);
  const { config, ports } = await readPorts(written, simulator);
  const wiring = resolveWiring(config, ports);
  const hasResetPin = wiring.inputs.some(({ pin }) => pin.mask === RESET_N);
  return { config: hasResetPin ? config : { ...config, resetBy: 'power' }, wiring };
}

/** The config with its `resetBy` settled, which decides the scenarios. It asks the simulator only where it must. */
export async function withResetKnown(config: Config, simulator: Simulator): Promise<Config> {
  return config.chip.resetsItself && !config.reference ? (await wireDesign(config, simulator)).config : config;
}

export async function buildDesign(written: Config, simulator: Simulator, options: BuildOptions = {}): Promise<Design> {
  const { config: wired, wiring } = await wireDesign(written, simulator);
  const config = wiring.followed ? { ...wired, halves: slowestHalves(wired.halves) } : wired;
  const program = await simulator.build(config, wiring, options).catch(async (error) => {
    if (!(error instanceof InputError)) throw error;
    throw (await import('./misnamed.js')).explainMissingNet(config, wiring, error);
  });
  return { config, simulator, wiring, program };
}
