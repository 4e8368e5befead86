/** Turns the parameters of a module of hdl/attach into the settings that `check` takes from its flags. */
import type { Chip } from '../../../models/chip.js';
import { InputError } from '../../base/errors.js';
import { findChip } from '../../base/names.js';
import { checkFrequency, clockHalves, type MonitorConfig, readMonitorConfig } from '../../config/config.js';
import { findGlass } from '../../config/glass.js';
import type { ModuleSettings } from '../../link/bench-protocol.js';
import { type Coding, NAMED_CODINGS } from '../../pins/coding.js';
import type { TraceSettings } from '../check/check-trace.js';
import { romOf } from '../scenario/session-setup.js';

export interface LiveSettings extends Omit<TraceSettings, 'hookup' | 'mostTransfers'> {
  readonly vdd: number;
  /** Missing for the model as the chip. */
  readonly coding?: Coding;
}

function codingOf(bits: number, config: MonitorConfig | undefined): Coding {
  const coding = config?.coding ?? Object.values(NAMED_CODINGS).find((named) => named.bits === bits);
  if (!coding)
    throw new InputError(`BITS is ${bits}, so CONFIG must name a config whose \`outputs\` gives each code's level`);
  if (coding.bits === bits) return coding;
  throw new InputError(
    `BITS is ${bits}, but the config's \`outputs\` has ${coding.bits} to a pin. Set BITS to ${coding.bits}`,
  );
}

function settingsFor(
  chip: Chip,
  { glass, config: file, vdd, hertz, pinBits, panelBits }: ModuleSettings,
): LiveSettings {
  if (vdd <= 0) throw new InputError('VDD takes volts, such as 3.3');
  const config = file === '' ? undefined : readMonitorConfig(file, chip);
  return {
    ...{ chip, vdd },
    board: { vdd },
    halves: clockHalves(chip, hertz === 0 ? undefined : checkFrequency(hertz)),
    glass: glass === '' ? undefined : findGlass(chip, glass),
    waive: config?.waive,
    rom: () => config && romOf(config),
    coding: panelBits > 0 ? codingOf(pinBits, config) : undefined,
  };
}

/** An error names the instance. */
export function liveSettings(module: ModuleSettings): LiveSettings {
  try {
    return settingsFor(findChip(module.chip), module);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${module.name}: ${error.message}`) : error;
  }
}
