import { InputError } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config } from '../config/config.js';
import { resolveWiring, type Wiring } from '../pins/wiring.js';
import { icarus } from './icarus/icarus.js';
import type { BuildOptions, Program, Simulator } from './simulator.js';
import { verilator } from './verilator/verilator.js';

export const SIMULATORS: readonly Simulator[] = [icarus, verilator];

export function findSimulator(name: string): Simulator {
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

/** A design that is built and ready to run. */
export interface Design {
  readonly config: Config;
  readonly simulator: Simulator;
  readonly wiring: Wiring;
  readonly program: Program;
}

export async function buildDesign(config: Config, simulator: Simulator, options: BuildOptions = {}): Promise<Design> {
  const ports = await simulator.ports(config.rtl).catch(async (error) => {
    throw error instanceof InputError ? (await import('./misnamed.js')).explainMisnamed(config, error) : error;
  });
  const wiring = resolveWiring(config, ports);
  return { config, simulator, wiring, program: await simulator.build(config, wiring, options) };
}
