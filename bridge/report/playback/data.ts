/** What the page's viewer steps through. It is plain JSON, and the browser's script shares these types. */

/** A time at which the viewer can stop. Everything in it is exact for that time. */
export interface Moment {
  /** In picoseconds. */
  readonly time: number;
  /** What has just happened. A `frame` is one over which the glass changed. */
  readonly event: 'start' | 'reset' | 'step' | 'transfer' | 'frame' | 'mismatch' | 'end';
  /** How many transfers there have been. */
  readonly transfers: number;
  /** The running step's place in `Playback.script`. */
  readonly line?: number;
  /** In the order of `Playback.registers`, with null where the model does not know one. */
  readonly values: readonly (number | null)[];
  readonly busy: boolean;
  /** What is asked of COM and SEG, such as `dark` or `frame 2, line 9, M=1`. */
  readonly scan: string;
  /** Some pin has differed since the moment before. */
  readonly wrong: boolean;
  /**
   * Pictures, each with a place in `Playback.rows` for every COM pin. `expected` is the model's, as it will be once every
   * change has shown: `#` lit, `.` dark and `?` unknown. `actual` is decoded from the design's pins, if there are any,
   * with `x` for no valid level. `faults` has `!` on the dots that the checker found wrong, and is empty in a right row.
   */
  readonly expected: readonly number[];
  readonly actual?: readonly number[];
  readonly faults?: readonly number[];
}

export interface Transfer {
  /** Counted from 1. Where numbers are skipped, a long run's transfers were left out. */
  readonly number: number;
  readonly time: number;
  readonly kind: 'cmd' | 'data' | 'read' | 'status';
  /** Two hex digits. */
  readonly byte: string;
  /** An instruction in words, or the character that a data byte stands for. */
  readonly text: string;
  readonly line?: number;
}

export interface ScriptLine {
  /** The file's name, or empty for steps that come from no file. */
  readonly file: string;
  /** Counted from 1. Where numbers are skipped, a long script's lines were left out. */
  readonly number: number;
  readonly text: string;
}

export interface Finding {
  readonly time: number;
  readonly kind: 'mismatch' | 'warning';
  readonly text: string;
}

export const PLAYBACK_VERSION = 1;

export interface Playback {
  readonly version: number;
  readonly com: readonly string[];
  readonly seg: readonly string[];
  readonly registers: readonly { readonly name: string; readonly bits: number; readonly words?: readonly string[] }[];
  readonly rows: readonly string[];
  readonly moments: readonly Moment[];
  readonly transfers: readonly Transfer[];
  readonly script: readonly ScriptLine[];
  readonly findings: readonly Finding[];
  /** Some moments of a long run were left out. */
  readonly thinned: boolean;
}
