/** The steps of a script, whether a user wrote them or a chip's traffic made them. */

/** A place in a user's file. Lines count from 1. */
export interface Where {
  readonly file: string;
  readonly line?: number;
}

/** How the host behaves. Each is changed by a `host` step. */
export const HOST_OPTIONS = {
  /** The level at which the serial clock rests. */
  idle: ['low', 'high'],
  /** Whether the chip is deselected after each step, after each strobe or serial byte, or not at all. */
  select: ['step', 'each', 'hold'],
  /** How much the host adds to the datasheet's minimum times. */
  timing: ['normal', 'tight', 'slow'],
  /** Whether the host waits out execution times or polls the busy flag. */
  busy: ['wait', 'poll'],
} as const;

export type HostStyle = { -readonly [Option in keyof typeof HOST_OPTIONS]: (typeof HOST_OPTIONS)[Option][number] };

/** A step that moves bytes. `repeats[i]`, where given, is how often `bytes[i]` is sent. */
export type TransferStep =
  | { readonly op: 'cmd' | 'data'; readonly bytes: readonly number[]; readonly repeats?: readonly number[] }
  | { readonly op: 'text'; readonly text: string }
  | { readonly op: 'read'; readonly count: number }
  | { readonly op: 'status' }
  | { readonly op: 'bits'; readonly bits: string };

/** One line of a script. docs/scripts.md describes each. */
export type Step = { readonly where?: Where } & (
  | TransferStep
  | { readonly op: 'reset' }
  | { readonly op: 'wait'; readonly picoseconds: number }
  | { readonly op: 'clocks' | 'frames'; readonly count: number }
  | { readonly op: 'phase'; readonly clock: number; readonly period: number }
  | { readonly op: 'pin'; readonly name: string; readonly level: 0 | 1 }
  | { readonly op: 'clock'; readonly source: 'internal' | 'external' }
  | { readonly op: 'deselected'; readonly step: TransferStep }
  | { readonly op: 'cut'; readonly count: number; readonly step: TransferStep }
  | { readonly op: 'host'; readonly style: Partial<HostStyle> }
  | { readonly op: 'image'; readonly file: string }
  | { readonly op: 'repeat'; readonly count: number; readonly steps: readonly Step[] }
);
