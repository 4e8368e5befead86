import type { Supply } from '../../models/lcd/voltages.js';
import type { Mismatch, Warning } from './findings.js';

/** How much was compared. Tallies add up over scenarios. */
export interface Tally {
  /** Chip clock edges. */
  edges: number;
  /** COM and SEG pin-edges while the display was on, and those of them that had a required value. */
  displayed: number;
  required: number;
  /** Edges at which the checker was locked onto a scan with the display on. */
  locked: number;
  /** Reads that had a required bit. */
  reads: number;
  /** Pin-edges, and stretches of DB, that differed. */
  differing: number;
  /** Where there were no COM and SEG pins to compare: the host's transfers that it judged. */
  judged?: number;
}

/** What the scoreboard found in one scenario. */
export interface Outcome {
  readonly tally: Tally;
  /** When it ended, in picoseconds. */
  readonly time: number;
  readonly mismatches: readonly Mismatch[];
  readonly warnings: readonly Warning[];
  /** Every difference was on a dot from the character ROM. */
  readonly onlyRom: boolean;
  readonly glass: readonly string[];
  /** Character chips: the visible lines as text, and as codes in hex. */
  readonly text?: readonly string[];
  readonly codes?: readonly string[];
  readonly reads: readonly string[];
  readonly covered: readonly string[];
  readonly supply: Supply;
}

export function emptyTally(): Tally {
  return { edges: 0, displayed: 0, required: 0, locked: 0, reads: 0, differing: 0 };
}

export function addTallies(tallies: readonly Tally[]): Tally {
  const sum = emptyTally();
  for (const tally of tallies)
    for (const key of Object.keys(sum) as Exclude<keyof Tally, 'judged'>[]) sum[key] += tally[key];
  return sum;
}

export function comparedShare({ required, displayed }: Tally): number {
  return displayed ? required / displayed : 0;
}

export const comparedNothing = ({ required, reads, judged = 0 }: Tally): boolean => required + reads + judged === 0;

/** A run with no mismatch still fails if it proved nothing. Says why, if so. */
export function emptyReason(tally: Tally): string | undefined {
  const { displayed, locked } = tally;
  if (displayed > 0 && locked === 0) {
    return 'the checker never locked onto the scan while the display was on. Start the oscillator, and wait at least 3 frames after turning the display on';
  }
  if (!comparedNothing(tally)) return undefined;
  return 'nothing was compared. Start with `reset`, then turn the display on and wait some frames, or read something back';
}

/** Whether another font would explain these failures: only ROM dots differ, and not just where the cursor is. */
export function pointsAtFont(failed: readonly Outcome[]): boolean {
  const plainGlyph = ({ rom, rule }: Mismatch): boolean => rom === true && rule !== 'cursor-shape' && rule !== 'blink';
  return failed.every(({ onlyRom }) => onlyRom) && failed.some(({ mismatches }) => mismatches.some(plainGlyph));
}
