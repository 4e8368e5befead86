import { isatty } from 'node:tty';

const BAR_WIDTH = 24;
/** Milliseconds between redraws of the bar, and between plain lines. */
const REDRAW = 100;
const PLAIN_LINE = 10_000;
const ERASE_LINE = '\r\x1b[K';

interface Streams {
  say(text: string): void;
  complain(text: string): void;
}

/** The width of the terminal on standard error, if there is one that can redraw a line. */
function terminalWidth(): number | undefined {
  return isatty(2) && process.env.TERM !== 'dumb' ? process.stderr.columns || 80 : undefined;
}

/** A bar below the results on a terminal, and elsewhere a plain line now and then. */
export class Progress {
  private readonly width = terminalWidth();
  private bar = '';
  private shownAt = this.width === undefined ? performance.now() : -Infinity;

  constructor(private readonly output: Streams) {}

  /** `share` is from 0 to 1. */
  update(share: number, text: string): void {
    const { width } = this;
    const now = performance.now();
    const filled = Math.floor(Math.min(share, 1) * BAR_WIDTH);
    // A line that wrapped could not be erased.
    if (width !== undefined) this.bar = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${text}`.slice(0, width - 1);
    if (now - this.shownAt < (width === undefined ? PLAIN_LINE : REDRAW)) return;
    this.shownAt = now;
    if (width === undefined) this.output.say(`progress   ${text}`);
    else this.output.complain(ERASE_LINE + this.bar);
  }

  /** Prints above the bar. */
  say(text: string): void {
    if (this.bar) this.output.complain(ERASE_LINE);
    this.output.say(text);
    if (this.bar) this.output.complain(this.bar);
  }

  close(): void {
    if (this.bar) this.output.complain(ERASE_LINE);
    this.bar = '';
  }
}
