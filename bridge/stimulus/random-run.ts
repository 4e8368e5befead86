import type { Bus } from '../../models/bus/spec.js';
import { Random } from '../../models/random.js';
import type { Step } from '../../models/steps.js';
import { playTraffic, Traffic } from '../../models/traffic.js';
import { PLAYERS } from '../../models/traffic-registry.js';
import { InputError } from '../base/errors.js';
import type { Scope } from '../config/choose.js';

/** One power-up's worth of random traffic. */
export interface FuzzRun {
  readonly bus: Bus;
  readonly steps: readonly Step[];
  /** Seeds the initial state of a simulator that has no X. */
  readonly stateSeed: number;
}

/** A prime above any chip's number of points, so that consecutive runs aim far apart and still visit every one. */
const STRIDE = 7919;

/** Run `index`, from 1, of a seed. It depends on its arguments alone, and never on what other runs found. */
export function generate({ chip, buses, fixed, pins, resetBy }: Scope, seed: number, index: number): FuzzRun {
  const Player = PLAYERS[chip.name];
  if (!Player) throw new InputError(`there is no random traffic for the ${chip.name}. Use \`comseg run\``);
  const random = new Random(seed, index);
  const points = chip.points();
  const aim = points[((seed + index) * STRIDE) % points.length];
  const bus = buses.find(({ name }) => aim.split(' ').includes(name)) ?? random.pick(buses);
  const traffic = new Traffic(random, {
    chip,
    bus,
    aim,
    fixed: { ...pins, ...fixed },
    hasResetPin: resetBy !== 'power',
  });
  playTraffic(traffic, new Player(traffic));
  return { bus, steps: traffic.steps, stateSeed: random.between(1, 99_999) };
}
