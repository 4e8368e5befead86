import type { Trace, TraceListener, TraceSignal } from './trace.js';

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
