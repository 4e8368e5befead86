/**
 * Watches the pairing of nibbles on a 4-bit bus.
 *
 * After a stray or missing strobe the chip makes bytes out of halves of two, and the model warns of what those bytes do.
 * The slip itself shows only later, so such warnings are held until the pairing is seen to be right, and are dropped if
 * it is not. That leaves one fault with one warning.
 */
import type { Chip } from '../../models/chip.js';
import { RS } from '../../models/pins.js';
import { US } from '../../models/wait.js';
import { formatTime } from '../base/units.js';

export type Warn = (time: number, rule: string, message: string, cause?: string) => void;

class Strobe {
  /** When it ended. */
  time = -Infinity;
  read = false;
  data = false;
}

interface Held {
  readonly warning: Parameters<Warn>;
  /** The number of the strobe that raised it. */
  readonly strobe: number;
  /** No slip can explain it. */
  sure: boolean;
}

const SLIP = 'nibble-order';
/** The rules that a wrongly paired byte can break. */
const FOLLOWS_SLIP = new Set(['busy', 'ac-wrap', 'address-range', 'undefined-code']);
const MOST_HELD = 1000;
/** A trace may end in mid-byte by chance. The host has stopped there only if it pauses this long, and longer than usual. */
const LEAST_STOP = 37 * US;
/** The same, while no byte has shown what is usual. */
const FIRST_STOP = 10_000 * US;
/** Initialising by instruction starts with this nibble, this many times. */
const INITIALISING = { nibble: 3, times: 3 };

export class NibbleWatch {
  /** When the model last found the chip busy, whether or not that warning stands. */
  busyAt = -Infinity;
  private held: Held[] = [];
  private strobes = 0;
  private last: Strobe | undefined;
  /** Two objects take turns, since a trace may have millions of strobes. */
  private spare = new Strobe();
  private midByte = false;
  private narrow = false;
  private slipped = false;
  private threes = 0;
  /** The present byte began where one surely does. */
  private beganInStep = false;
  /** The pause before the present byte, and that within the byte before it. */
  private pauseBefore = 0;
  private pauseWithinLast = 0;
  private pauseWithin = 0;
  /** The shortest pause within a byte that was written, and within one that was read. */
  private readonly usual = { write: Infinity, read: Infinity };
  private readonly initialises: boolean;

  constructor(
    private readonly chip: Chip,
    private readonly warn: Warn,
  ) {
    this.initialises = chip.buses.some((bus) => 'entry' in bus);
  }

  /**
   * A strobe ends, with these pins until now. It comes before the model takes it, and `narrow` says whether the chip
   * takes it for half a byte.
   */
  strobe(time: number, read: boolean, pins: number, narrow: boolean): void {
    const { last, spare: strobe } = this;
    this.spare = last ?? new Strobe();
    strobe.time = time;
    strobe.read = read;
    strobe.data = (pins & RS) !== 0;
    this.strobes++;
    this.last = strobe;
    this.narrow = narrow;
    const second = narrow && this.midByte;
    this.midByte = narrow && !second;
    if (last && second) this.secondNibble(last, strobe, time - last.time);
    else if (last && narrow) this.firstNibble(last, strobe, time - last.time);

    const three = this.initialises && !strobe.read && !strobe.data && ((pins >> 4) & 0xf) === INITIALISING.nibble;
    this.threes = three ? this.threes + 1 : 0;
    if (this.threes === INITIALISING.times) this.initialised();
    if (!three) this.release(this.held.length > MOST_HELD);
  }

  /** Takes a warning of the model. */
  readonly fromModel: Warn = (...warning) => {
    const [time, rule, message] = warning;
    if (rule === 'busy') this.busyAt = time;
    if (rule === SLIP && this.chip.hostOnly) this.slip(time, message);
    else if (rule === SLIP) this.slipForGood(warning);
    else if (!FOLLOWS_SLIP.has(rule) || !this.last) this.warn(...warning);
    else if (rule === 'busy' && this.pausesAreSwapped) {
      const pauses = `${formatTime(this.pauseWithinLast)} within a byte and ${formatTime(this.pauseBefore)} after it`;
      this.slip(time, `the host paused for ${pauses}, so the nibbles are out of step`);
    } else if (!this.slipped) {
      const sure = !this.narrow || (rule === 'busy' && this.beganInStep);
      this.held.push({ warning, strobe: this.strobes, sure });
    }
  };

  /** The chip is reset, which drops half a byte. */
  reset(): void {
    this.release(true);
    this.last = undefined;
    this.midByte = this.slipped = false;
    this.threes = 0;
  }

  finish(time: number): void {
    const { last } = this;
    if (last && this.midByte) {
      const usual = this.usual[last.read ? 'read' : 'write'];
      const pause = time - last.time;
      if (pause > (usual === Infinity ? FIRST_STOP : Math.max(LEAST_STOP, 2 * usual))) {
        this.slip(last.time, `half a byte was sent, and no second nibble came in the ${formatTime(pause)} to the end`);
      }
    }
    this.release(true);
  }

  /** The wait that belongs between two bytes fell within one. */
  private get pausesAreSwapped(): boolean {
    const { pauseWithinLast } = this;
    return this.narrow && pauseWithinLast > 2 * this.pauseBefore && pauseWithinLast > 2 * this.usual.write;
  }

  private firstNibble(last: Strobe, strobe: Strobe, pause: number): void {
    this.pauseBefore = pause;
    this.pauseWithinLast = this.pauseWithin;
    this.pauseWithin = 0;
    this.beganInStep = last.data !== strobe.data || last.read !== strobe.read;
    if (this.beganInStep) this.inStep();
  }

  private secondNibble(first: Strobe, second: Strobe, pause: number): void {
    // The model reports a byte that is half read and half written.
    if (first.read !== second.read) return;
    if (first.data !== second.data) {
      const message = `RS changed between the two nibbles of a byte, ${formatTime(pause)} apart, so they are out of step`;
      this.slip(second.time, message);
      return;
    }
    const kind = second.read ? 'read' : 'write';
    this.pauseWithin = pause;
    this.usual[kind] = Math.min(this.usual[kind], pause);
    if (2 * pause >= this.pauseBefore) return;
    this.beganInStep = true;
    this.inStep();
  }

  private inStep(): void {
    this.slipped = false;
    for (const held of this.held) held.sure = true;
  }

  private slip(time: number, message: string): void {
    if (this.slipped) return;
    this.slipped = true;
    this.held = this.held.filter(({ sure }) => sure);
    this.held.push({ warning: [time, SLIP, message], strobe: this.strobes, sure: true });
  }

  /** A model with a clone requires nothing more of it until reset, so its warning stands whatever follows. */
  private slipForGood(warning: Parameters<Warn>): void {
    this.slipped = true;
    this.held = this.held.filter(({ sure }) => sure);
    this.warn(...warning);
  }

  /**
   * The sequence works from any state. Its first nibble may complete a byte, and the strobe before it is often the
   * host's pins settling, so neither is held against the host.
   */
  private initialised(): void {
    const first = this.strobes - INITIALISING.times + 1;
    const excused = ({ warning: [, rule], strobe }: Held): boolean =>
      (rule === SLIP && strobe >= first) || (rule === 'ac-wrap' && strobe >= first - 1);
    this.held = this.held.filter((held) => !excused(held));
    this.pauseWithin = this.pauseWithinLast = 0;
    this.inStep();
  }

  private release(all: boolean): void {
    if (this.held.length === 0) return;
    for (const { warning, sure } of this.held) if (all || sure) this.warn(...warning);
    this.held = this.held.filter(({ sure }) => !all && !sure);
  }
}
