/** The messages of a user's own bench. docs/bench-protocol.md describes them, and hdl/shim/attach.cpp is the other end. */
import { decode, encode } from '@msgpack/msgpack';
import type { Forecast } from '../../models/chip.js';
import { ToolError } from '../base/errors.js';

export const BENCH_PROTOCOL_VERSION = 1;

/** A record's word has DB in its low byte, and the control pins where the input word has them. */
export const FIRST_CONTROL_BIT = 16;
export const OSCILLATOR_BIT = 28;
export const EXTERNAL_BIT = 29;
/** A record is the time as a double, the word, and its mask of X and Z. With this bit set, COM, SEG and M follow. */
export const RECORD_BYTES = 16;
export const PANEL_FOLLOWS = 1 << 31;

/** A module's path in the bench, and its parameters. */
export interface ModuleSettings {
  readonly name: string;
  readonly chip: string;
  readonly glass: string;
  readonly config: string;
  readonly vdd: number;
  readonly hertz: number;
  readonly pinBits: number;
  /** The bits of COM, SEG and M together; 0 unless it is a monitor. */
  readonly panelBits: number;
}

/** Instances count from 1, in the order that they were opened. */
export type BenchMessage =
  | { readonly type: 'attach'; readonly version: number }
  | { readonly type: 'open'; readonly settings: ModuleSettings }
  | { readonly type: 'pins' | 'read'; readonly instance: number; readonly records: Uint8Array }
  | { readonly type: 'line'; readonly instance: number; readonly time: number; readonly line: number }
  | {
      readonly type: 'expect';
      readonly instance: number;
      readonly time: number;
      readonly line: number;
      readonly text: string;
    }
  | { readonly type: 'time'; readonly time: number }
  | { readonly type: 'refuse'; readonly message: string }
  | { readonly type: 'end'; readonly time: number; readonly how: string; readonly detail: number };

/** A pattern of the control pins. `delay` is from the start of a read to its data. */
export interface Strobe {
  readonly kind: 'read' | 'write' | 'serial';
  readonly mask: number;
  readonly value: number;
  readonly delay: number;
}

/** What the chip puts on DB in the read that has just begun. */
export interface Answer {
  readonly pins: number;
  /** This strobe's value, and on four bits perhaps the next one's. */
  readonly values: readonly number[];
  /** When the busy flag in the first value falls, or 0. */
  readonly readyAt: number;
  /** Until this time the shim may answer like reads itself, so long as the host does nothing else. */
  readonly repeatsUntil: number;
  readonly forecast?: Forecast;
}

const STROBE_KINDS = { read: 1, write: 2, serial: 3 } as const;
const NO_FORECAST: Forecast = { busyFor: 0, movesAfter: 0, addresses: [] };
const CORE = /\.core$/;

export function garbledBench(what: string): ToolError {
  return new ToolError(`the bench's shim sent ${what}. Build the bench again with this version of comseg`);
}

/** Takes a message's fields in turn, and refuses one of the wrong kind. */
class Fields {
  private readonly items: unknown[];

  constructor(message: Uint8Array) {
    let decoded: unknown;
    try {
      decoded = decode(message, { maxArrayLength: 16, maxMapLength: 0, maxStrLength: 64, maxExtLength: 0 });
    } catch {
      throw garbledBench('a message that is not valid msgpack');
    }
    this.items = Array.isArray(decoded) ? decoded : [];
  }

  number(): number {
    const item = this.items.shift();
    if (typeof item === 'number') return item;
    throw garbledBench('a message that lacks a number');
  }

  bytes(): Uint8Array {
    const item = this.items.shift();
    if (item instanceof Uint8Array) return item;
    throw garbledBench('a message that lacks its bytes');
  }

  word(): string {
    return String(this.items.shift());
  }

  /** UTF-8, or Latin-1 as an older source file has it. */
  text(): string {
    const bytes = Buffer.from(this.bytes());
    const text = bytes.toString();
    return text.includes('\uFFFD') ? bytes.toString('latin1') : text;
  }
}

function settingsIn(fields: Fields): ModuleSettings {
  return {
    name: fields.text().replace(CORE, ''),
    chip: fields.text(),
    glass: fields.text().trim(),
    config: fields.text().trim(),
    vdd: fields.number() / 1000,
    hertz: fields.number(),
    pinBits: fields.number(),
    panelBits: fields.number(),
  };
}

export function decodeBenchMessage(message: Uint8Array): BenchMessage {
  const fields = new Fields(message);
  const type = fields.word();
  switch (type) {
    case 'attach':
      return { type, version: fields.number() };
    case 'open':
      return { type, settings: settingsIn(fields) };
    case 'pins':
    case 'read':
      return { type, instance: fields.number(), records: fields.bytes() };
    case 'line':
      return { type, instance: fields.number(), time: fields.number(), line: fields.number() };
    case 'expect':
      return { type, instance: fields.number(), time: fields.number(), line: fields.number(), text: fields.text() };
    case 'time':
      return { type, time: fields.number() };
    case 'refuse':
      return { type, message: fields.text() };
    case 'end':
      return { type, time: fields.number(), how: fields.word(), detail: fields.number() };
    default:
      throw garbledBench('a message of an unknown kind');
  }
}

/** `patience` is the seconds of CPU time after which one time step counts as a hang. */
export const encodeWelcome = (patience: number): Uint8Array => encode(['welcome', patience]);

export const encodeText = (text: string): Uint8Array => encode(['text', Buffer.from(text)]);

/** `idle` has the levels of the control pins until each is first known. */
export function encodeOpened(idle: number, strobes: readonly Strobe[]): Uint8Array {
  return encode([
    'opened',
    idle,
    strobes.map(({ kind, mask, value, delay }) => [STROBE_KINDS[kind], mask, value, delay]),
  ]);
}

export function encodeAnswer({ pins, values, readyAt, repeatsUntil, forecast = NO_FORECAST }: Answer): Uint8Array {
  const whole = (time: number): number => Math.min(Math.ceil(time), Number.MAX_SAFE_INTEGER);
  const times = [readyAt, repeatsUntil, forecast.busyFor, forecast.movesAfter].map(whole);
  return encode(['answer', pins, values, ...times, forecast.addresses], { initialBufferSize: 128 });
}
