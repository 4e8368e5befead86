/** The records that a module of hdl/attach sends, read as the changes of a trace's signals. */
import type { Chip } from '../../../models/chip.js';
import { CS_N, CS2, E, RW, withBits } from '../../../models/pins.js';
import { BIT_X, type TraceListener, type TraceSignal } from '../../formats/trace/trace.js';
import {
  EXTERNAL_BIT,
  garbledBench,
  type ModuleSettings,
  OSCILLATOR_BIT,
  PANEL_FOLLOWS,
  RECORD_BYTES,
} from '../../link/bench-protocol.js';
import { wordsFor } from '../../pins/coding.js';

/** A port of the module, and its first bit among a record's words: the pins' word, and then the panel's. */
export interface LiveSignal extends TraceSignal {
  readonly at: number;
}

const LOW_NIBBLE = 0x0f;
const FIRST_PANEL_BIT = 32;

export function signalsOf(chip: Chip, { name: scope, pinBits, panelBits }: ModuleSettings): LiveSignal[] {
  const signal = (name: string, at: number, width = 1): LiveSignal => {
    const range = width > 1 ? { left: width - 1, right: 0 } : undefined;
    return { scope, name, path: `${scope}.${name}`, id: name, width, range, logic: true, at };
  };
  const host = [...chip.inputs.map(({ name, mask }) => signal(name, 31 - Math.clz32(mask))), signal('db', 0, 8)];
  if (panelBits === 0) return host;
  const [com, seg] = [chip.com.length * pinBits, chip.seg.length * pinBits];
  return [
    ...host,
    signal(chip.oscillator, OSCILLATOR_BIT),
    ...(chip.externalClock ? [signal(chip.externalClock, EXTERNAL_BIT)] : []),
    signal('com', FIRST_PANEL_BIT, com),
    signal('seg', FIRST_PANEL_BIT + com, seg),
    signal('m', FIRST_PANEL_BIT + com + seg),
  ];
}

/** What a bench has done with the pins so far, as masks of a record's word. */
export interface PinHistory {
  /** The pins that have been other than Z, and those that have been 0 or 1. */
  readonly connected: number;
  readonly known: number;
  /** The last known levels, and the pins whose level has changed. */
  readonly levels: number;
  readonly moved: number;
  readonly connectedM: boolean;
}

/** Plays records to a listener. One reader must see all of an instance's records, in order. */
export class RecordReader implements PinHistory {
  connected = 0;
  known = 0;
  levels = 0;
  moved = 0;
  connectedM = false;
  /** Of the last record. */
  time = -1;
  private readonly panelWords: number;
  /** As in a record: a bit of `unknown` is X if it is set in `value` too, and otherwise Z. */
  private readonly value: Int32Array;
  private readonly unknown: Int32Array;
  private readonly slots: { slot: number; at: number; mask: number; bits: Uint8Array }[];

  constructor(
    private readonly panelBits: number,
    selected: readonly TraceSignal[],
    private readonly listener: TraceListener,
  ) {
    this.panelWords = wordsFor(panelBits);
    this.value = new Int32Array(1 + this.panelWords).fill(-1);
    this.unknown = new Int32Array(1 + this.panelWords).fill(-1);
    this.slots = (selected as LiveSignal[]).map(({ at, width }, slot) => {
      const mask = at < FIRST_PANEL_BIT ? ((1 << width) - 1) << at : PANEL_FOLLOWS;
      return { slot, at, mask, bits: new Uint8Array(width).fill(BIT_X) };
    });
  }

  /** Plays these records, or only the first `most` of them. */
  play(records: Uint8Array, most = Infinity): void {
    const view = new DataView(records.buffer, records.byteOffset, records.length);
    for (let at = 0, count = 0; at < records.length && count < most; count++) {
      if (at + RECORD_BYTES > records.length) throw garbledBench('half a record');
      const time = view.getFloat64(at, true);
      if (!(time > this.time)) throw garbledBench('a record out of order');
      this.time = time;
      const value = view.getInt32(at + 8, true);
      const changed = this.takePins(value, view.getInt32(at + 12, true)) | (value & PANEL_FOLLOWS);
      at += RECORD_BYTES;
      if (value & PANEL_FOLLOWS) at = this.takePanel(view, at);
      for (const signal of this.slots) if (changed & signal.mask) this.tell(signal.slot, signal.at, signal.bits);
      this.listener.step(time);
    }
  }

  /** Returns the pins that have changed. */
  private takePins(givenValue: number, givenUnknown: number): number {
    this.moved |= (givenValue ^ this.levels) & ~givenUnknown & this.known;
    this.levels = (givenValue & ~givenUnknown) | (this.levels & givenUnknown);
    this.connected |= givenValue | ~givenUnknown;
    this.known |= ~givenUnknown;
    // A 4-bit host may leave the low pins at X or U, which is as good as unconnected. An unconnected select selects.
    const unused = LOW_NIBBLE & ~this.known;
    const selects = (CS_N | CS2) & ~this.connected;
    // A host that strobes E with R/W unconnected only writes.
    const writes = this.moved & E ? RW & ~this.connected : 0;
    const value = withBits(givenValue & ~unused, selects & CS2, true);
    const unknown = givenUnknown & ~selects & ~writes;
    const changed = ((value ^ this.value[0]) | (unknown ^ this.unknown[0])) & ~PANEL_FOLLOWS;
    this.value[0] = value;
    this.unknown[0] = unknown;
    return changed;
  }

  private takePanel(view: DataView, start: number): number {
    const { panelWords: words, value, unknown } = this;
    const end = start + 8 * words;
    if (end > view.byteLength) throw garbledBench('half a record');
    for (let word = 0; word < words; word++) {
      value[1 + word] = view.getInt32(start + 4 * word, true);
      unknown[1 + word] = view.getInt32(start + 4 * (words + word), true);
    }
    this.connectedM ||= ((value[words] | ~unknown[words]) >>> ((this.panelBits - 1) & 31)) % 2 === 1;
    return end;
  }

  private tell(slot: number, first: number, bits: Uint8Array): void {
    const { value, unknown, listener } = this;
    if (first < FIRST_PANEL_BIT && listener.binary) {
      const mask = (1 << bits.length) - 1;
      if (((unknown[0] >> first) & mask) === 0) {
        listener.binary(slot, (value[0] >> first) & mask, 0);
        return;
      }
    }
    for (let index = 0, bit = first; index < bits.length; index++, bit++) {
      const isUnknown = (unknown[bit >> 5] >> bit) & 1;
      // A trace's X is 10 and its Z is 11.
      bits[index] = (isUnknown << 1) | (((value[bit >> 5] >> bit) & 1) ^ isUnknown);
    }
    listener.change(slot, bits);
  }
}
