import { InputError, quoted, type Where } from '../../base/errors.js';
import { formatCount, formatSize, LIMITS } from '../../base/limits.js';
import { declaredSignal, joinPath, samplePeriodPs } from './signal.js';
import type { TraceSignal } from './trace.js';
import { binaryData, FORMATS, isWhiteSpace, itemTooLong, Position, SPACE, type TokenParser } from './vcd-text.js';

const UNIT_FS: Readonly<Record<string, number>> = { s: 1e15, ms: 1e12, us: 1e9, ns: 1e6, ps: 1e3, fs: 1 };
/** Commands made of fields. The others hold free text, in which anything goes. */
const STRUCTURAL = new Set(['$var', '$scope', '$upscope', '$timescale', '$enddefinitions']);
/** Not VCD, but sigrok-cli prints `META samplerate: 1000000` ahead of one. */
const META = 'meta';
/** A `$var` reads: type, width, id, name. */
const ID_FIELD = 2;

/** Parses a VCD's declarations, up to and including `$enddefinitions $end`, or up to the first values. */
export class VcdHeader implements TokenParser {
  readonly position: Position;
  readonly signals: TraceSignal[] = [];
  readonly comments: string[] = [];
  timescaleFs = UNIT_FS.ns;
  hasTimescale = false;
  samplePeriodPs: number | undefined;
  /** The first word of `$version`. */
  producer = '';
  done = false;
  /** Bytes used so far. */
  length = 0;

  private readonly scopes: string[] = [];
  private command = '';
  private commandAt: Where;
  private fields: string[] = [];
  private fieldBytes = 0;

  /** `onCommand` hears each command as it was written, without its `$end`. */
  constructor(
    file: string,
    private readonly onCommand?: (words: string[]) => void,
  ) {
    this.position = new Position(file);
    this.commandAt = { file };
  }

  parse(bytes: Buffer, end: number): number {
    let at = 0;
    while (at < end && !this.done) {
      const start = at;
      while (bytes[at] > SPACE) at++;
      if (at > start) {
        // An id is matched byte for byte later on.
        const token = bytes.toString(this.atId() ? 'latin1' : 'utf8', start, at);
        this.done = this.startsBody(token);
        if (this.done) at = start;
        else this.token(token);
      } else if (isWhiteSpace(bytes[at]) || (this.command && !STRUCTURAL.has(this.command))) {
        this.position.pass(bytes[at++]);
      } else {
        throw binaryData(this.position.where());
      }
    }
    this.length += at;
    if (this.length > LIMITS.traceHeaderBytes) {
      throw this.fault(`the header is over the limit of ${formatSize(LIMITS.traceHeaderBytes)}. Dump fewer signals.`);
    }
    return at;
  }

  /** The error for a file that ends before the header does. */
  unfinished(): InputError {
    if (this.commandAt.line === undefined) return this.fault('the file is empty. Record the trace again.');
    const inside = this.command ? `inside this ${quoted(this.command)}, ` : '';
    return this.fault(`the file ends ${inside}before $enddefinitions. Record the trace again, and let it finish.`);
  }

  /** Migen writes no `$enddefinitions`, and goes straight on to the values. */
  private startsBody(token: string): boolean {
    return !this.command && this.signals.length > 0 && /^(?:\$dumpvars|#\d+)$/i.test(token);
  }

  private atId(): boolean {
    return this.command === '$var' && this.fields.length === ID_FIELD;
  }

  private token(token: string): void {
    const keyword = this.atId() ? '' : token.toLowerCase();
    if (!this.command) {
      this.begin(keyword, token);
    } else if (keyword === '$end') {
      this.finish();
    } else if (STRUCTURAL.has(keyword) && STRUCTURAL.has(this.command)) {
      throw this.fault(`this ${this.command} has no $end. Add one.`);
    } else {
      this.fields.push(token);
      this.fieldBytes += token.length + 1;
      if (this.fieldBytes > LIMITS.traceItemBytes) throw itemTooLong(this.commandAt);
      if (this.command === META && this.fields.length === 2) this.finish();
    }
  }

  private begin(keyword: string, token: string): void {
    const first = this.commandAt.line === undefined;
    this.commandAt = this.position.where();
    if (keyword !== META && (!keyword.startsWith('$') || keyword === '$end')) {
      const fix = first ? FORMATS : 'Only declarations may come before $enddefinitions.';
      throw this.fault(`expected a VCD declaration such as $var, but found ${quoted(token)}. ${fix}`);
    }
    this.command = keyword;
    this.fields = [];
    this.fieldBytes = 0;
  }

  private finish(): void {
    const { command, fields } = this;
    this.command = '';
    this.onCommand?.([command, ...fields]);
    if (command === '$var') this.declare(fields);
    else if (command === '$scope') this.enter(fields.slice(1).join(' '));
    else if (command === '$upscope') this.scopes.pop();
    else if (command === '$timescale') this.setTimescale(fields.join(''));
    else if (command === '$comment') this.comment(fields.join(' '));
    else if (command === '$version') this.producer = fields[0]?.toLowerCase() ?? '';
    else if (command === META && fields[0] === 'samplerate:') this.samplePeriodPs ??= samplePeriodPs(fields[1] ?? '');
    else if (command === '$enddefinitions') this.done = true;
  }

  private declare([type, width, id, ...name]: string[]): void {
    if (name.length === 0 || !/^\d{1,9}$/.test(width)) {
      throw this.fault('this $var is malformed. It must read like: $var wire 8 ! db [7:0] $end');
    }
    if (this.signals.length === LIMITS.traceSignals) {
      throw this.fault(`the trace is over the limit of ${formatCount(LIMITS.traceSignals)} signals. Dump fewer.`);
    }
    const declared = { type, width: Number(width), id, reference: name.join(' ') };
    // Only Vivado's logic analyser puts paths in names. Elsewhere a slash is part of one, as in R/W.
    this.signals.push(declaredSignal(declared, this.scopes.at(-1) ?? '', this.producer === 'vivado'));
  }

  private enter(name: string): void {
    if (this.scopes.length === LIMITS.nestingDepth) {
      throw this.fault(`scopes nest past the limit of ${LIMITS.nestingDepth} levels. Check for a missing $upscope.`);
    }
    this.scopes.push(joinPath(this.scopes.at(-1) ?? '', name));
  }

  private setTimescale(text: string): void {
    const match = /^(\d{1,9}(?:\.\d+)?)([munpf]?s)$/.exec(text.toLowerCase());
    this.hasTimescale = true;
    this.timescaleFs = match ? Math.round(Number(match[1]) * UNIT_FS[match[2]]) : 0;
    if (this.timescaleFs === 0) throw this.fault(`${quoted(text)} is not a timescale. Write one such as 1ns or 10 ps.`);
  }

  private comment(text: string): void {
    this.comments.push(text);
    const rate = /^Acquisition with \d+\/\d+ channels at (.+)$/i.exec(text);
    if (rate) this.samplePeriodPs ??= samplePeriodPs(rate[1]);
  }

  private fault(message: string): InputError {
    return new InputError(message, this.commandAt);
  }
}
