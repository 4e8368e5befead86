/** M may stand still for this many frames. */
const STILL_FRAMES = 4;
/** 32-line inversion, the slowest that any of the chips offers, can leave a line on one side for 32 frames. */
const UNEVEN_FRAMES = 33;

/** What is left of `ac-drive` or `n-line` once it is waived: M may do anything that leaves no DC on any line. */
export class DcBalance {
  private excess: number[] = [];
  private m = -1;
  private still = 0;

  restart(): void {
    this.excess = [];
    this.still = 0;
  }

  /** `line` was selected with this M for `count` edges. Returns what is wrong with that, if anything. */
  observe(line: number, m: number, count: number, lineEdges: number, lines: number): string | undefined {
    this.still = m === this.m ? this.still + count : count;
    this.m = m;
    this.excess[line] = (this.excess[line] ?? 0) + (m ? count : -count);
    const stuck = this.still > STILL_FRAMES * lines * lineEdges;
    if (!stuck && Math.abs(this.excess[line]) <= UNEVEN_FRAMES * lineEdges) return undefined;
    this.restart();
    return stuck
      ? `M has stayed at ${m} for over ${STILL_FRAMES} frames, so the glass sees DC`
      : `line ${line + 1} is nearly always selected with M = ${m}, so its dots see DC`;
  }
}
