/**
 * When COM and SEG must do what. A clone has some time to follow each change, so each requirement has a deadline,
 * counted in clock edges. `end` is when the transfer has had its longest execution time.
 *
 * | Event                      | Requirement     | From                                  | Rule             |
 * |----------------------------|-----------------|---------------------------------------|------------------|
 * | reset                      | `dark`          | 16 clocks after a clone must heed it  | `dark`           |
 * | a scan event               | `scanning`      | `end` + 2 frames + 2 lines            | `scan-start`     |
 * | the picture changes        | the new picture | `end` + 1 frame + 2 lines             | `update-delay`   |
 * | the display is turned off  | `dark`          | `end` + 1 frame + 2 lines             | `dark`           |
 * | power save                 | `parked`        | `end` + 1 line                        | `park-delay`     |
 * | the clock stops            | `held`          | `end` + 2 lines                       | `clock-source`   |
 * | an undefined code          | `open`          | at once, and until reset              | `undefined-code` |
 *
 * Where events overlap, the latest deadline and the longest frame hold.
 */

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
  /** In sleep the outputs need only be dark, at any levels. */
  readonly darkAsleep?: boolean;
  /** Nothing can be required of the outputs in this state. */
  readonly outputsUnknown: boolean;
}

/**
 * What is required of COM and SEG as a whole:
 * `open` nothing; `dark` no dot is lit; `parked` every pin rests; `held` the clock has stopped, so the scan must not
 * move on; `scanning` a regular scan of the picture.
 */
export type Mode = 'open' | 'dark' | 'parked' | 'held' | 'scanning';

/**
 * How far a clone's scan has come since the last scan event:
 * `settling` its deadline has not passed; `stalled` it was stopped, or the display was off, before it could settle, so it
 * may yet have to finish a frame from before the event; `regular` it keeps to the present layout.
 */
type Progress = 'settling' | 'stalled' | 'regular';

/**
 * What a clone's line latch may hold:
 * `unclocked` what reset left, since no clock has come; `lit` some of the picture; `clearing` the same, but only until a
 * deadline; `dark` nothing lit.
 */
type Latch = 'unclocked' | 'lit' | 'clearing' | 'dark';

/** The length of a frame and of a line, in edges. */
interface Lengths {
  readonly frame: number;
  readonly line: number;
}

/** One change of situation. */
interface Change {
  readonly edge: number;
  readonly executionClocks: number;
  /** The edge by which the transfer has been carried out. */
  readonly end: number;
  readonly isScanEvent: boolean;
  /** The longest frame and line that a clone may be in. */
  readonly longest: Lengths;
}

/** Rule `dark`: reset has 16 clocks to darken the glass. */
const RESET_EDGES = 32;
/** A deadline starts within a half period, and a clone may first notice the event at the edge after that. */
const ROUNDING = 2;

