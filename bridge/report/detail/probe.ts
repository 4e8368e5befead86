import type { Drive } from '../../../models/bus/drive.js';
import type { Chip, DecodedTransfer, Model } from '../../../models/chip.js';
import type { Outcome } from '../../scoreboard/outcome.js';
import type { Probe, Span } from '../../scoreboard/probe.js';
import { BusChanges } from '../waves/changes.js';
import { focusOf, isOnBus } from '../waves/signals.js';
import { busDiagram } from './bus.js';
import type { Detail } from './detail.js';
import { PanelHistory } from './panel.js';

/** The changes of the bus that are kept on each side of its first fault. */
const KEPT = 128;

/** Gathers what the HTML page shows of a failure, in one pass and in bounded memory. */
export class DetailProbe implements Probe {
  private readonly panel: PanelHistory;
  private readonly changes = new BusChanges();
  private model: Model | undefined;
  /** The length of the queue at which to stop, once there has been a fault, and the time when it did. */
  private enough = Infinity;
  private stopped: number | undefined;

  constructor(private readonly chip: Chip) {
    this.panel = new PanelHistory(chip);
  }

  start(model: Model): void {
    this.model = model;
  }

  inputs(pins: number, time: number, drive: Drive): void {
    this.listening(time)?.inputs(pins, time, drive);
  }

  bus(time: number, value: number, driven: number, unknown: number): void {
    this.listening(time)?.bus(time, value, driven, unknown);
  }

  transfer(transfer: DecodedTransfer): void {
    this.listening(transfer.time)?.transfer(transfer);
  }

  busFault(time: number): void {
    this.enough = Math.min(this.enough, this.changes.queue.length + KEPT);
    this.listening(time)?.busFault(time);
  }

  span(span: Span): void {
    this.listening(span.time)?.span(span);
    if (this.model) this.panel.span(span, this.model);
  }

  /** Nothing, unless the outcome has a mismatch on the pins. */
  detail({ mismatches, time }: Pick<Outcome, 'mismatches' | 'time'>): Detail | undefined {
    const [mismatch] = mismatches;
    if (!mismatch) return undefined;
    if (!isOnBus(mismatch)) return this.panel.detail(focusOf(this.chip, mismatch));
    if (this.enough === Infinity) return undefined;
    return { diagram: busDiagram(this.chip, this.changes.queue, mismatch.time, this.stopped ?? time) };
  }

  private listening(time: number): BusChanges | undefined {
    const { changes } = this;
    const { length } = changes.queue;
    if (length >= this.enough) this.stopped ??= time;
    if (this.enough === Infinity && length > 8 * KEPT) {
      // Each signal's last old value stays, as the one that it starts from.
      const cut = changes.queue[length - KEPT].time;
      const latest = new Map(changes.take(cut).map((change) => [change.of, change]));
      changes.queue.unshift(...[...latest.values()].map((change) => ({ ...change, time: cut })));
    }
    return this.stopped === undefined ? changes : undefined;
  }
}
