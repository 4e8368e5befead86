import { InputError, located, quoted, type Where } from '../../base/errors.js';
import type { TraceEnd } from './trace.js';
import type { VcdHeader } from './vcd-header.js';
import { type NetTable, NO_NET } from './vcd-ids.js';
import { takePlain } from './vcd-plain.js';
import { binaryData, CR, isWhiteSpace, LF, type Position, SPACE, type TokenParser, terminated } from './vcd-text.js';
import { DIGITS, NOT_A_DIGIT, type VcdValues } from './vcd-values.js';

const [HASH, DOLLAR, COLON, LETTER_B, LETTER_R, LETTER_S] = Buffer.from('#$:brs');
const LOWER_CASE = 0x20;
/** The change goes on past the bytes at hand. */
const INCOMPLETE = -1;

/** Blocks that hold value changes. */
const DUMPS = ['$dumpvars', '$dumpall', '$dumpon', '$dumpoff'];
/** Blocks whose text is skipped. */
const REMARKS = ['$comment', '$attrbegin', '$attrend', '$date', '$version', '$timezero', '$vcdclose'];

/** Hears a VCD as it was written, reals and strings included. */
export interface Copier {
  /** In the file's own unit. */
  time(stamp: number): void;
  /** `value` is all that comes before the id: `1`, or `b1010 `. */
  change(value: string, id: string): void;
}

/** Parses what follows a VCD's header. It takes every form of it, and leaves the common ones to vcd-plain.ts. */
export class VcdBody implements TokenParser {
  readonly position: Position;
  readonly done = false;
  private readonly table: NetTable;
  private readonly values: VcdValues;
  private readonly copier: Copier | undefined;
  private readonly fromSigrok: boolean;
  private readonly warnings: string[] = [];
  /** The `$dumpvars` or the like that awaits its `$end`. */
  private dump = '';
  /** Where the remark that is being skipped began. */
  private remark: Where | undefined;
  /** Inside a line such as `A0: 3.30 V DC`, which sigrok-cli prints among the changes for an analogue channel. */
  private reading = false;

  constructor(header: VcdHeader, table: NetTable, values: VcdValues, copier?: Copier) {
    this.copier = copier;
    this.position = header.position.copy();
    this.table = table;
    this.values = values;
    this.fromSigrok = header.producer === 'libsigrok';
  }

  parse(bytes: Buffer, end: number): number {
    const view = new DataView(bytes.buffer, bytes.byteOffset, end);
    let at = 0;
    while (at < end) {
      const byte = bytes[at];
      if (byte <= SPACE) {
        if (!isWhiteSpace(byte) && !this.remark) throw binaryData(this.position.where());
        if (byte === LF || byte === CR) this.reading = false;
        this.position.pass(byte);
        at++;
      } else if (this.reading) {
        at = tokenEnd(bytes, at);
      } else if (byte === DOLLAR || this.remark) {
        at = this.keyword(bytes, at);
      } else {
        let next = this.dump || this.copier ? at : takePlain(view, at, end, this.table, this.values, this.position);
        if (next === at) next = byte === HASH ? this.time(bytes, at) : this.change(bytes, view, at, end);
        if (next === INCOMPLETE) break;
        at = next;
      }
    }
    return at;
  }

  /** Ends the file, given the bytes that `parse` has not used. */
  finish(rest: Buffer): TraceEnd {
    const last = terminated(rest);
    const whole = !this.isCutShort(rest.toString('latin1')) && this.parse(last, last.length) === last.length;
    const cutOff = !whole || this.dump !== '' || this.remark !== undefined;
    if (cutOff) {
      const cause = this.remark ? 'this block has no $end' : 'the file is cut off here';
      this.warnings.push(located(`${cause}, so the trace is read up to this point.`, this.remark ?? this.where()));
    }
    this.values.endStep();
    return { timePs: this.values.timePs, cutOff, warnings: this.warnings };
  }

  /** Tells the stump of a line from a whole line that only lacks its line end. */
  private isCutShort(rest: string): boolean {
    if (rest === '' || this.remark || this.reading) return false;
    if (rest.startsWith('#')) return /^#\d*$/.test(rest) && (rest === '#' || this.timeOf(rest) < this.values.timePs);
    if (rest.startsWith('$')) {
      const word = rest.toLowerCase();
      return ['$end', ...DUMPS, ...REMARKS].some((keyword) => keyword !== word && keyword.startsWith(word));
    }
    const [value, spaced] = rest.split(/[\t-\r ]+/);
    const scalar = DIGITS[rest.charCodeAt(0)] !== NOT_A_DIGIT;
    const id = spaced ?? (scalar ? value.slice(1) : '');
    if (id === '') return false;
    // One id may begin another, and then the value's length is all that can tell them apart.
    const fits = (width: number): boolean => (scalar ? width === 1 : width > 1 && width >= value.length - 1);
    const known = this.table.nets.some((net) => net.id === id);
    return this.table.nets.some((net) => net.id !== id && net.id.startsWith(id) && (!known || fits(net.width)));
  }

