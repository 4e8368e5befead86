/** The scenarios that have no file: the systematic set, and the random runs that `--thorough` adds to it. */
import type { Bus } from '../../models/bus/spec.js';
import { range } from '../../models/format.js';
import type { Bench } from '../../models/systematic/operator.js';
import { type Part, partsOf } from '../../models/systematic/plan.js';
import { PLAYERS } from '../../models/traffic-registry.js';
import type { Scope } from '../config/choose.js';
import { actionOf } from './compile.js';
import { generate } from './random-run.js';
import { type Generated, makeScenario, type Scenario, type Written } from './scenarios.js';

/** The random runs of `--thorough`. Run K is run K of this seed, on the bus whose turn it is. */
const RANDOM_RUNS = 60;
const RANDOM_SEED = 1;
const RANDOM_NAME = /^random-([1-9]\d*)$/;

/** The steps are written anew whenever they are asked for, so that a long list of scenarios takes no time or memory. */
function lazyScenario(name: string, scope: Scope, bus: Bus, pins: Scenario['pins'], source: Generated): Scenario {
  const scenario = { ...makeScenario(name, name, bus, pins, []), generated: source };
  return Object.defineProperty(scenario, 'actions', {
    get: () => source.write().steps.map((step) => actionOf(step, scope.chip)),
  });
}

/** Keeps what was written for as long as someone holds it, which is mostly while its scenario runs. */
function remembered(write: () => Written): () => Written {
  let last: WeakRef<Written> | undefined;
  return () => {
    const written = last?.deref() ?? write();
    last = new WeakRef(written);
    return written;
  };
}

const busCount = ({ allBuses, buses }: Scope): number => (allBuses ?? buses).length;
const heldStraps = ({ pins, fixed }: Scope): Scenario['pins'] => ({ ...pins, ...fixed });

function partScenario(part: Part, scope: Scope, bus: Bus, straps: Scenario['pins']): Scenario {
  const { chip, halves, waive: waived = [] } = scope;
  const hertz = halves ? 1e12 / (2 * Math.min(...halves)) : Math.max(...chip.hertz);
  const counts = { buses: busCount(scope), turns: chip.buses.length };
  const bench: Bench = { chip, bus, hertz, waived, ...counts, straps: { ...straps, ...heldStraps(scope) } };
  const write = (): Written => {
    const { steps, planned } = part.play(bench);
    return { steps, ...planned, points: part.points(bench) };
  };
  const source = { about: part.survey.about, scope, straps, write: remembered(write) };
  return lazyScenario(part.name, scope, bus, { ...scope.pins, ...straps }, source);
}

/** A part on the bus, and with the straps, whose turn it is. There is none if no bus can run it. */
function usualScenario(part: Part, scope: Scope): Scenario[] {
  const bus = part.usualBus(scope.buses);
  return bus ? [partScenario(part, scope, bus, part.usualStraps(scope.chip, bus, heldStraps(scope)))] : [];
}

function onEveryWiring(part: Part, scope: Scope): Scenario[] {
  return part
    .buses(scope.buses)
    .flatMap((bus) =>
      part.everyStraps(scope.chip, bus, heldStraps(scope)).map((straps) => partScenario(part, scope, bus, straps)),
    );
}

function randomScenario(index: number, scope: Scope): Scenario {
  const bus = scope.buses[(index - 1) % scope.buses.length];
  const write = (): Written => {
    const { steps } = generate({ ...scope, buses: [bus] }, RANDOM_SEED, index);
    return { steps, looks: 0, reads: 0, points: [] };
  };
  const source = {
    about: 'random legal traffic, as `comseg fuzz` sends it',
    scope,
    straps: {},
    write: remembered(write),
  };
  return lazyScenario(`random-${index}`, scope, bus, scope.pins ?? {}, source);
}

function partsFor({ chip, resetBy }: Scope, turns?: number): Part[] {
  return partsOf(chip, turns).filter(({ survey }) => !survey.needsResetPin || resetBy !== 'power');
}

/** A plain run takes each of its parts once. `thorough` takes those on every bus with every strap, and adds others. */
export function generatedScenarios(scope: Scope, thorough: boolean): Scenario[] {
  // A system clock makes every frame many times dearer, so such a clone gets no parts for the buses that it lacks.
  const parts = partsFor(scope, scope.systemClock && !thorough ? busCount(scope) : undefined);
  if (!thorough) return parts.filter(({ plain }) => plain).flatMap((part) => usualScenario(part, scope));
  const runs = scope.chip.name in PLAYERS ? RANDOM_RUNS : 0;
  return [
    ...parts.flatMap((part) => (part.plain ? onEveryWiring : usualScenario)(part, scope)),
    ...range(runs).map((index) => randomScenario(index + 1, scope)),
  ];
}

/** Makes a generated scenario again, from what its steps depend on. */
export function wiredScenario(name: string, scope: Scope, bus: Bus, straps: Scenario['pins']): Scenario {
  const part = partsFor(scope).find((each) => each.name === name);
  return part ? partScenario(part, scope, bus, straps) : randomScenario(Number(RANDOM_NAME.exec(name)?.[1]), scope);
}

/** The generated scenario of this name, at either depth, if there is one that the buses in scope can run. */
export function generatedScenario(name: string, scope: Scope): Scenario | undefined {
  const run = Number(RANDOM_NAME.exec(name)?.[1]);
  if (run <= RANDOM_RUNS && scope.chip.name in PLAYERS) return randomScenario(run, scope);
  const part = partsFor(scope).find((each) => each.name === name);
  return part && usualScenario(part, scope)[0];
}
