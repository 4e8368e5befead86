import type { Forecast, ModelOptions } from '../chip.js';
import { atClock, MS, US, Wait } from '../wait.js';

/** HD44780U, Table 6 and Figure 10, at this clock. Clear Display has no printed time, and is given that of Return Home. */
export const HERTZ = 270_000;
export const SHORT = 37 * US;
export const LONG = 1.52 * MS;
const ADDRESS_DELAY = 4 * US;
/** Initializing by Internal Reset Circuit. */
export const POWER_ON = 10 * MS;
/** A real chip's oscillator may run as slowly as 190 kHz. */
const SLOWEST = HERTZ / 190_000;

type Warn = (rule: string, message: string, cause: string) => void;

/** When the HD44780 is busy, and whether the host has waited for it. */
export class Busy {
  private readonly poweringOn: Wait;
  private readonly running: Wait;
  /** Lost transfers count here too, so that a second fault shows while the first still loses them. */
  private readonly owed: Wait;
  /** Until then a status read shows AC as it was before the last data transfer. */
  addressMovesAt = -Infinity;
  /** From then even the slowest chip shows BF = 0 and the new AC. */
  certainAt = -Infinity;

  constructor(
    private readonly options: ModelOptions,
    private readonly warn: Warn,
  ) {
    this.poweringOn = new Wait(options.samplePeriod);
    this.running = new Wait(options.samplePeriod);
    this.owed = new Wait(options.samplePeriod);
  }

  /** When BF falls. */
  get until(): number {
    return Math.max(this.poweringOn.end, this.running.end);
  }

  /** What a data transfer takes. */
  get dataTimes(): Omit<Forecast, 'addresses'> {
    const busyFor = this.scaled(SHORT);
    return { busyFor, movesAfter: busyFor + this.scaled(ADDRESS_DELAY) };
  }

  powerOn(time: number): void {
    this.poweringOn.begin('power-on', time, POWER_ON);
    this.certainAt = time + POWER_ON * SLOWEST;
  }

  /** The host has read BF as 0. */
  ready(): void {
    for (const wait of [this.poweringOn, this.running, this.owed]) wait.cancel();
  }

  /** Judges a transfer whose first strobe ended at `began` and its last at `time`. Returns whether the chip takes it. */
  admit(name: string, printed: number, began: number, time: number): boolean {
    const { poweringOn, running, owed } = this;
    const tooSoon = poweringOn.isShort(began);
    const lost = tooSoon || running.isShort(began);
    if (tooSoon) this.warn('power-on-wait', `${poweringOn.describe(name, began)}, so it is lost`, poweringOn.after);
    if (owed.isShort(began))
      this.warn('busy', owed.describe(name, began) + (lost ? ', so it is lost' : ''), owed.after);

    const needed = this.scaled(printed);
    owed.begin(name, time, needed);
    if (lost) return false;
    running.begin(name, time, needed);
    this.addressMovesAt = -Infinity;
    this.certainAt = time + (needed + this.scaled(ADDRESS_DELAY)) * SLOWEST;
    return true;
  }

  /** The transfer that was just admitted moves AC only after BF has fallen. */
  delayAddress(): void {
    this.addressMovesAt = this.running.end + this.scaled(ADDRESS_DELAY);
  }

  private scaled(printed: number): number {
    return atClock(printed, HERTZ, this.options);
  }
}
