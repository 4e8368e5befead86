/** The systematic set of a chip: which parts it has, how each is wired, and the coverage points that they earn. */
import type { Bus } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { range } from '../format.js';
import { Random } from '../random.js';
import { S6a0074Operator } from '../s6a0074/operator.js';
import { S6a0093Operator } from '../s6a0093/operator.js';
import { dataLengths } from '../s6b0728/data-length.js';
import { operandSums } from '../s6b0728/operand-sums.js';
import { S6b0728Operator } from '../s6b0728/operator.js';
import { blinks, cursors, tours } from './cursor-surveys.js';
import { opcodes, operands, resets, retention } from './instruction-surveys.js';
import { cuts, interruptions, neighbours } from './interruption-surveys.js';
import type { Bench, Operator } from './operator.js';
import { orders, repeats, returns, returnsAfterReset, tallies } from './order-surveys.js';
import { pairs } from './pairs.js';
import { longReset, pauses, stays } from './pause-surveys.js';
import { addresses, bytes, everyValue, march, marchOnGlass } from './ram-surveys.js';
import { choosesBus, type Survey } from './survey.js';
import type { Settings } from './tables.js';
import { bursts, events, longRuns, moments, phases, races } from './time-surveys.js';
import { echoes, redraws } from './value-surveys.js';

const OPERATORS: Readonly<Record<string, new (bench: Bench, random: Random) => Operator>> = {
  s6a0093: S6a0093Operator,
  st7093: S6a0093Operator,
  s6a0074: S6a0074Operator,
  s6b0728: S6b0728Operator,
};

/** The last are short, so that no core is left with a long one at the end of a run. */
const SURVEYS = [
  ...[opcodes, operands, pairs, phases, moments, dataLengths, bursts, longRuns, everyValue, cursors, blinks],
  ...[events, tallies, orders, repeats, pauses, stays, returns, returnsAfterReset, longReset],
  ...[races, tours, interruptions, neighbours, cuts, echoes, redraws, operandSums],
  ...[bytes, marchOnGlass, march, resets, retention, addresses],
];

/** One part of a survey. Its steps depend on its name and its bench, and on nothing else. */
export class Part {
  readonly name: string;

  constructor(
    readonly survey: Survey,
    readonly index: number,
    /** A plain run takes it. */
    readonly plain: boolean,
    private readonly turns: number,
  ) {
    this.name = `${survey.name}-${index + 1}`;
  }

  /** The buses, of those given, that it can run on. */
  buses(buses: readonly Bus[]): Bus[] {
    return buses.filter((bus) => this.survey.runsOn?.(bus) ?? true);
  }

  /** Parts take a clone's buses in turn, so one with few buses still gets every part. */
  usualBus(buses: readonly Bus[]): Bus | undefined {
    const able = this.buses(buses);
    return able[this.index % able.length];
  }

  /** Each lap of the buses has another setting of the straps. */
  usualStraps(chip: Chip, bus: Bus, held: Settings): Settings {
    const settings = strapSettings(chip, bus, held);
    return settings[Math.floor(this.index / this.turns) % settings.length];
  }

  /** For `--thorough`: each level of the straps that choose no bus. Those that choose another bus only take turns. */
  everyStraps(chip: Chip, bus: Bus, held: Settings): Settings[] {
    const usual = this.usualStraps(chip, bus, held);
    return strapSettings(chip, bus, held).filter((straps) =>
      Object.keys(straps).every((name) => !choosesBus(chip, name) || straps[name] === usual[name]),
    );
  }

  points(bench: Bench): string[] {
    return this.survey.points(this.operator(bench), this.index);
  }

  play(bench: Bench): Pick<Operator, 'steps' | 'planned'> {
    const op = this.operator(bench);
    this.survey.play(op, this.index);
    return op;
  }

  private operator(bench: Bench): Operator {
    const key = [this.name, bench.bus.name, ...Object.values(bench.straps)].join();
    const seed = [...key].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 0);
    return new OPERATORS[bench.chip.name](bench, new Random(seed >>> 0, 0));
  }
}

/** Every setting, highest first, of the straps that are read at reset and that neither the bus nor `held` decides. */
function strapSettings(chip: Chip, bus: Bus, held: Settings): Settings[] {
  return chip.inputs
    .filter(({ name, strap }) => strap === 'at-reset' && !(name in bus.straps) && !(name in held))
    .reduce<Settings[]>(
      (all, { name }) => all.flatMap((each) => [1, 0].map((level) => ({ ...each, [name]: level }))),
      [{}],
    );
}

/** The bench of a clone that has all that its datasheet describes. */
function fullBench(chip: Chip, bus: Bus, straps: Settings): Bench {
  const buses = chip.buses.length;
  return { chip, bus, straps, hertz: chip.hertz[0], waived: [], buses, turns: buses };
}

/** Every part, at either depth. A clone with a system clock gives its number of buses, and gets a plain run to suit. */
export function partsOf(chip: Chip, systemClockBuses?: number): Part[] {
  const turns = systemClockBuses ?? chip.buses.length;
  const Operator = OPERATORS[chip.name];
  if (!Operator) return [];
  const bench = fullBench(chip, chip.buses[0], {});
  const systemClock = systemClockBuses !== undefined;
  const [whole, lean] = [bench, { ...bench, turns, systemClock }].map((each) => new Operator(each, new Random(0, 0)));
  return SURVEYS.flatMap((survey) => {
    const [plain] = survey.parts(lean);
    return range(Math.max(...survey.parts(whole))).map((index) => new Part(survey, index, index < plain, turns));
  });
}

const pointsByChip = new Map<string, string[]>();

/** The points that a plain run earns on a clone that has every bus and every strap. */
export function systematicPoints(chip: Chip): string[] {
  const pointsOf = (part: Part): string[] => {
    const bus = part.usualBus(chip.buses);
    return bus && part.plain ? part.points(fullBench(chip, bus, part.usualStraps(chip, bus, {}))) : [];
  };
  const points = pointsByChip.get(chip.name) ?? [...new Set(partsOf(chip).flatMap(pointsOf))];
  pointsByChip.set(chip.name, points);
  return points;
}
