import type { Drive } from '../../../models/bus/drive.js';
import type { DecodedTransfer } from '../../../models/chip.js';
import type { VcdSignal } from '../../formats/vcd-writer.js';
import type { Span } from '../../scoreboard/probe.js';
import { dbState, expectedDb } from './levels.js';

/** The input word, DB as `dbState` gives it, whether DB is wrong (0 or 1), the last transfer in words, or a model's signal. */
export type Change = { readonly time: number } & (
  | { readonly of: 'inputs' | 'actual' | 'expected' | 'fault'; readonly value: number }
  | { readonly of: 'instruction'; readonly value: string }
  | { readonly of: 'model'; readonly signal: VcdSignal; readonly value: string }
);

/** Puts what a probe hears of the bus into time order. Some of it is told late, and read data is known before it is due. */
export class BusChanges {
  queue: Change[] = [];
  private drive: Drive | undefined;
  private lastExpected = -1;

  /** `now` is the time, and `edges` the count of clock edges, that the scoreboard has come to. */
  constructor(
    private now = 0,
    private edges = 0,
  ) {
    this.add({ time: now, of: 'actual', value: 0 });
    this.add({ time: now, of: 'instruction', value: '-' });
  }

  inputs(pins: number, time: number, drive: Drive): void {
    this.now = time;
    this.drive = drive;
    this.add({ time, of: 'inputs', value: pins });
    this.expect(drive);
  }

  bus(time: number, value: number, driven: number, unknown: number): void {
    this.now = time;
    this.add({ time, of: 'actual', value: dbState(value, driven, unknown) });
  }

  transfer({ time, text }: DecodedTransfer): void {
    this.add({ time: Math.max(time, this.now), of: 'instruction', value: text });
  }

  busFault(time: number): void {
    const { drive, now } = this;
    const began = drive?.required ? drive.fromTime : (drive?.releaseTime ?? 0);
    this.add({ time: began < time ? Math.max(began, now) : now, of: 'fault', value: 1 });
    this.add({ time, of: 'fault', value: 0 });
  }

  span({ edge, count, time, step }: Span): void {
    this.edges = edge + count;
    this.now = time + (count - 1) * step;
    if (this.drive?.required) this.expect(this.drive);
  }

  add(change: Change): void {
    const { queue } = this;
    let place = queue.length;
    for (; place > 0 && queue[place - 1].time > change.time; place--) queue[place] = queue[place - 1];
    queue[place] = change;
  }

  /** Removes and returns the changes up to and at `time`. */
  take(time: number): Change[] {
    const { queue } = this;
    let count = 0;
    while (count < queue.length && queue[count].time <= time) count++;
    return queue.splice(0, count);
  }

  private expect(drive: Drive): void {
    const { now } = this;
    const value = expectedDb(drive, drive.requiredAt(this.edges));
    if (value === this.lastExpected) return;
    this.lastExpected = value;
    // A read that ends within tD never has its data required.
    if ((this.queue.at(-1)?.time ?? 0) > now)
      this.queue = this.queue.filter(({ of, time }) => of !== 'expected' || time <= now);
    const due = drive.required ? Math.max(drive.fromTime, now) : now;
    if (due > now) this.add({ time: now, of: 'expected', value: expectedDb(drive, 0) });
    this.add({ time: due, of: 'expected', value });
  }
}
