import type { Chip, Model } from '../../models/chip.js';
import type { Evidence } from '../../models/coverage.js';
import type { Rom } from '../../models/font/rom.js';
import { SEG_LIT } from '../../models/lcd/levels.js';
import type { Layout } from '../../models/lcd/screen.js';
import { type BlinkBounds, BlinkLock } from './blink.js';
import { comMatches, countWrongSegs, plainlyMatches, wrongPins } from './compare.js';
import type { Expectations, Expected, Pattern } from './expected.js';
import type { Explainer } from './explain.js';
import type { Findings, Mismatch } from './findings.js';
import { mirror } from './rows.js';
import type { Sample } from './sample.js';
import { DcBalance } from './scan-lock.js';

export interface PanelContext {
  readonly chip: Chip;
  readonly model: Model;
  readonly source: Expectations;
  readonly findings: Findings;
  readonly explainer: Explainer;
  readonly rom: Rom | undefined;
  /** The blink phase is the reference's, rather than the device's own. */
  readonly exact: boolean;
  /** M is left to the device in this layout, but must leave no DC. */
  balancesM(layout: Layout): boolean;
}

const BLINK_EVIDENCE: readonly Evidence[] = ['cursor-blink', 'pattern-blink'];
const BLINK_STATES = [0, 1, 2, 3];

const lasted = (edges: number, wanted: string): string => `. The line lasted ${edges / 2} clocks, expected ${wanted}`;

/** Holds each sample of COM and SEG against what is expected, and records what differs. */
export class PanelCheck {
  private readonly blinks = [new BlinkLock(), new BlinkLock()];
  private readonly blinkStarts = [0, 0];
  private readonly balance = new DcBalance();
  private events = -1;
  private balancing = false;
  /** The line that was selected when the clock stopped. */
  private heldOn = -1;
  /** The COM pin that the device has selected, since which edge, and for how many edges it selected the one before. */
  private selected = -1;
  private selectedAt = 0;
  private lastLineEdges = 0;
  /** A line that has gone on for too long, until it ends and can be measured. */
  private overlong: { mismatch: Mismatch; wanted: string } | undefined;
  /** The pattern that each sample last met. A scan shows the same samples in every frame. */
  private readonly met = new WeakMap<Sample, Pattern>();

  constructor(private readonly context: PanelContext) {}

  /** Returns whether the sample meets the expectation, for `count` edges from `edge`, the first sampled at `time`. */
  judge(expected: Expected, sample: Sample, edge: number, count: number, time: number): boolean {
    if (expected.pattern)
      return this.meets(expected.pattern, expected, sample) || this.differs(expected, sample, edge, count, time);
    if (this.context.model.screen.events !== this.events) this.scanEvent();
    if (sample.first !== this.selected) this.lineEnded(sample, edge);
    const { kind } = expected;
    if (kind === 'line') {
      if (!comMatches(expected, sample)) {
        this.context.source.scan.slipped();
        return this.differs(expected, sample, edge, count, time);
      }
      if (this.balancing && !this.balanced(expected, count, time)) return false;
      if (expected.row.learnable.length > 0) this.learn(expected, sample);
      return plainlyMatches(expected, sample) || this.lookCloser(expected, sample, edge, count, time);
    }
    if (kind === 'open' || (kind === 'dark' && sample.dark) || (kind === 'parked' && sample.parked)) return true;
    if (kind === 'dark' || kind === 'parked') return this.differs(expected, sample, edge, count, time);
    if (kind === 'held' && this.holds(sample)) return true;
    return this.fail(count, () => this.context.explainer.noLine(time, expected, sample));
  }

  private meets(pattern: Pattern, expected: Expected, sample: Sample): boolean {
    const known = this.met.get(sample);
    if (known?.com === pattern.com && known.seg === pattern.seg) return true;
    if (wrongPins(this.context.chip, expected, sample, false).length > 0) return false;
    this.met.set(sample, pattern);
    return true;
  }

  private scanEvent(): void {
    const { screen } = this.context.model;
    this.events = screen.events;
    this.balancing = this.context.balancesM(screen.state.layout);
    this.heldOn = -1;
    this.overlong = undefined;
    this.balance.restart();
    for (const blink of this.blinks) blink.restart();
  }

  private lineEnded(sample: Sample, edge: number): void {
    this.lastLineEdges = edge - this.selectedAt;
    this.selected = sample.first;
    this.selectedAt = edge;
    if (!this.overlong) return;
    this.overlong.mismatch.message += lasted(this.lastLineEdges, this.overlong.wanted);
    this.overlong = undefined;
  }

  /** Adds to a fault of `line-length` how long the line was, now or once it has ended. */
  private measured(mismatch: Mismatch, edge: number): Mismatch {
    if (mismatch.rule !== 'line-length') return mismatch;
    const { model, source } = this.context;
    const { minClocks, maxClocks } = model.screen.state.layout;
    const wanted = source.scan.lineEdges ? `${source.scan.lineEdges / 2}` : `${minClocks} to ${maxClocks}`;
    if (edge === this.selectedAt) mismatch.message += lasted(this.lastLineEdges, wanted);
    else this.overlong = { mismatch, wanted };
    return mismatch;
  }

