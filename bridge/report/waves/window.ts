import type { Drive } from '../../../models/bus/drive.js';
import type { DecodedTransfer, Model } from '../../../models/chip.js';
import type { Step } from '../../../models/steps.js';
import type { Probe, Span } from '../../scoreboard/probe.js';
import { StepQueue } from '../model-state.js';
import { type WaveOptions, WaveWriter } from './writer.js';

const PART_EDGES = 65_536;

/** How much of a scenario a waveform holds. */
export interface Extent {
  /** What comes before this time is kept only if it takes no more than `mostBytes`. */
  readonly from: number;
  readonly mostBytes: number;
  readonly until: number;
}

/** Writes part of a scenario: from its start while the file stays modest, and otherwise only a window. */
export class WaveWindow implements Probe {
  /** Missing from when the file has grown too large until the window opens. */
  writer: WaveWriter | undefined;
  /** Where the file starts and ends. */
  from = 0;
  until = 0;
  private open: boolean;
  private model: Model | undefined;
  private pins = 0;
  private db: readonly [number, number, number] = [0, 0, 0];
  private lastTransfer: DecodedTransfer | undefined;
  private readonly steps = new StepQueue();
  private lastStep: Step | undefined;

  constructor(
    private readonly options: WaveOptions,
    private readonly extent: Extent,
  ) {
    this.writer = new WaveWriter(options);
    this.open = extent.from <= 0;
  }

  start(model: Model): void {
    this.model = model;
    this.writer?.start(model);
  }

  step(time: number, step: Step): void {
    this.steps.add(time, step);
  }

  inputs(pins: number, time: number, drive: Drive): void {
    this.beginSteps(time);
    this.pins = pins;
    if (time <= this.extent.until) this.writer?.inputs(pins, time, drive);
  }

  bus(time: number, value: number, driven: number, unknown: number): void {
    if (!this.open) this.db = [value, driven, unknown];
    if (time <= this.extent.until) this.writer?.bus(time, value, driven, unknown);
  }

  transfer(transfer: DecodedTransfer): void {
    this.lastTransfer = transfer;
    if (transfer.time <= this.extent.until) this.writer?.transfer(transfer);
  }

  busFault(time: number): void {
    if (time <= this.extent.until) this.writer?.busFault(time);
  }

  span(span: Span): void {
    const { time, step, count } = span;
    const edgesBefore = (limit: number): number => Math.min(count, Math.max(0, Math.ceil((limit - time) / step)));
    const early = this.open ? 0 : edgesBefore(this.extent.from);
    if (early > 0) this.writeEarly(span, early);
    const kept = edgesBefore(this.extent.until);
    if (kept <= early) return;
    this.open = true;
    // A window begins at an edge, and so holds only the edges after it.
    const skipped = this.writer ? early : early + 1;
    const writer = this.writer ?? this.reopen(time + early * step, span.edge + skipped);
    this.beginSteps(time + (kept - 1) * step);
    if (kept > skipped) writer.span(kept - skipped === count ? span : part(span, skipped, kept));
  }

  finish(time: number): void {
    this.until = Math.min(time, this.extent.until);
    this.beginSteps(this.until);
    this.writer?.finish(this.until);
  }

  private beginSteps(until: number): void {
    const { steps } = this;
    for (let next = steps.takeBefore(until); next; next = steps.takeBefore(until)) {
      this.lastStep = next.step;
      if (next.time <= this.extent.until) this.writer?.beginStep(next.time, next.step);
    }
  }

  /** A span can be any length, so the size is looked at every so many edges. */
  private writeEarly(span: Span, count: number): void {
    const { mostBytes } = this.extent;
    this.beginSteps(span.time + (count - 1) * span.step);
    for (let done = 0; done < count && this.writer; done += PART_EDGES) {
      this.writer.span(part(span, done, Math.min(done + PART_EDGES, count)));
      if (this.writer.file.bytes <= mostBytes) continue;
      this.writer.file.discard();
      this.writer = undefined;
    }
  }

  private reopen(time: number, edges: number): WaveWriter {
    const { options, model } = this;
    this.beginSteps(time);
    const writer = new WaveWriter({ ...options, header: { ...options.header, from: time } }, edges);
    if (model) {
      writer.start(model);
      writer.inputs(this.pins, time, model.drive);
    }
    writer.bus(time, ...this.db);
    if (this.lastTransfer) writer.transfer(this.lastTransfer);
    if (this.lastStep) writer.beginStep(time, this.lastStep);
    this.from = time;
    this.writer = writer;
    return writer;
  }
}

function part(span: Span, from: number, to: number): Span {
  return { ...span, edge: span.edge + from, time: span.time + from * span.step, count: to - from };
}
