import type { Drive } from '../../models/bus/drive.js';
import type { DecodedTransfer, Model } from '../../models/chip.js';
import type { Step } from '../../models/steps.js';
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
  /** The host begins a step of its script. It runs ahead of the scoreboard, so this alone is told before its time. */
  step?(time: number, step: Step): void;
  finish?(time: number): void;
}

type Listener<Args extends unknown[]> = ((...args: Args) => void) | undefined;

/** A long trace makes millions of calls, so one that only a single probe wants goes straight to it. */
function joined<Args extends unknown[]>(listeners: readonly Listener<Args>[]): Listener<Args> {
  const present = listeners.filter((listener) => listener !== undefined);
  if (present.length < 2) return present[0];
  return (...args) => {
    for (const listener of present) listener(...args);
  };
}

/** One probe that passes everything on to several. */
export function allProbes(probes: readonly (Probe | undefined)[]): Probe | undefined {
  const present = probes.filter((probe) => probe !== undefined);
  if (present.length < 2) return present[0];
  return {
    start: joined(present.map((probe) => probe.start?.bind(probe))),
    inputs: joined(present.map((probe) => probe.inputs?.bind(probe))),
    bus: joined(present.map((probe) => probe.bus?.bind(probe))),
    span: joined(present.map((probe) => probe.span?.bind(probe))),
    transfer: joined(present.map((probe) => probe.transfer?.bind(probe))),
    busFault: joined(present.map((probe) => probe.busFault?.bind(probe))),
    step: joined(present.map((probe) => probe.step?.bind(probe))),
    finish: joined(present.map((probe) => probe.finish?.bind(probe))),
  };
}
