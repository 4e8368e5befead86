/** The shape of a frame. */
export interface Layout {
  readonly lines: number;
  /** The length of a line in clocks: the bounds that a clone must keep, and the reference choice. */
  readonly minClocks: number;
  readonly maxClocks: number;
  readonly referenceClocks: number;
  /** The last line shows icons, and M may flip on either side of it. */
  readonly iconLine: boolean;
  /** M flips every so many lines, or once a frame if 0. */
  readonly inversion: number;
  /** The COM pin that each line selects, and the second pin of the icon line or -1. */
  readonly com: readonly number[];
  readonly secondIconCom: number;
}

/** The state of a chip, as far as its scan cares. */
export interface Situation {
  readonly layout: Layout;
  readonly on: boolean;
  readonly clocked: boolean;
  readonly asleep: boolean;
  /** Nothing can be required of the outputs in this state. */
  readonly vague: boolean;
}

/**
 * What is required of COM and SEG as a whole:
 * `open` nothing; `dark` no dot is lit; `parked` every pin rests; `held` the clock has stopped, so the scan must not
 * move on; `scanning` a regular scan of the picture.
 */
export type Mode = 'open' | 'dark' | 'parked' | 'held' | 'scanning';

/** Rule `dark`: reset has 16 clocks to darken the glass. */
const RESET_EDGES = 32;
/** A deadline starts within a half period, and a clone may first notice the event at the edge after that. */
const ROUNDING = 2;

/** Turns a chip's state changes into requirements on its outputs, and into the edges from which they hold. */
export class Screen {
  mode: Mode = 'open';
  /** The edge from which `mode` is required. */
  from = 0;
  /** Counts the events after which a clone's scan may restart. */
  events = 0;
  /** Counts those at which the reference scan does restart. */
  restarts = 0;
  /** Counts the times that the reference outputs were parked. */
  parks = 0;
  /** Counts changes to anything that `paint` reads. */
  version = 0;
  /** Until this edge every dot is free (rule `update-delay`). */
  freeUntil = 0;
  /** When a register or pin last changed the picture. */
  changedAt = 0;
  /** SEG pins run right to left. */
  mirrored = 0;
  /** Until this edge levels 2 and 3 are the same voltage. */
  quarterBiasUntil = 0;
  /** Counts how often the cursor blink, and the pattern blink, were switched on. */
  readonly blinkStarts = [0, 0];
  inReset = false;
  /** The device's state is unknown until reset. */
  lost = true;
  state: Situation;

  private scanDeadline = 0;
  private longDeadline = 0;
  private longest = { frame: 0, line: 0 };
  private current = { frame: 0, line: 0 };
  /** The edge by which the line latch holds nothing lit. */
  private darkAt = Infinity;
  private everClocked = false;
  private stoodStill = false;
  private readonly measured = new Map<number, number>();

  constructor(layout: Layout) {
    this.state = { layout, on: false, clocked: false, asleep: false, vague: false };
    this.measure();
  }

  /** The edge until which something that a transfer changes now is free: one frame and two lines after it ends. */
  deadline(edge: number, executionClocks: number): number {
    const { current, longest, scanDeadline } = this;
    const end = edge + 2 * executionClocks + ROUNDING;
    const delay = current.frame + 2 * current.line;
    if (edge >= scanDeadline) return end + delay;
    // Until the scan is regular the clone may still be in a longer frame.
    this.longDeadline = Math.min(end + longest.frame + 2 * longest.line, Math.max(end, scanDeadline) + delay);
    return this.longDeadline;
  }

  /** By how many edges a longer frame, from before the last scan event, has put off the deadlines still to come. */
  overhang(edge: number): number {
    const { frame, line } = this.current;
    if (this.longest.frame <= frame) return 0;
    return Math.max(0, this.scanDeadline - edge - 2 * (frame + line), this.longDeadline - edge - frame - 2 * line);
  }

  /** A register or pin that shapes the picture has changed. */
  freeAll(edge: number, time: number, executionClocks: number): void {
    this.freeUntil = Math.max(this.freeUntil, this.deadline(edge, executionClocks));
    this.changedAt = time;
    this.version++;
  }

  /** Where the line length is open, later deadlines count in the clone's own lines. */
  adoptLineLength(clocks: number): void {
    this.measured.set(this.state.layout.lines, clocks);
    this.measure();
  }

  reset(state: Situation, edge: number): void {
    this.inReset = true;
    this.lost = this.everClocked = this.stoodStill = false;
    this.darkAt = edge + RESET_EDGES + ROUNDING;
    this.scanDeadline = this.longDeadline = 0;
    this.state = state;
    this.measure();
    this.events++;
    this.restarts++;
    this.parks++;
    this.version++;
    this.mode = 'dark';
    this.from = this.darkAt;
  }

  release(state: Situation, edge: number): void {
    this.inReset = false;
    this.update(state, edge, 0, 'restart');
  }

  lose(): void {
    this.lost = true;
    this.mode = 'open';
  }

  /** `event` says whether this is a scan event, and whether the reference scan restarts at it or only a clone's may. */
  update(state: Situation, edge: number, executionClocks: number, event?: 'restart' | 'may-restart'): void {
    if (this.inReset) return;
    const before = this.state;
    const end = edge + 2 * executionClocks + ROUNDING;
    // A clone whose scan has stood still since the last event may yet have to finish a frame from before it.
    const unsettled = edge < this.scanDeadline || this.stoodStill;
    const old = unsettled ? this.longest : this.current;
    this.state = state;
    this.measure();
    const span = { frame: Math.max(old.frame, this.current.frame), line: Math.max(old.line, this.current.line) };
    const scanEvent = event !== undefined || before.vague !== state.vague;
    if (scanEvent) {
      this.longest = span;
      this.scanDeadline = Math.max(this.scanDeadline, end + 2 * span.frame + 2 * span.line);
      this.events++;
      if (event === 'restart') this.restarts++;
    }

    const running = state.clocked && !state.asleep;
    this.stoodStill = (unsettled || scanEvent) && !(running && state.on);
    if (running) this.everClocked = true;
    if (state.asleep) this.parks++;
    if (state.on || (!running && this.darkAt > edge)) {
      if (this.everClocked) this.darkAt = Infinity;
    } else if (running && (this.darkAt === Infinity || (scanEvent && this.darkAt > edge))) {
      this.darkAt = Math.max(this.deadline(edge, executionClocks), scanEvent ? this.scanDeadline : 0);
    }

    const was = this.mode;
    // A scan event before the outputs have parked may lengthen the line that they are waiting out.
    const parking = was === 'parked' && !(scanEvent && edge < this.from);
    if (this.lost || state.vague) this.mode = 'open';
    else if (state.asleep) this.enter('parked', parking ? this.from : end + span.line);
    else if (this.darkAt !== Infinity) this.enter('dark', this.darkAt);
    else if (running) this.enter('scanning', this.scanDeadline);
    else this.enter('held', was === 'held' && !scanEvent ? this.from : end + 2 * span.line);
  }

  private enter(mode: Mode, from: number): void {
    this.mode = mode;
    this.from = from;
  }

  private measure(): void {
    const { layout } = this.state;
    const line = 2 * (this.measured.get(layout.lines) ?? layout.maxClocks);
    this.current = { frame: line * layout.lines, line };
  }
}
