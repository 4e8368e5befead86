import { findChip } from '../base/names.js';
import { romOf, sessionOptions, startSimulation } from '../commands/scenario/session-setup.js';
import { checkSetting, chooseConfig, scopeOf } from '../config/choose.js';
import { type Config, clockHalves } from '../config/config.js';
import { findGlass } from '../config/glass.js';
import { NoDevice } from '../link/device.js';
import { buildDesign, chooseSimulator } from '../sim/design.js';
import { DEFAULT_TIMEOUT } from '../sim/simulation.js';
import type { Scenario } from '../stimulus/scenarios.js';
import { DrivenLcd } from './driven-lcd.js';
import type { DutOptions, Lcd, ModelOptions } from './types.js';

function choose(options: DutOptions): { config: Config } & Pick<Scenario, 'bus' | 'pins'> {
  const [defines, parameters] = [options.defines, options.parameters].map((given = {}) =>
    Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value)])),
  );
  const config = chooseConfig({ ...options, defines, parameters });
  const { buses, pins = {} } = scopeOf(config, options);
  return { config, bus: buses[0], pins };
}

/** Builds a design, or finds it in the cache, and powers it up beside the model. Start with `steps.reset()`. */
export async function openDut(options: DutOptions = {}): Promise<Lcd> {
  const { config, ...scenario } = choose(options);
  const settings = {
    exact: options.exact,
    seed: checkSetting('seed', options.seed ?? 1),
    timeout: checkSetting('timeout', options.timeout ?? DEFAULT_TIMEOUT),
  };
  const design = await buildDesign(config, chooseSimulator(options.sim, config));
  return new DrivenLcd(config.rtl.top, startSimulation(design, settings), sessionOptions(design, scenario, settings));
}

/** A chip with no clone has no config either. */
function modelConfig(options: ModelOptions): Pick<Config, 'chip' | 'buses' | 'pins' | 'halves' | 'board' | 'font'> {
  const chip = options.config === undefined && options.chip !== undefined ? findChip(options.chip) : undefined;
  if (!chip?.hostOnly) return choose(options).config;
  return { chip, buses: chip.buses, pins: {}, halves: clockHalves(chip), board: {}, font: undefined };
}

/** The model alone, just out of reset. It needs no simulator. */
export async function openModel(options: ModelOptions = {}): Promise<Lcd> {
  const config = modelConfig(options);
  const { chip, halves, board, font } = config;
  const { buses, pins } = scopeOf(config, options);
  return new DrivenLcd('the model', new NoDevice(), {
    ...{ chip, halves, board },
    hostBus: buses[0],
    glass: options.glass === undefined ? undefined : findGlass(chip, options.glass),
    pins: { ...pins, ...config.pins },
    rom: font === 'learn' ? undefined : romOf(config),
    startReset: true,
  });
}
