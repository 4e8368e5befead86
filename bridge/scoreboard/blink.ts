/** The bounds of a blink phase, and a frame, all in edges. */
export interface BlinkBounds {
  readonly min: number;
  readonly max: number;
  readonly frame: number;
}

/**
 * Follows one blink of a clone (rule `blink`). A flip is seen only on the rows that blink, so each flip, and so each
 * phase's length, is known as an interval. A phase fails only if no length in its interval would do.
 */
export class BlinkLock {
  /** The phase last seen, or -1. */
  phase = -1;
  /** A phase has just been seen from start to end. */
  completed = false;
  private lastSeen = 0;
  private startEarliest = -Infinity;
  private startLatest = 0;
  /** What each of the two phases has lasted so far. */
  private shortest = [Infinity, Infinity];
  private longest = [0, 0];

  /** The phase is free again. */
  restart(): void {
    this.phase = -1;
    this.shortest = [Infinity, Infinity];
    this.longest = [0, 0];
  }

  /** The pins show `phase` for `count` edges from `edge`. Returns what is wrong with that, if anything. */
  observe(phase: number, edge: number, count: number, bounds: BlinkBounds): string | undefined {
    // A gap as long as a phase could hide two flips.
    if (this.phase < 0 || edge - this.lastSeen >= bounds.min) this.begin(phase, -Infinity, edge);
    let fault = phase === this.phase ? undefined : this.flip(phase, edge, bounds);
    this.lastSeen = edge + count;
    const lasted = this.lastSeen - this.startLatest;
    // A clone that counts clocks but latches by frame is steady only to within a frame.
    if (lasted > bounds.max) fault = `a blink phase has lasted over ${frames(bounds.max, bounds)}, the most allowed`;
    else if (lasted > this.shortest[phase] + bounds.frame) fault = unsteady(lasted, this.shortest[phase], bounds);
    if (fault) this.restart();
    return fault;
  }

  private flip(phase: number, edge: number, bounds: BlinkBounds): string | undefined {
    const old = this.phase;
    const atLeast = this.lastSeen - this.startLatest;
    const atMost = edge - this.startEarliest;
    this.begin(phase, this.lastSeen, edge);
    if (atMost < bounds.min) {
      return `a blink phase lasted ${frames(atMost, bounds)} or less; the least allowed is ${frames(bounds.min, bounds)}`;
    }
    if (atMost + bounds.frame < this.longest[old]) return unsteady(atMost, this.longest[old], bounds);
    this.shortest[old] = Math.min(this.shortest[old], atMost);
    this.longest[old] = Math.max(this.longest[old], atLeast);
    this.completed = atMost !== Infinity;
    return undefined;
  }

  private begin(phase: number, earliest: number, latest: number): void {
    this.phase = phase;
    this.startEarliest = earliest;
    this.startLatest = latest;
  }
}

function frames(edges: number, { frame }: BlinkBounds): string {
  return `${Number((edges / frame).toFixed(1))} frames (${Math.round(edges / 2)} clocks)`;
}

function unsteady(now: number, before: number, bounds: BlinkBounds): string {
  return `the blink is not steady: a phase of ${frames(now, bounds)} follows one of ${frames(before, bounds)}`;
}