  /** Takes `1!`, `b1010 !`, `r0.5 !` or `stext !`, and returns where it ends. */
  private change(bytes: Buffer, view: DataView, start: number, end: number): number {
    const letter = bytes[start] | LOWER_CASE;
    const scalar = DIGITS[bytes[start]] !== NOT_A_DIGIT;
    let at = this.fromSigrok ? tokenEnd(bytes, start) : start;
    if (at > start && bytes[at - 1] === COLON && this.table.find(bytes, start + 1, at) === NO_NET) {
      this.reading = true;
      return at;
    }
    at = start + 1;
    if (letter === LETTER_B) {
      while (DIGITS[bytes[at]] !== NOT_A_DIGIT) at++;
      if (bytes[at] > SPACE) throw this.unexpected(bytes, start);
    } else if (letter === LETTER_R || letter === LETTER_S) {
      while (bytes[at] > SPACE) at++;
    } else if (!scalar) {
      throw this.unexpected(bytes, start);
    }
    const valueEnd = at;
    while (at < end && isWhiteSpace(bytes[at])) at++;
    if (at === end) return INCOMPLETE;
    const idStart = at;
    while (bytes[at] > SPACE) at++;

    const net = this.table.find(bytes, idStart, at);
    if (net === NO_NET) throw this.undeclared(bytes, start, at);
    this.copier?.change(bytes.toString('utf8', start, idStart), this.table.nets[net].id);
    const watched = this.values.watched[net];
    // The values under $dumpoff only say that nothing is known.
    if (watched !== undefined && this.dump !== '$dumpoff') {
      const digits = scalar ? start : start + 1;
      if (!(scalar || letter === LETTER_B) || !this.values.set(watched, view, digits, valueEnd)) {
        const { path, width } = watched.signal;
        const value = quoted(bytes.toString('utf8', start, valueEnd));
        throw this.fault(`${value} does not fit the ${width}-bit signal ${quoted(path)}. Check its $var.`);
      }
    }
    for (let gap = valueEnd; gap < idStart; gap++) this.position.pass(bytes[gap]);
    return at;
  }

  private time(bytes: Buffer, start: number): number {
    const end = tokenEnd(bytes, start);
    const stamp = bytes.toString('utf8', start, end);
    const timePs = this.timeOf(stamp);
    if (timePs < this.values.timePs) {
      throw this.fault(`time goes backwards at ${quoted(stamp)}. A VCD must hold one run, in order.`);
    }
    // Some writers never close $dumpvars.
    if (timePs > this.values.timePs) this.dump = '';
    this.values.advance(timePs);
    this.copier?.time(Number(stamp.slice(1)));
    return end;
  }

  private timeOf(stamp: string): number {
    if (/^#\d{1,30}(\.\d+)?$/.test(stamp)) return this.values.toPs(Number(stamp.slice(1)));
    throw this.fault(`${quoted(stamp)} is not a time. It must read like #1200.`);
  }

  private keyword(bytes: Buffer, start: number): number {
    const end = tokenEnd(bytes, start);
    const word = bytes.toString('latin1', start, end).toLowerCase();
    if (this.remark) {
      if (word === '$end') this.remark = undefined;
    } else if (word === '$end') {
      this.dump = '';
    } else if (REMARKS.includes(word)) {
      this.remark = this.where();
    } else if (DUMPS.includes(word)) {
      this.dump = word;
      if (word === '$dumpon' || word === '$dumpoff') this.values.setRecording(word === '$dumpon');
      if (word === '$dumpoff' && this.warnings.length === 0) {
        this.warnings.push(located('$dumpoff leaves a gap, in which every signal reads as X.', this.where()));
      }
    } else {
      throw this.unexpected(bytes, start);
    }
    return end;
  }

  private unexpected(bytes: Buffer, start: number): InputError {
    const found = quoted(bytes.toString('utf8', start, tokenEnd(bytes, start)));
    return this.fault(`expected a time or a value change, but found ${found}. Mend the line, or record it again.`);
  }

  private undeclared(bytes: Buffer, start: number, end: number): InputError {
    const found = quoted(bytes.toString('utf8', start, end));
    return this.fault(`${found} is not a change of any declared signal. Mend the line, or record it again.`);
  }

  private fault(message: string): InputError {
    return new InputError(message, this.where());
  }

  private where(): Where {
    return this.position.where();
  }
}

function tokenEnd(bytes: Buffer, start: number): number {
  let end = start;
  while (bytes[end] > SPACE) end++;
  return end;
}
