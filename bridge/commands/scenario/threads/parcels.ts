/** What goes between threads. Chips, buses and simulators have methods, which cannot be sent, so they go by name. */
import type { Bus } from '../../../../models/bus/spec.js';
import type { Chip } from '../../../../models/chip.js';
import type { ErrorParcel } from '../../../base/error-parcel.js';
import type { Where } from '../../../base/errors.js';
import { findBus, findChip } from '../../../base/names.js';
import type { Scope } from '../../../config/choose.js';
import type { Config } from '../../../config/config.js';
import type { ScenarioResult } from '../../../report/result.js';
import { type Design, findSimulator } from '../../../sim/design.js';
import type { Scenario } from '../../../stimulus/scenarios.js';
import type { ScenarioOptions } from '../scenario-run.js';

export interface DesignParcel extends Pick<Design, 'wiring' | 'program'> {
  readonly config: Omit<Config, 'chip' | 'buses' | 'locate'>;
  readonly chip: string;
  readonly buses: readonly string[];
  readonly simulator: string;
  /** The one line of the config that a running scenario may have to point at. */
  readonly clockLine: Where;
}

interface ScopeParcel extends Omit<Scope, 'chip' | 'buses' | 'allBuses'> {
  readonly buses: readonly string[];
  readonly allBuses?: readonly string[];
}

interface ScenarioParcel extends Omit<Scenario, 'bus' | 'generated' | 'windows'> {
  readonly bus: string;
  /** A generated scenario goes with no actions, and the thread writes them. */
  readonly recipe?: { readonly scope: ScopeParcel; readonly straps: Scenario['pins'] };
}

export interface Job {
  readonly scenario: ScenarioParcel;
  readonly options: Omit<ScenarioOptions, 'again' | 'probe' | 'onStart' | 'rom'>;
  readonly again: string[] | undefined;
}

/** `so-far` and `abandon` come as the process is ending, so their sender waits for them, and the others get an `Answer`. */
export type Request =
  | { readonly kind: 'run'; readonly id: number; readonly job: Job }
  | { readonly kind: 'so-far'; readonly id: number; readonly reason: string }
  | { readonly kind: 'abandon' }
  | { readonly kind: 'close' };

export type Answer = { readonly id: number } & ({ readonly result: ScenarioResult } | { readonly error: ErrorParcel });

const namesOf = (buses: readonly Bus[]): string[] => buses.map(({ name }) => name);
const busesOf = (chip: Chip, names: readonly string[]): Bus[] => names.map((name) => findBus(chip, name));

export function packDesign({ config: whole, simulator, wiring, program }: Design): DesignParcel {
  const { chip, buses, locate, ...config } = whole;
  const names = { chip: chip.name, buses: namesOf(buses), simulator: simulator.name };
  return { config, wiring, program, ...names, clockLine: locate('clock') };
}

export function unpackDesign({ config, wiring, program, clockLine, ...names }: DesignParcel): Design {
  const chip = findChip(names.chip);
  return {
    config: { ...config, chip, buses: busesOf(chip, names.buses), locate: () => clockLine },
    simulator: findSimulator(names.simulator),
    wiring,
    program,
  };
}

function packScope({ chip, buses, allBuses, ...rest }: Scope): ScopeParcel {
  return { ...rest, buses: namesOf(buses), allBuses: allBuses && namesOf(allBuses) };
}

function packScenario(scenario: Scenario): ScenarioParcel {
  const { name, id, script, bus, pins, powerOn, vectorFile, generated } = scenario;
  const recipe = generated && { scope: packScope(generated.scope), straps: generated.straps };
  return {
    name,
    id,
    script,
    bus: bus.name,
    pins,
    powerOn,
    vectorFile,
    recipe,
    actions: recipe ? [] : scenario.actions,
  };
}

export function packJob(scenario: Scenario, all: ScenarioOptions): Job {
  const { waves, out, internals, fst, plainVcd, bail, noLog, exact, lockstep, seed, timeout } = all;
  const options = { waves, out, internals, fst, plainVcd, bail, noLog, exact, lockstep, seed, timeout };
  return { scenario: packScenario(scenario), options, again: all.again?.(scenario) };
}

export async function unpackScenario(chip: Chip, { recipe, ...parcel }: ScenarioParcel): Promise<Scenario> {
  const bus = findBus(chip, parcel.bus);
  if (!recipe) return { ...parcel, bus };
  const { buses, allBuses, ...rest } = recipe.scope;
  const scope = { ...rest, chip, buses: busesOf(chip, buses), allBuses: allBuses && busesOf(chip, allBuses) };
  const { wiredScenario } = await import('../../../stimulus/generated.js');
  return Object.assign(wiredScenario(parcel.name, scope, bus, recipe.straps), { id: parcel.id });
}
