/** Enough edges for an uneven clock to show its mean. */
const MEASURED_EDGES = 64;

/** Measures the chip's clock, so that a time which the datasheet prints for one frequency can be scaled to it. */
export class ClockRate {
  /** In picoseconds. It is 0 until the clock has been seen to run. */
  period = 0;
  private since = 0;
  private edges = -1;
  private measured = false;

  /** The clock makes `count` edges, the first at `time`, `step` apart. */
  passed(time: number, step: number, count: number): void {
    if (!this.measured) this.period = 2 * step;
    if (this.edges < 0) this.since = time;
    this.edges += count;
    if (this.edges < MEASURED_EDGES) return;
    const last = time + (count - 1) * step;
    this.period = (2 * (last - this.since)) / this.edges;
    this.measured = true;
    this.since = last;
    this.edges = 0;
  }
}
