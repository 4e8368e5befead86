import type { Drive } from '../../models/bus/drive.js';
import { NS } from '../../models/bus/spec.js';
import type { Chip, Model } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { LEVEL_X, LEVEL_Z, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import type { Cause } from '../stimulus/step-log.js';
import { type BusStretch, lowestDbPin } from './bus-check.js';
import type { Expected } from './expected.js';
import type { Findings, Mismatch } from './findings.js';
import { mirror, Need } from './rows.js';
import type { Sample } from './sample.js';
import { withRuledLevels } from './waived-levels.js';

export function levelName(chip: Chip, level: number): string {
  return chip.levelNames[level] ?? (level === LEVEL_X ? 'X' : level === LEVEL_Z ? 'Z' : 'illegal');
}

/** The name of a pin, counting COM and then SEG. */
export function pinName(chip: Chip, pin: number): string {
  return chip.com[pin] ?? chip.seg[pin - chip.com.length];
}

/** The rule that a wrong SEG pin breaks whatever its dot comes from, if there is one. */
function dotRule(displayOn: boolean, need: number, hasDotLevel: boolean): string | undefined {
  if (!displayOn) return 'dark';
  if (need === Need.litOrDark) return 'update-delay';
  return need === Need.value && hasDotLevel ? undefined : 'drive-levels';
}

/** Puts a difference on COM and SEG into words: which pin, what it should show and why, and which rule that is. */
export class Explainer {
  /** `causeAt` finds the step that was running at a time. */
  constructor(
    private readonly chip: Chip,
    private readonly model: Model,
    private readonly causeAt: (time: number) => Cause,
  ) {}

  /** A fault of the scan as a whole, rather than of one pin's level. */
  fault(
    time: number,
    expected: Expected,
    rule: string,
    message: string,
    pin: string,
    wanted: string,
    actual: string,
  ): Mismatch {
    const scan =
      expected.kind === 'line' ? { frame: expected.frame + 1, line: expected.line + 1, m: expected.m } : undefined;
    return {
      time,
      rule,
      message,
      pin,
      expected: wanted,
      actual,
      scan,
      com: scan && this.chip.com[expected.first],
      after: this.causeAt(this.model.lastInstruction.time),
    };
  }

  /** The scan has no line to lock onto, or moves with no clock. */
  noLine(time: number, expected: Expected, sample: Sample): Mismatch {
    const pin = this.chip.com[Math.max(sample.first, 0)];
    const actual = this.selection(sample);
    if (expected.kind === 'held') {
      const message = `the scan moved on to ${actual} while nothing should clock it`;
      return this.fault(time, expected, 'clock-source', message, pin, 'no change', actual);
    }
    const spare = this.spareComFault(time, expected, sample);
    if (spare) return spare;
    if (sample.regular && sample.first >= 0) {
      return this.fault(
        time,
        expected,
        'com-order',
        `${actual} is selected, but is outside the duty`,
        pin,
        'idle',
        'selected',
      );
    }
    const message = `the display is on and the scan should be regular by now, but COM shows ${actual}`;
    return this.fault(time, expected, 'scan-start', message, pin, 'one line selected', actual);
  }

  /** `wrong` lists the pins that differ, and is empty when only the M port does. */
  pins(time: number, expected: Expected, sample: Sample, wrong: readonly number[]): Mismatch {
    const { chip } = this;
    const [pin] = wrong;
    if (expected.kind === 'line' && sample.mUnknown) {
      return this.fault(time, expected, 'ac-drive', 'M is X or Z', 'M', `${expected.m}`, 'X');
    }
    if (expected.kind === 'line' && pin >= chip.com.length) return this.dots(time, expected, sample, wrong);
    const spare = expected.kind === 'line' && this.spareComFault(time, expected, sample);
    if (spare) return spare;
    const name = pinName(chip, pin);
    const actual = levelName(chip, sample.levels[pin]);
    const wanted = expected.kind === 'dark' ? 'dark' : levelName(chip, expected.level(chip, pin));
    const [rule, why] = expected.kind === 'line' ? this.scanRule(expected, sample) : this.restRule(expected);
    return this.fault(time, expected, rule, `${name} is ${actual}, expected ${wanted}: ${why}`, name, wanted, actual);
  }

  /** The duty's own COM pins show a line, and it is one outside the duty that is out of place. */
  private spareComFault(time: number, expected: Expected, sample: Sample): Mismatch | undefined {
    const { chip, model } = this;
    const ruled = withRuledLevels(chip, sample, model.screen.state.layout, { spareCom: true, innerLevels: false });
    const pin = ruled.levels.findIndex((level, at) => level !== sample.levels[at]);
    if (pin < 0 || !ruled.regular || ruled.first < 0) return undefined;
    const [wanted, actual] = [ruled, sample].map(({ levels }) => levelName(chip, levels[pin]));
    const message = `${chip.com[pin]} is ${actual}, expected ${wanted}: it is outside the duty, so never selected`;
    return this.fault(time, expected, 'spare-com', message, chip.com[pin], wanted, actual);
  }

  private restRule(expected: Expected): [string, string] {
    const { inReset, state } = this.model.screen;
    if (state.asleep && state.darkAsleep) return ['dark', 'no dot may be lit in power save'];
    if (state.asleep) return ['sleep', 'every pin should be parked in power save'];
    const when = inReset ? 'in reset' : state.on ? 'before any scan clock' : 'with the display off';
    return ['dark', expected.kind === 'dark' ? `no dot may be lit ${when}` : `the reference is parked ${when}`];
  }

  private scanRule(expected: Expected, sample: Sample): [string, string] {
    const { layout } = this.model.screen.state;
    const wanted = this.chip.com[expected.first];
    const actual = this.selection(sample);
    if (!sample.regular && !sample.parked)
      return ['drive-levels', `${wanted} should be selected, but COM shows ${actual}`];
    if (sample.first === expected.first && sample.second === expected.second) {
      return [layout.inversion ? 'n-line' : 'ac-drive', `M is ${sample.m} where it should be ${expected.m}`];
    }
    const step = (layout.com.indexOf(sample.first) - expected.line + layout.lines) % layout.lines;
    if (layout.com.includes(sample.first) && (step === 1 || step === layout.lines - 1)) {
      const how = step === 1 ? 'has begun too soon' : 'is still selected';
      return ['line-length', `${wanted} should be selected, but ${actual} ${how}`];
    }
    return ['com-order', `${wanted} should be selected, but the scan is on ${actual}`];
  }

  private selection(sample: Sample): string {
    const { chip } = this;
    if (sample.parked) return 'no line (every pin at rest)';
    if (sample.regular)
      return [sample.first, sample.second].flatMap((pin) => chip.com[pin] ?? []).join(' and ') || 'no line';
    const levels = [...new Set(sample.levels.subarray(0, chip.com.length))];
    return `no single line (levels ${levels.map((level) => levelName(chip, level)).join(', ')})`;
  }

  private dots(time: number, expected: Expected, sample: Sample, wrong: readonly number[]): Mismatch {
    const { chip, model } = this;
    const { mirrored, changedAt, state } = model.screen;
    const { row, m } = expected;
    const coms = chip.com.length;
    const seg = wrong[0] - coms;
    const originOf = (pin: number) => model.origin(expected.line, mirror(pin - coms, mirrored));
    const origin = originOf(wrong[0]);
    const ends = [mirror(origin.first, mirrored), mirror(origin.last, mirrored)];
    const pins = range(Math.abs(ends[0] - ends[1]) + 1).map((index) => coms + Math.min(...ends) + index);
    const draw = (levels: number[]): string => {
      const dots = levels.map((level) =>
        level < 0 ? '?' : level === SEG_LIT[m] ? '#' : SEG_DARK.includes(level) ? '.' : 'x',
      );
      return `${levels.map((level) => (level < 0 ? '-' : levelName(chip, level)).padEnd(3)).join(' ')}  ${dots.join('')}`;
    };
    const level = sample.levels[wrong[0]];
    const free = row.need(seg) !== Need.value;
    const valid = level === SEG_LIT[m] || level === SEG_DARK[m];
    const wanted = free ? 'lit or dark' : levelName(chip, expected.level(chip, wrong[0]));
    const actual = levelName(chip, level);
    const rule = dotRule(state.on, row.need(seg), valid || level >= LEVEL_X) ?? origin.rule;
    return {
      ...this.fault(
        time,
        expected,
        rule,
        `${chip.seg[seg]} is ${actual}, expected ${wanted}: ${origin.what}`,
        chip.seg[seg],
        wanted,
        actual,
      ),
      around: {
        pins: `${pinName(chip, pins[0])}..${pinName(chip, pins[pins.length - 1]).replace(/^\D+/, '')}`,
        expected: draw(pins.map((pin) => (expected.requires(chip, pin) ? expected.level(chip, pin) : -1))),
        actual: draw(pins.map((pin) => sample.levels[pin])),
        what: origin.what,
      },
      guessed: rule === origin.rule || undefined,
      rom: valid && !free && wrong.every((pin) => originOf(pin).romBit !== undefined),
      after: this.causeAt(origin.blame ?? Math.max(origin.since, changedAt)),
    };
  }
}

/** Eight pins, DB7 first. `mask` names those that have a value; the others show as `blank`. */
function bits(value: number, mask: number, blank: string, unknown = 0): string {
  const bit = (pin: number): string =>
    (unknown >> pin) & 1 ? 'x' : (mask >> pin) & 1 ? `${(value >> pin) & 1}` : blank;
  return range(8).reverse().map(bit).join('');
}

/** The rules that say whether a read is answered at all, and so come before `read-window`. */
const OWN_WINDOWS = ['serial-read', 'sleep-access'];

const nanoseconds = (time: number): string => `${Number((time / NS).toFixed(1))} ns`;

/** Puts a difference between DB and the model into words, once for each read and once for each failure to let go. */
export class BusExplainer {
  private failedWindow = -1;
  /** The mismatch of that window, until the data is seen to be merely late. */
  private mayBeLate: Mismatch | undefined;

  constructor(
    private readonly drive: Drive,
    private readonly pullUps: boolean,
    private readonly findings: Findings,
    private readonly causeAt: (time: number) => Cause,
  ) {}

  /** Returns whether the stretch has a fault that was not reported before. */
  report(stretch: BusStretch): boolean {
    const { from, required, wrong, stray, strayedBefore } = stretch;
    const reported = this.drive.window === this.failedWindow;
    if (reported && required !== 0 && wrong === 0 && this.mayBeLate) this.wasLate(this.mayBeLate, from);
    const newlyWrong = wrong !== 0 && !reported;
    const newlyStray = stray !== 0 && !strayedBefore;
    if (newlyWrong) this.wrongData(stretch);
    if (newlyStray) this.notReleased(stretch);
    return newlyWrong || newlyStray;
  }

  private wrongData({ from, value, driven, unknown, required, wrong }: BusStretch): void {
    const { drive, pullUps } = this;
    const floating = ~driven & required;
    const expected = bits(drive.value, required, '-');
    const actual = bits(value, driven, pullUps ? '1' : 'z', unknown);
    const time = Math.max(from, drive.fromTime);
    let { rule } = drive;
    if (!OWN_WINDOWS.includes(rule) && (from > drive.fromTime || (floating === required && !pullUps)))
      rule = 'read-window';
    else if (!floating && (value & 0xf0) === drive.otherNibble) rule = 'nibble-order';
    const message = `DB is ${actual}, expected ${expected}, ${nanoseconds(time - drive.startTime)} into the read of ${drive.what}`;
    this.failedWindow = drive.window;
    const mismatch = this.fail({ time, rule, message, pin: lowestDbPin(wrong), expected, actual });
    if (rule === drive.rule) mismatch.guessed = true;
    // A busy flag that falls during the read was set for too long; the data was not late.
    const stillBusy = rule === 'status' && wrong === 0x80 && !floating;
    this.mayBeLate = from <= drive.fromTime && !stillBusy ? mismatch : undefined;
  }

  private wasLate(mismatch: Mismatch, time: number): void {
    const { startTime, fromTime, what, rule, delayRule } = this.drive;
    if (rule !== 'serial-read') mismatch.rule = delayRule;
    mismatch.guessed = undefined;
    mismatch.message = `${what} is on DB only after ${nanoseconds(time - startTime)}; tD is ${nanoseconds(fromTime - startTime)}`;
    this.mayBeLate = undefined;
  }

  private notReleased({ from, value, driven, unknown, hostDriven, stray, unexplained }: BusStretch): void {
    const { releaseTime, required, floating, pulledUp } = this.drive;
    const actual = bits(value, driven, 'z', unknown);
    let when = 'with no read in progress';
    if (stray & hostDriven) when = 'against the host (contention)';
    else if (stray & floating) when = 'in a 4-bit read; the datasheet says that DB3 to DB0 float, so no waiver applies';
    else if (required !== 0 && unexplained) when = 'beyond the pins that this read uses';
    else if (stray & pulledUp) when = 'in serial mode, where it may only pull DB5 to DB0 up';
    else if (this.drive.window === 0) when = 'before any read';
    else if (!unexplained && from <= releaseTime) when = 'over 200 ns after a read';
    this.fail({
      time: unexplained ? from : Math.max(from, releaseTime),
      rule: 'bus-release',
      message: `the device drives DB with ${actual} ${when}`,
      pin: lowestDbPin(stray),
      expected: 'zzzzzzzz',
      actual,
      failsWaived: (stray & floating) !== 0 || undefined,
    });
  }

  private fail(fault: Mismatch): Mismatch {
    const mismatch = { ...fault, after: this.causeAt(fault.time) };
    this.findings.addBusFault(mismatch);
    return mismatch;
  }
}
