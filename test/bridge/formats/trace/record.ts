import { openTrace } from '../../../../bridge/formats/trace/open.js';
import type { Source } from '../../../../bridge/formats/trace/source.js';
import type { Trace, TraceEnd, TraceSignal } from '../../../../bridge/formats/trace/trace.js';

/** A file in memory, called `t`, that comes in chunks of the given size. */
export function memory(data: string | Uint8Array, chunkBytes = 1 << 16): Source {
  const bytes = Buffer.from(data);
  return {
    file: 't',
    size: bytes.length,
    async *chunks(start: number, end: number): AsyncGenerator<Buffer> {
      for (let at = start; at < end; at += chunkBytes) yield bytes.subarray(at, Math.min(at + chunkBytes, end));
    },
  };
}

export interface Recording {
  readonly trace: Trace;
  /** A line for each step, such as `20 e=1 db=01xz`. */
  readonly steps: string[];
  readonly end: TraceEnd;
}

/** Streams the signals that `pick` takes, and writes down what the listener hears. */
export async function record(
  from: string | Source,
  pick = (signal: TraceSignal): boolean => signal.logic,
): Promise<Recording> {
  const trace = await openTrace(from);
  const selected = trace.signals.filter(pick);
  const steps: string[] = [];
  let heard: string[] = [];
  const end = await trace.stream(selected, {
    change(slot, bits) {
      heard.push(`${selected[slot].path}=${Array.from(bits.toReversed(), (bit) => '01xz'[bit]).join('')}`);
    },
    recording: (on) => heard.push(on ? 'on' : 'off'),
    step(timePs) {
      steps.push([timePs, ...heard].join(' '));
      heard = [];
    },
  });
  return { trace, steps, end };
}
