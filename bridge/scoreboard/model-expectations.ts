import type { Drive } from '../../models/bus/drive.js';
import type { Chip, Model } from '../../models/chip.js';
import type { Board } from '../../models/lcd/voltages.js';
import type { BusStretch } from './bus-check.js';
import { type Expectations, Expected, type Scan } from './expected.js';
import type { BusExplainer, Explainer } from './explain.js';
import type { Findings, Mismatch } from './findings.js';
import type { Tally } from './outcome.js';
import { Row } from './rows.js';
import type { Sample } from './sample.js';

export interface ModelContext {
  readonly chip: Chip;
  readonly model: Model;
  readonly findings: Findings;
  readonly tally: Tally;
  readonly board: Board;
  /** What the device drives on DB can be seen, so reads are compared. */
  readonly seesBus: boolean;
  readonly explainer: Explainer;
  readonly busExplainer: BusExplainer;
}

/** What the model requires of the pins. It also tells the model what has matched, which is how coverage is earned. */
export class ModelExpectations implements Expectations {
  readonly drive: Drive;
  readonly expected: Expected;
  /** Edges that matched with nothing free, since an input last changed; -Infinity once they have been credited. */
  private steady = 0;

  constructor(
    readonly scan: Scan,
    private readonly context: ModelContext,
  ) {
    this.drive = context.model.drive;
    this.expected = new Expected(Row.dark(context.chip.seg.length));
  }

  get covered(): Iterable<string> {
    return this.context.model.covered;
  }

  inputsChanged(): void {
    this.steady = 0;
  }

  compared(edge: number, count: number, matched: boolean): void {
    const { screen } = this.context.model;
    if (screen.state.on) this.count(this.expected, count);
    if (!matched) this.steady = -Infinity;
    else if (this.steady >= 0 && edge >= screen.from) this.credit(this.expected, count);
  }

  readEnded(required: number, clean: boolean): void {
    const { model, tally, seesBus } = this.context;
    if (required === 0) return;
    if (seesBus) tally.reads++;
    if (clean) model.confirm('read');
  }

  describePins(time: number, sample: Sample, wrong: readonly number[]): Mismatch {
    return this.context.explainer.pins(time, this.expected, sample, wrong);
  }

  reportBus(stretch: BusStretch): boolean {
    return this.context.busExplainer.report(stretch);
  }

  private count({ kind, row }: Expected, edges: number): void {
    const { chip, tally } = this.context;
    const coms = chip.com.length;
    const pins = coms + row.pins.length;
    tally.displayed += pins * edges;
    if (kind === 'line') {
      tally.required += (coms + row.requiredCount) * edges;
      tally.locked += edges;
    } else if (kind === 'parked') tally.required += pins * edges;
    else if (kind === 'any-line') tally.required += coms * edges;
  }

  /** Tells the model once a whole frame, or a frame's worth of a stopped clock, has matched with nothing left free. */
  private credit({ kind, row }: Expected, edges: number): void {
    const { model, findings, board } = this.context;
    const { mode, state } = model.screen;
    if (mode === 'open') return;
    this.steady = kind === 'line' && row.until !== Infinity ? 0 : this.steady + edges;
    const needsFrame = mode === 'scanning' || mode === 'held';
    if (needsFrame && this.steady < state.layout.lines * (this.scan.lineEdges || 2 * state.layout.maxClocks)) return;
    this.steady = -Infinity;
    model.confirm(mode === 'scanning' ? 'frame' : mode);
    // The recommended power-up passes through combinations that are wrong only if they are left in place.
    if (needsFrame) findings.warnOfSupply(model.lastInstruction.time, model.supply(board));
  }
}