  private holds(sample: Sample): boolean {
    if (!sample.regular || sample.first < 0) return true;
    const before = this.heldOn;
    this.heldOn = sample.first;
    return before < 0 || before === sample.first;
  }

  private balanced(expected: Expected, count: number, time: number): boolean {
    const { model, source, explainer } = this.context;
    const { scan } = source;
    const { lines, maxClocks, inversion } = model.screen.state.layout;
    const fault = this.balance.observe(expected.line, expected.m, count, scan.lineEdges || 2 * maxClocks, lines);
    const rule = inversion ? 'n-line' : 'ac-drive';
    return (
      !fault || this.fail(count, () => explainer.fault(time, expected, rule, fault, 'M', 'no DC', `${expected.m}`))
    );
  }

  /** Takes ROM dots that have not been seen before from the device. */
  private learn({ row, line, m }: Expected, sample: Sample): void {
    const { chip, model, rom } = this.context;
    const { screen } = model;
    if (row.version !== screen.version) return;
    for (const seg of row.learnable) {
      // An unlearnt dot is drawn dark, so where it is expected lit the picture is reversed.
      const lit = (sample.levels[chip.com.length + seg] === SEG_LIT[m]) !== row.isLit(seg, 0);
      const { romBit } = model.origin(line, mirror(seg, screen.mirrored));
      if (romBit !== undefined) rom?.learn(romBit, lit);
    }
    screen.version++;
  }

  /** The row blinks, some pin is at an unusual level, or something is wrong. */
  private lookCloser(expected: Expected, sample: Sample, edge: number, count: number, time: number): boolean {
    const { chip, model, exact } = this.context;
    const quarterBias = edge < model.screen.quarterBiasUntil;
    const wrongIn = (state: number): number => countWrongSegs(chip, expected, sample, state, quarterBias);
    if (exact || !expected.row.blinks) {
      return wrongIn(expected.blinkState) === 0 || this.differs(expected, sample, edge, count, time);
    }
    const wrong = BLINK_STATES.map(wrongIn);
    const fewest = Math.min(...wrong);
    const states = BLINK_STATES.filter((state) => wrong[state] === fewest);
    [expected.blinkState] = states;
    if (fewest > 0) return this.differs(expected, sample, edge, count, time);
    return (
      this.followBlink(0, states, expected, edge, count, time) &&
      this.followBlink(1, states, expected, edge, count, time)
    );
  }

  /** `states` are the blink states that fit the pins. They tell a blink's phase only if they all agree on it. */
  private followBlink(
    which: number,
    states: number[],
    expected: Expected,
    edge: number,
    count: number,
    time: number,
  ): boolean {
    const { model, explainer } = this.context;
    const phase = (states[0] >> which) & 1;
    if (states.some((state) => ((state >> which) & 1) !== phase)) return true;
    const blink = this.blinks[which];
    if (this.blinkStarts[which] !== model.screen.blinkStarts[which]) blink.restart();
    this.blinkStarts[which] = model.screen.blinkStarts[which];
    const fault = blink.observe(phase, edge, count, this.blinkBounds());
    if (blink.completed) model.confirm(BLINK_EVIDENCE[which]);
    blink.completed = false;
    if (!fault) return true;
    const seg = expected.row.pins.findIndex((bits) => bits !== 0 && bits < 0xf);
    const [actual, other] = phase ? ['blinked', 'plain'] : ['plain', 'blinked'];
    return this.fail(count, () =>
      explainer.fault(time, expected, 'blink', fault, this.context.chip.seg[seg], other, actual),
    );
  }

  private blinkBounds(): BlinkBounds {
    const { chip, model, source } = this.context;
    const { scan } = source;
    const { lines, minClocks, maxClocks } = model.screen.state.layout;
    const { unit, min, max } = chip.blink ?? { unit: 'clocks', min: 0, max: Infinity };
    const frame = lines * (scan.lineEdges || 2 * maxClocks);
    if (unit === 'clocks') return { min: 2 * min, max: 2 * max, frame };
    return { min: min * lines * (scan.lineEdges || 2 * minClocks), max: max * frame, frame };
  }

  private differs(expected: Expected, sample: Sample, edge: number, count: number, time: number): false {
    const { chip, model, source } = this.context;
    const wrong = wrongPins(chip, expected, sample, edge < model.screen.quarterBiasUntil);
    return this.fail(count * Math.max(wrong.length, 1), () =>
      this.measured(source.describePins(time, sample, wrong), edge),
    );
  }

  /** Describing a mismatch is slow, so it is done only while it may be kept, or may show that the font is not to blame. */
  private fail(pinEdges: number, describe: () => Mismatch): false {
    const { findings } = this.context;
    findings.differing += pinEdges;
    if (!findings.full || findings.onlyRom) findings.add(describe());
    return false;
  }
}
