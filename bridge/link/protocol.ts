/** The messages between the bridge and the shim. docs/protocol.md describes them, and hdl/shim/session.h is the other end. */
import { decode, encode } from '@msgpack/msgpack';
import { ToolError } from '../base/errors.js';
import type { DesignError } from '../scoreboard/design-errors.js';
import type { Window } from '../stimulus/timeline.js';

export const PROTOCOL_VERSION = 1;

/** The top two bits of a record's word. */
export const Kind = { seen: 0, fresh: 1, bus: 2, clock: 3 } as const;
/** How many states of COM and SEG the two ends remember by number. */
export const REMEMBERED = 4096;

/** The output changes up to a time. A long window is answered in several parts. */
export interface Reply {
  readonly records: Uint8Array;
  readonly until: number;
  /** The design ended the simulation at `until`. */
  readonly finished: boolean;
  /** What the design reported up to `until`. It comes in the simulator's output, and not in the message. */
  readonly errors?: readonly DesignError[];
}

/** How many marks of errors the shim has printed before its next reply. */
export interface Marks {
  readonly marks: number;
}

export interface Setup {
  /** Half periods in picoseconds: the chip clock's two, and one for each further clock. */
  readonly halves: readonly number[];
  /** For the random initial state of a two-state simulator. */
  readonly seed: number;
}

export function encodeSetup({ halves, seed }: Setup): Uint8Array {
  return encode(['setup', PROTOCOL_VERSION, seed, halves]);
}

export function encodeWindow({ until, events }: Window): Uint8Array {
  return encode(['run', until, events], { initialBufferSize: events.length + 32 });
}

/** Asks for a copy of the process to take the next `setup`, and asks that copy to end. */
export const FORK = encode(['fork']);
export const END = encode(['end']);

export function garbled(what: string): ToolError {
  return new ToolError(`the simulator's shim sent ${what}. Delete comseg's cache folder and run again`);
}

function fields(message: Uint8Array): unknown[] {
  let decoded: unknown;
  try {
    decoded = decode(message, { maxArrayLength: 16, maxMapLength: 0, maxStrLength: 64, maxExtLength: 0 });
  } catch {
    throw garbled('a message that is not valid msgpack');
  }
  if (!Array.isArray(decoded)) throw garbled('a message that is not an array');
  return decoded;
}

export function checkHello(message: Uint8Array): void {
  const [type, version] = fields(message);
  if (type !== 'hello') throw garbled('no greeting');
  if (version !== PROTOCOL_VERSION) throw garbled(`a protocol version other than ${PROTOCOL_VERSION}`);
}

export function decodeReply(message: Uint8Array): Reply | Marks {
  const [type, ...rest] = fields(message);
  if (type === 'marks' && Number.isSafeInteger(rest[0])) return { marks: rest[0] as number };
  const [until, records] = rest;
  const known = type === 'done' || type === 'finished';
  if (!known || !Number.isSafeInteger(until) || !(records instanceof Uint8Array)) throw garbled('a malformed reply');
  return { records, until: until as number, finished: type === 'finished' };
}
