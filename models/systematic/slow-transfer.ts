/** Rewrites a transfer as raw serial bits or single pin changes, so that the host can stand still inside it. */
import { isParallel, type ParallelBus, type SerialBus } from '../bus/spec.js';
import { range } from '../format.js';
import { E, RS, RW } from '../pins.js';
import type { Step } from '../steps.js';
import type { Operator } from './operator.js';

/** Steps to be played in order. The host may stand still between any two pieces. */
export type Pieces = Step[][];

type Write = Extract<Step, { op: 'cmd' | 'data' }>;

/** The steps that bring the inputs in `mask` to their levels in `word`. */
export function pins({ bench }: Operator, mask: number, word: number): Step[] {
  return bench.chip.inputs
    .filter((pin) => pin.mask & mask)
    .map((pin) => ({ op: 'pin', name: pin.name, level: pin.mask & word ? 1 : 0 }));
}

function restOf({ bench }: Operator, mask: number): number {
  return bench.chip.inputs.reduce((word, pin) => (pin.rest ? word | (pin.mask & mask) : word), 0);
}

/** A config may tie a pin of the bus, which then cannot be moved. */
export function movesPins(op: Operator): boolean {
  const { chip, bus, straps } = op.bench;
  return !chip.inputs.some(({ name, mask }) => mask & (RS | RW | E | bus.selectMask) && name in straps);
}

/** A `pin` step does not wait for the chip, so this waits out any transfer but a Clear or a Home. */
const ready = ({ tables }: Operator): Step => ({ op: 'clocks', count: tables.busyClocks + 4 });

/**
 * One strobe for each of `values`, which is undefined for a read. A piece ends with the strobe about to come, with it
 * active, with it over, and between two strobes with the chip deselected.
 */
function strobes(op: Operator, bus: ParallelBus, data: boolean, values: readonly (number | undefined)[]): Pieces {
  const read = values[0] === undefined;
  const strobe = bus.kind === '8080' && !read ? RW : E;
  const active = bus.kind === '6800' ? strobe : 0;
  const lines = bus.kind === '6800' ? RS | RW : RS;
  const drive = (value: number): Step[] =>
    range(bus.width).map((bit) => ({ op: 'pin', name: `db${8 - bus.width + bit}`, level: (value >> bit) & 1 ? 1 : 0 }));
  return values.flatMap((value) => [
    [ready(op), ...pins(op, lines, (data ? RS : 0) | (read ? RW : 0)), ...pins(op, bus.selectMask, bus.selectValue)],
    // A write's data comes only once the strobe has been held, so a clone that took it earlier fails.
    pins(op, strobe, active),
    [...(value === undefined ? [] : drive(value)), ...pins(op, strobe, ~active)],
    [...pins(op, bus.selectMask, ~bus.selectValue), ...pins(op, lines, restOf(op, lines)), ready(op)],
  ]);
}

/** The first byte read, or the status. */
export function slowRead(op: Operator, bus: ParallelBus, data: boolean): Pieces {
  return strobes(op, bus, data, new Array(8 / bus.width).fill(undefined));
}

const bitsOf = (byte: number): string => byte.toString(2).padStart(8, '0');
const raw = (bits: string): Step[] => [{ op: 'bits', bits }];

/**
 * The S6A0074's serial clock has a longest period, of 20 us, so it stops only between two bytes. On the other serial
 * buses it may stop after any bit.
 */
function serialBits(op: Operator, bus: SerialBus, { op: kind, bytes }: Write): Pieces {
  const data = kind === 'data';
  if (bus.kind === 'framed') {
    const padded = (byte: number): string => [...bitsOf(byte)].reverse().join('').replace(/..../g, '$&0000');
    return bytes.map((byte, at) => raw(`${at === 0 ? `111110${Number(data)}0` : ''}${padded(byte)}`));
  }
  const sent = data && bus.dataLength ? [...bus.dataLength.announce(bytes.length), ...bytes] : bytes;
  const pieces = [...sent.map(bitsOf).join('')].map(raw);
  if (bus.dataLength) return pieces;
  pieces[0].unshift(...pins(op, RS, data ? RS : 0));
  pieces[pieces.length - 1].push(...pins(op, RS, restOf(op, RS)));
  return pieces;
}

/** On a serial bus the host must be holding the chip selected. On a parallel one it drives DB from then on, and cannot read. */
export function slowWrite(op: Operator, step: Write): Pieces {
  const { bus } = op.bench;
  if (!isParallel(bus)) return serialBits(op, bus, step);
  op.drivesDb = true;
  const values = bus.width === 8 ? step.bytes : step.bytes.flatMap((byte) => [byte >> 4, byte & 0x0f]);
  return strobes(op, bus, step.op === 'data', values);
}
