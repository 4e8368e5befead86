/**
 * A recorded trace, whatever its format. `openTrace` (open.ts) reads the header, and `stream` then reads the changes
 * of the signals that the caller picks, in flat memory:
 *
 *     const trace = await openTrace('bus.vcd');
 *     const picked = trace.signals.filter((signal) => signal.name === 'db');
 *     const end = await trace.stream(picked, {
 *       change: (slot, bits) => { ... }, // picked[slot] took a value
 *       step: (timePs) => { ... },       // the values given so far hold from timePs on
 *     });
 *
 * Times are in picoseconds. They have a fraction under a femtosecond timescale, and are rounded past 2^53 (2.5 hours).
 * A fault in the file rejects with an InputError, perhaps after part of the trace has been delivered.
 */
export interface Trace {
  readonly format: 'vcd' | 'sigrok' | 'csv';
  /** In the file's order. */
  readonly signals: readonly TraceSignal[];
  /** The unit of the file's times: a VCD's `$timescale`, or a capture's sample period. */
  readonly timescalePs: number;
  /** Known for a logic analyser's capture, also after `sigrok-cli -O vcd`. No finer time can be judged. */
  readonly samplePeriodPs: number | undefined;
  /** The header's `$comment` texts, with each run of white space made one space. */
  readonly comments: readonly string[];
  /** What is odd about the header, each as `file: message`. */
  readonly warnings: readonly string[];
  /** Given for a VCD that is a file as it stands, which another thread can open at little cost. */
  readonly plainFile?: { readonly file: string; readonly size: number };
  /** Reads the whole trace. It may be called again, and leaves nothing open, even when the listener throws. */
  stream(selected: readonly TraceSignal[], listener: TraceListener): Promise<TraceEnd>;
}

export interface TraceSignal {
  /** Scope, name and bit index, with no range: `tb.dut.db`, or `tb.dut.db[3]` for one bit of a split bus. */
  readonly path: string;
  /** `tb.dut`, or empty at the top. */
  readonly scope: string;
  /** The leaf, with no range or bit index: `db`. An array's element keeps its subscript: `ram[2]`. */
  readonly name: string;
  readonly width: number;
  /** As declared, where it fits the width: `[7:0]` has left 7 and right 0. */
  readonly range?: { readonly left: number; readonly right: number };
  /** Which bit of the bus `name` this one-bit signal is. */
  readonly index?: number;
  /** Signals with the same id are one net under several names. */
  readonly id: string;
  /** False for reals, strings and analogue channels, which are listed but cannot be selected. */
  readonly logic: boolean;
}

/** The states of a bit. VHDL's L and H read as 0 and 1, and its U, W and - as X. */
export const BIT_0 = 0;
export const BIT_1 = 1;
export const BIT_X = 2;
export const BIT_Z = 3;

export interface TraceListener {
  /**
   * `selected[slot]` took a value. `bits` has a byte for each bit of its width, with the rightmost bit (`range.right`)
   * at index 0. The reader reuses the array, which holds until that signal's next change and must not be written.
   *
   * A signal is X until its first change. A VCD may repeat a value, or give several in one step: the last one stands.
   */
  change(slot: number, bits: Uint8Array): void;
  /**
   * A reader may call this in place of `change`, for a value that has only 0s and 1s. `word` has the 32 bits from bit
   * `offset` on, the rightmost lowest. A wider signal takes a call for each 32, from 0 up.
   */
  binary?(slot: number, word: number, offset: number): void;
  /** Ends a time step in which a selected signal changed. Each call has a later time than the one before. */
  step(timePs: number): void;
  /** `$dumpoff` (false) or `$dumpon` (true). After false, every selected signal changes to X in the same step. */
  recording?(on: boolean, timePs: number): void;
}

export interface TraceEnd {
  /** A VCD's last time stamp, or the end of a capture's last sample. */
  readonly timePs: number;
  /** The file stops in mid-line, so its last step may lack some of its changes. A warning says so. */
  readonly cutOff: boolean;
  /** What was odd after the header, each as `file:line: message`. */
  readonly warnings: readonly string[];
}

/** Streams the start of a trace, up to the first step after which `enough` is true. Returns the time that it reached. */
export async function streamUntil(
  trace: Trace,
  selected: readonly TraceSignal[],
  listener: TraceListener,
  enough: (timePs: number) => boolean,
): Promise<number> {
  const stop = { timePs: 0 };
  try {
    const end = await trace.stream(selected, {
      change: (slot, bits) => listener.change(slot, bits),
      recording: (on, timePs) => listener.recording?.(on, timePs),
      step(timePs) {
        listener.step(timePs);
        stop.timePs = timePs;
        if (enough(timePs)) throw stop;
      },
    });
    return end.timePs;
  } catch (error) {
    if (error === stop) return stop.timePs;
    throw error;
  }
}
