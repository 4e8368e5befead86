import { InputError, type Where } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config } from '../config/config.js';
import { resolveWiring, type Wiring } from '../pins/wiring.js';
import { icarus } from './icarus/icarus.js';
import type { BuildOptions, Program, Simulator } from './simulator.js';
import { verilator } from './verilator/verilator.js';

export const SIMULATORS: readonly Simulator[] = [icarus, verilator];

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

/** A design that is built and ready to run. */
export interface Design {
  readonly config: Config;
  readonly simulator: Simulator;
  readonly wiring: Wiring;
  readonly program: Program;
}

/** Refuses a `language` that this simulator lacks, and `flags` that would reach no simulator. */
function checkFits({ rtl: { language, flags = {} }, locate }: Config, simulator: Simulator): void {
  for (const name of Object.keys(flags)) findSimulator(name, locate('flags', name));
  if (language === undefined || simulator.languages.includes(language)) return;
  const able = SIMULATORS.find(({ languages }) => languages.includes(language));
  const fix = able ? `Give --sim ${able.name}, or change this line` : 'Change this line';
  throw new InputError(`${simulator.name} cannot simulate ${language}. ${fix}`, locate('language'));
}

export async function buildDesign(config: Config, simulator: Simulator, options: BuildOptions = {}): Promise<Design> {
  checkFits(config, simulator);
  const ports = await simulator.ports(config.rtl).catch(async (error) => {
    throw error instanceof InputError ? (await import('./misnamed.js')).explainMisnamed(config, error) : error;
  });
  const wiring = resolveWiring(config, ports);
  return { config, simulator, wiring, program: await simulator.build(config, wiring, options) };
}
