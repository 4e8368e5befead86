import type { Chip } from '../../models/chip.js';
import type { Layout, Screen } from '../../models/lcd/screen.js';
import type { Expected, Scan } from './expected.js';
import { Row, type Rows } from './rows.js';
import type { Sample } from './sample.js';

/** The scan of docs/reference-choices.md. It needs no device, and `--exact` holds a device to it. */
export class ReferenceScan implements Scan {
  lineEdges = 0;
  /** Both blink phases, as `Expected.blinkState`. */
  blinkState = 0;
  /** The layout as it was latched when the line began. */
  layout: Layout;
  private restarts = 0;
  private parks = 0;
  private parked = true;
  /** Rising edges until the next line starts. */
  private rises = 1;
  private restarting = true;
  private line = 0;
  private frame = 0;
  private m = 1;
  private linesSinceFlip = 0;
  /** The screen's scroll as it was when the frame began. */
  private scroll = 0;
  /** The row as it was latched when the line began. */
  private row: Row;
  private readonly darkRow: Row;

  constructor(
    private readonly chip: Chip,
    private readonly screen: Screen,
    private readonly rows: Rows,
    private readonly followsM: (layout: Layout) => boolean,
  ) {
    this.layout = screen.state.layout;
    this.row = this.darkRow = Row.dark(chip.seg.length);
  }

  expect(expected: Expected, edge: number, most: number, sample: Sample | undefined): number {
    const { screen } = this;
    if (screen.parks !== this.parks) this.parked = true;
    if (screen.restarts !== this.restarts) {
      this.restarting = true;
      this.rises = 1;
    }
    this.parks = screen.parks;
    this.restarts = screen.restarts;

    const span = this.running ? Math.min(most, 2 * this.rises - 1 + (edge & 1)) : most;
    if (screen.mode === 'open') expected.kind = 'open';
    else if ((screen.inReset || screen.state.asleep) && edge < screen.from) {
      expected.kind = 'open';
      return Math.min(span, screen.from - edge);
    } else if (this.parked) expected.kind = screen.state.darkAsleep && !screen.inReset ? 'dark' : 'parked';
    else {
      expected.select(this.layout, this.line);
      expected.m = sample && sample.m !== this.m && this.followsM(this.layout) ? sample.m : this.m;
      expected.frame = this.frame;
      expected.row = this.row;
      expected.blinkState = this.blinkState;
    }
    return span;
  }

  passed(edge: number, count: number): void {
    if (!this.running) return;
    this.rises -= Math.floor((count + 1 - (edge & 1)) / 2);
    if (this.rises === 0) this.startLine();
  }

  slipped(): void {
    // The reference scan does not follow the device.
  }

  private get running(): boolean {
    const { inReset, state } = this.screen;
    return state.clocked && !state.asleep && !inReset;
  }

  private startLine(): void {
    const { layout, on } = this.screen.state;
    if (this.restarting) {
      this.line = this.frame = this.linesSinceFlip = 0;
      this.m = 1;
    } else {
      this.line = (this.line + 1) % layout.lines;
      if (this.line === 0) this.frame++;
      this.linesSinceFlip = (this.linesSinceFlip + 1) % (layout.inversion || layout.lines);
      if (this.linesSinceFlip === 0) this.m ^= 1;
    }
    const phase = this.chip.blink?.referenceFrames;
    this.blinkState = phase && Math.floor(this.frame / phase) & 1 ? 3 : 0;
    this.restarting = this.parked = false;
    this.layout = layout;
    this.rises = layout.referenceClocks;
    this.lineEdges = 2 * layout.referenceClocks;
    if (this.line === 0) this.scroll = this.screen.scroll;
    this.row = on ? this.rows.get(this.lineToDraw(), 0) : this.darkRow;
  }

  /** The model draws with its newest scroll, so this is the line of that drawing which the frame's own scroll puts here. */
  private lineToDraw(): number {
    const ramLines = this.chip.com.length;
    const behind = this.scroll - this.screen.scroll;
    return behind === 0 ? this.line : (this.line + behind + ramLines) % ramLines;
  }
}
