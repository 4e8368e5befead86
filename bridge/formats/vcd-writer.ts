import { OutputFile } from '../base/output.js';
import { HEADER_START, type WaveHeader } from './run-header.js';

export const TOP_SCOPE = 'comseg';

export interface VcdSignal {
  /** Below the top scope. */
  readonly scope: string;
  readonly name: string;
  readonly type: 'wire' | 'real' | 'string';
  readonly width: number;
  /** Its code in the VCD. */
  readonly id: string;
}

/** Letters only, since some readers trip over codes such as `#` and `$`. */
const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** The code of a file's nth signal: one letter, and then two. */
export function codeOf(index: number): string {
  return (LETTERS[Math.floor(index / LETTERS.length) - 1] ?? '') + LETTERS[index % LETTERS.length];
}

/** Such as `[7:0]`, for a vector. */
export function bitRange({ type, width }: VcdSignal): string {
  return type === 'wire' && width > 1 ? `[${width - 1}:0]` : '';
}

const BUFFER_BYTES = 256 * 1024;
/** Enough for any one timestamp or vector, or for every pin on its own. */
const SLACK = 4096;
const NEWLINE = 10;
const SPACE = 32;
const HASH = 35;
const ZERO = 48;
const VECTOR = 98;
/** A timestamp's last eight digits are worked out in integers, and the rest seldom change. */
const LOW = 1e8;

const packed = (text: string): number => Buffer.from(text.padEnd(4)).readInt32LE();
/** The three bits of each level, X and Z included, as little-endian text. */
const LEVEL_BITS = Int32Array.from(['000', '001', '010', '011', '100', '101', '110', '111', 'xxx', 'zzz'], packed);
const TWO_DIGITS = Uint16Array.from({ length: 100 }, (_, n) => ZERO + Math.floor(n / 10) + ((ZERO + (n % 10)) << 8));

function declarations(header: WaveHeader, signals: readonly VcdSignal[]): string {
  const declare = (signal: VcdSignal): string =>
    ['$var', signal.type, signal.width, signal.id, signal.name, bitRange(signal), '$end'].filter(Boolean).join(' ');
  const scopes = [...new Set(signals.map(({ scope }) => scope))].flatMap((name) => [
    `$scope module ${name} $end`,
    ...signals.filter(({ scope }) => scope === name).map(declare),
    '$upscope $end',
  ]);
  const head = [`${HEADER_START}${JSON.stringify(header)} $end`, '$timescale 1ps $end'];
  return [...head, `$scope module ${TOP_SCOPE} $end`, ...scopes, '$upscope $end', '$enddefinitions $end\n'].join('\n');
}

/** Text as one token, in the escapes that GTKWave reads. */
export function vcdText(text: string): string {
  return text.replace(/[^!-~]|\\/g, (character) => (character === ' ' ? '\\040' : '?'));
}

/** The syntax of a VCD, streamed to disk. Clock edges and COM and SEG go straight into bytes. */
export class VcdFile {
  /** The last timestamp. */
  time = -1;
  private readonly file: OutputFile;
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private readonly view = new DataView(this.buffer.buffer);
  private used = 0;
  private flushed = 0;
  private base = 0;
  private high = '';
  /** Why a write failed. It is thrown by `commit`, so that a full disk does not end the check itself. */
  private failure: unknown;
  private readonly shown = new Map<VcdSignal, string>();

  constructor(path: string, header: WaveHeader, signals: readonly VcdSignal[]) {
    this.file = new OutputFile(path);
    this.file.write(declarations(header, signals));
  }

  /** The size of the value changes so far. */
  get bytes(): number {
    return this.flushed + this.used;
  }

  at(time: number): void {
    if (time <= this.time) return;
    this.time = time;
    this.makeRoom();
    this.buffer[this.used++] = HASH;
    if (time < LOW) {
      this.ascii(`${time}`);
    } else {
      if (time - this.base >= LOW) {
        this.base = time - (time % LOW);
        this.high = `${this.base / LOW}`;
      }
      this.ascii(this.high);
      for (let low = (time - this.base) | 0, place = 6; place >= 0; place -= 2, low = (low / 100) | 0)
        this.view.setUint16(this.used + place, TWO_DIGITS[low % 100], true);
      this.used += 8;
    }
    this.buffer[this.used++] = NEWLINE;
  }

  /** Writes a bit, whether or not it has changed. */
  bit({ id }: VcdSignal, value: number): void {
    this.makeRoom();
    this.buffer[this.used++] = ZERO + value;
    this.endWith(id);
  }

  /** Writes a value if it has changed: bits, a number, or a token of text, as suits the signal. */
  set(signal: VcdSignal, value: string): void {
    if (this.shown.get(signal) === value) return;
    this.shown.set(signal, value);
    this.makeRoom(value.length);
    const { type, width, id } = signal;
    const scalar = type === 'wire' && width === 1;
    if (!scalar) this.ascii(type === 'wire' ? 'b' : type === 'real' ? 'r' : 's');
    this.ascii(value);
    if (!scalar) this.buffer[this.used++] = SPACE;
    this.endWith(id);
  }

  /** Writes the levels of a vector's pins, which start at `first`, if they differ from those `before`. */
  levels({ id, width }: VcdSignal, levels: Uint8Array, first: number, before: Uint8Array | undefined): void {
    let pin = first + width / 3 - 1;
    let same = first;
    if (before) while (same <= pin && levels[same] === before[same]) same++;
    if (same > pin) return;
    this.makeRoom();
    const { buffer, view } = this;
    let at = this.used;
    buffer[at++] = VECTOR;
    for (; pin >= first; pin--, at += 3) view.setInt32(at, LEVEL_BITS[levels[pin]], true);
    buffer[at++] = SPACE;
    this.used = at;
    this.endWith(id);
  }

  /** Writes the level of each pin that has changed, to a signal of its own. */
  eachLevel(pins: readonly VcdSignal[], levels: Uint8Array, before: Uint8Array | undefined): void {
    this.makeRoom();
    for (let pin = 0; pin < pins.length; pin++) {
      if (before && levels[pin] === before[pin]) continue;
      this.buffer[this.used] = VECTOR;
      // The fourth byte of each entry is the space before the code.
      this.view.setInt32(this.used + 1, LEVEL_BITS[levels[pin]], true);
      this.used += 5;
      this.endWith(pins[pin].id);
    }
  }

  commit(): void {
    this.flush();
    if (this.failure) throw this.failure;
    this.file.commit();
  }

  discard(): void {
    this.file.discard();
  }

  private endWith(id: string): void {
    const { buffer } = this;
    buffer[this.used++] = id.charCodeAt(0);
    if (id.length > 1) buffer[this.used++] = id.charCodeAt(1);
    buffer[this.used++] = NEWLINE;
  }

  private ascii(text: string): void {
    const { buffer, used } = this;
    for (let index = 0; index < text.length; index++) buffer[used + index] = text.charCodeAt(index);
    this.used += text.length;
  }

  private makeRoom(bytes = 0): void {
    if (this.used + bytes + SLACK > BUFFER_BYTES) this.flush();
  }

  private flush(): void {
    try {
      this.file.writeBytes(this.buffer.subarray(0, this.used));
    } catch (error) {
      this.failure ??= error;
    }
    this.flushed += this.used;
    this.used = 0;
  }
}