const endOf = (edge: number, executionClocks: number): number => edge + 2 * executionClocks + ROUNDING;
const updateDelay = ({ frame, line }: Lengths): number => frame + 2 * line;
const scanDelay = ({ frame, line }: Lengths): number => 2 * frame + 2 * line;
const longerOf = (a: Lengths, b: Lengths): Lengths => ({
  frame: Math.max(a.frame, b.frame),
  line: Math.max(a.line, b.line),
});
const isRunning = ({ clocked, asleep }: Situation): boolean => clocked && !asleep;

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
  /** The RAM line on the top row, on a chip that takes it once a frame and has a RAM line for each COM pin. */
  scroll = 0;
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

  /** The edge by which the scan is regular. */
  private scanDeadline = 0;
  /** The last deadline that was given while the scan was not yet regular. */
  private longDeadline = 0;
  /** The lengths in the present layout, and the longest that a clone could be in at the last scan event. */
  private current: Lengths = { frame: 0, line: 0 };
  private longest: Lengths = { frame: 0, line: 0 };
  /** The edge by which the line latch holds nothing lit, or Infinity while nothing is clearing it. */
  private darkAt = Infinity;
  /** The edge by which a chip that need not park is dark in sleep. */
  private darkAsleepAt = 0;
  private clockedSinceReset = false;
  private stalled = false;
  /** The clocks in a clone's line, by the number of lines, where they have been seen. */
  private readonly measured = new Map<number, number>();

  constructor(layout: Layout) {
    this.state = { layout, on: false, clocked: false, asleep: false, outputsUnknown: false };
    this.measure();
  }

  /** The edge until which something that a transfer changes now is free: one frame and two lines after it ends. */
  deadline(edge: number, executionClocks: number): number {
    const { current, longest, scanDeadline } = this;
    const end = endOf(edge, executionClocks);
    const delay = updateDelay(current);
    if (edge >= scanDeadline) return end + delay;
    // Until the scan is regular the clone may still be in a longer frame.
    this.longDeadline = Math.min(end + updateDelay(longest), Math.max(end, scanDeadline) + delay);
    return this.longDeadline;
  }

  /** By how many edges a longer frame, from before the last scan event, has put off the deadlines still to come. */
  longFrameDelay(edge: number): number {
    const { current } = this;
    if (this.longest.frame <= current.frame) return 0;
    return Math.max(0, this.scanDeadline - edge - scanDelay(current), this.longDeadline - edge - updateDelay(current));
  }

  /** A register or pin that shapes the picture has changed. */
  freeAll(edge: number, time: number, executionClocks: number): void {
    this.freeUntil = Math.max(this.freeUntil, this.deadline(edge, executionClocks));
    this.changedAt = time;
    this.version++;
  }

  /** No dot is ever required, as when the SEG pins cannot be seen. */
  freeForever(): void {
    this.freeUntil = Number.MAX_SAFE_INTEGER;
  }

  /** Where the line length is open, later deadlines count in the clone's own lines. */
  adoptLineLength(clocks: number): void {
    this.measured.set(this.state.layout.lines, clocks);
    this.measure();
  }

  /** A clone may take `lagClocks` to heed the reset pin. */
  reset(state: Situation, edge: number, lagClocks = 0): void {
    this.inReset = true;
    this.lost = this.clockedSinceReset = this.stalled = false;
    this.darkAt = edge + 2 * lagClocks + RESET_EDGES + ROUNDING;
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

  /** Requires nothing until the next `update`, because a clone may already be acting on a transfer that has not ended. */
  suspend(): void {
    this.mode = 'open';
  }

  lose(): void {
    this.lost = true;
    this.mode = 'open';
  }

  /** `event` says whether this is a scan event, and whether the reference scan restarts at it or only a clone's may. */
  update(state: Situation, edge: number, executionClocks: number, event?: 'restart' | 'may-restart'): void {
    if (this.inReset) return;
    const isScanEvent = event !== undefined || this.state.outputsUnknown !== state.outputsUnknown;
    const wasRegular = this.progressAt(edge) === 'regular';
    const before = wasRegular ? this.current : this.longest;
    const fellAsleep = state.asleep && !this.state.asleep;
    this.state = state;
    this.measure();
    const end = endOf(edge, executionClocks);
    const change = { edge, executionClocks, end, isScanEvent, longest: longerOf(before, this.current) };

    if (isScanEvent) this.unsettleScan(change);
    if (event === 'restart') this.restarts++;
    if (state.asleep) this.parks++;
    if (fellAsleep) this.darkAsleepAt = end + updateDelay(change.longest);
    if (isRunning(state)) this.clockedSinceReset = true;
    const showing = isRunning(state) && state.on;
    this.stalled = !showing && (isScanEvent || !wasRegular);
    this.followLatch(change);
    this.chooseMode(change);
  }

  private progressAt(edge: number): Progress {
    if (this.stalled) return 'stalled';
    return edge < this.scanDeadline ? 'settling' : 'regular';
  }

  private latchAt(edge: number): Latch {
    if (!this.clockedSinceReset) return 'unclocked';
    if (this.darkAt === Infinity) return 'lit';
    return edge < this.darkAt ? 'clearing' : 'dark';
  }

  private unsettleScan({ end, longest }: Change): void {
    this.longest = longest;
    this.scanDeadline = Math.max(this.scanDeadline, end + scanDelay(longest));
    this.events++;
  }

  /** Only a running scan loads the latch: with the picture while the display is on, and with dark lines while it is off. */
  private followLatch(change: Change): void {
    const { on } = this.state;
    const running = isRunning(this.state);
    switch (this.latchAt(change.edge)) {
      case 'unclocked':
        return;
      case 'lit':
        if (running && !on) this.startClearing(change);
        return;
      case 'clearing':
        if (on || !running) this.darkAt = Infinity;
        else if (change.isScanEvent) this.startClearing(change);
        return;
      case 'dark':
        if (on) this.darkAt = Infinity;
    }
  }

  /** A scan that restarts need not load a dark line until it is regular again. */
  private startClearing({ edge, executionClocks, isScanEvent }: Change): void {
    this.darkAt = Math.max(this.deadline(edge, executionClocks), isScanEvent ? this.scanDeadline : 0);
  }

  private chooseMode(change: Change): void {
    const { state } = this;
    if (this.lost || state.outputsUnknown) this.mode = 'open';
    else if (state.asleep && state.darkAsleep) this.enter('dark', this.darkAsleepAt);
    else if (state.asleep) this.park(change);
    else if (this.darkAt !== Infinity) this.enter('dark', this.darkAt);
    else if (state.clocked) this.enter('scanning', this.scanDeadline);
    else this.hold(change);
  }

  private park({ edge, end, isScanEvent, longest }: Change): void {
    // A scan event before the outputs have parked may lengthen the line that they are waiting out.
    const delayed = isScanEvent && edge < this.from;
    if (this.mode !== 'parked' || delayed) this.enter('parked', end + longest.line);
  }

  private hold({ end, isScanEvent, longest }: Change): void {
    if (this.mode !== 'held' || isScanEvent) this.enter('held', end + 2 * longest.line);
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
