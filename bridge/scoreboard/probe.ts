import type { Drive } from '../../models/bus/drive.js';
import type { DecodedTransfer, Model } from '../../models/chip.js';
import type { Expected } from './expected.js';
import type { Sample } from './sample.js';

/** A run of clock edges over which neither the device's COM and SEG nor the expectation changes. */
export interface Span {
  /** Edges before the span. The first of the span's own is therefore a rising one if this is even. */
  edge: number;
  count: number;
  /** The time of its first edge, and from each to the next. The pins are sampled just before each. */
  time: number;
  step: number;
  /** Missing where there is no device. The same object means the same pins. */
  sample: Sample | undefined;
  readonly expected: Expected;
  matched: boolean;
}

/**
 * Sees everything that the scoreboard does, in time order: waveforms and vectors are written from it.
 * A span comes at its first edge, so after the input changes of the half period that it describes.
 * The objects passed are reused.
 */
export interface Probe {
  start?(model: Model): void;
  /** The inputs have changed and the model has taken them, so `drive` is what DB must do from now on. */
  inputs?(pins: number, time: number, drive: Drive): void;
  /** What the device drives on DB has changed. */
  bus?(time: number, value: number, driven: number, unknown: number): void;
  span?(span: Span): void;
  transfer?(transfer: DecodedTransfer): void;
  /** DB was found wrong in the stretch that ends at `time`. */
  busFault?(time: number): void;
  finish?(time: number): void;
}

/** One probe that passes everything on to several. */
export function allProbes(probes: readonly (Probe | undefined)[]): Probe | undefined {
  const present = probes.filter((probe) => probe !== undefined);
  if (present.length < 2) return present[0];
  const each =
    <Args extends unknown[]>(call: (probe: Probe, ...args: Args) => void) =>
    (...args: Args): void => {
      for (const probe of present) call(probe, ...args);
    };
  return {
    start: each((probe, model) => probe.start?.(model)),
    inputs: each((probe, pins, time, drive) => probe.inputs?.(pins, time, drive)),
    bus: each((probe, time, value, driven, unknown) => probe.bus?.(time, value, driven, unknown)),
    span: each((probe, span) => probe.span?.(span)),
    transfer: each((probe, transfer) => probe.transfer?.(transfer)),
    busFault: each((probe, time) => probe.busFault?.(time)),
    finish: each((probe, time) => probe.finish?.(time)),
  };
}
