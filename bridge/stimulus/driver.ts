import { type Bus, NS } from '../../models/bus/spec.js';
import type { HostStyle } from '../../models/steps.js';
import type { Timeline } from './timeline.js';

/** What each timing style adds to every minimum time. */
const MARGIN: Readonly<Record<HostStyle['timing'], number>> = { tight: 0, normal: 50 * NS, slow: 730 * NS };

/** The pin wiggling of one kind of bus. A transaction is `begin`, some bytes, and `end`. */
export abstract class Driver<Spec extends Bus = Bus> {
  /** The strobes or serial bits that may still be sent, for `cut`. */
  budget = Infinity;
  /** The levels that the inputs return to between transactions. */
  rest: number;
  /** The transaction is a poll of the busy flag, so it does not wait for the chip. */
  polling = false;
  protected margin = MARGIN.normal;
  protected style: HostStyle;

  constructor(
    protected readonly bus: Spec,
    protected readonly line: Timeline,
    style: HostStyle,
  ) {
    this.rest = line.pins;
    this.style = style;
  }

  /** `select` is the level of the chip selects. `data` is undefined for raw bits, which have no start byte and leave RS alone. */
  abstract begin(data: boolean | undefined, read: boolean, select: number): void;
  abstract write(byte: number): void;
  abstract read(): void;
  /** One raw serial bit. */
  abstract bit(level: boolean): void;
  /** With `hold`, the chip stays selected. */
  abstract end(hold: boolean): void;

  /** Just after a write, sends some of the bytes from `from` by a quicker way if there is one. Returns how many. */
  hurry(_bytes: ArrayLike<number>, _from: number): number {
    return 0;
  }

  restyle(style: HostStyle): void {
    this.style = style;
    this.margin = MARGIN[style.timing];
  }

  /** A minimum time from the datasheet, with the margin, in picoseconds. */
  protected least(nanoseconds: number): number {
    return nanoseconds * NS + this.margin;
  }

  /** When the chip can take the next transfer. */
  protected readyAt(): number {
    const { line } = this;
    const { readyTime, readyEdge } = line.model;
    if (this.polling) return line.now;
    return readyEdge === 0 ? readyTime : Math.max(readyTime, line.timeOfEdge(readyEdge));
  }
}
