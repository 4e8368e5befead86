/** Finds the design's own errors in what a simulation prints. */
import { relative, resolve } from 'node:path';
import { isFile } from '../base/paths.js';
import { readText } from '../base/text.js';
import { readVerilog } from '../formats/verilog-text.js';
import type { DesignError } from '../scoreboard/design-errors.js';
import type { PrintedError, Simulator } from './simulator.js';

/** What a line of Verilog meant, where the simulators report all three alike. */
type Meaning = 'error' | 'fatal' | 'synthesis hint';

/** The text up to a statement that is the `else` of an assertion, or is in that `else`'s block. */
const IN_ASSERTION = /\b(?:assert|assume)\b(?:[^;]|;(?=\s*else\b))*\belse\s*(?:begin\b(?:(?!\bend\b)[\s\S])*)?$/;
/** How far back an assertion's start is looked for, in characters. */
const LONGEST_ASSERTION = 4000;
const LONGEST_MESSAGE = 400;

/**
 * A `$fatal` ends the simulation, unless it is how an assertion says that it failed. Verilator also checks
 * `// synopsys full_case` as if it were an assertion, which no other simulator does.
 */
function meaningAt(path: string, line: number): Meaning {
  const lines = readVerilog(path).code.split('\n');
  const text = lines[line - 1] ?? '';
  const column = text.lastIndexOf('$fatal');
  if (column >= 0) {
    const before = [...lines.slice(0, line - 1), text.slice(0, column)].join('\n');
    return IN_ASSERTION.test(before.slice(-LONGEST_ASSERTION)) ? 'error' : 'fatal';
  }
  if (!/\bcase[xz]?\s*\(/.test(text) || /\b(?:unique0?|priority|assert|assume)\b|\$error/.test(text)) return 'error';
  const withComments = readText(path)
    .split('\n')
    .slice(line - 1, line + 2);
  return /\b(?:full|parallel)_case\b/.test(withComments.join(' ')) ? 'synthesis hint' : 'error';
}

/** A `$stop` or a `$fatal`, past which the shim has let the simulator run. */
export interface Stop {
  readonly time: number;
  /** As `file:line`. */
  readonly place: string;
}

export class DesignOutput {
  /** How many of the shim's marks have been read. */
  marks = 0;
  stop: Stop | undefined;
  private errors: DesignError[] = [];
  /** The latest text that looked like an error, until a mark says that it was one. */
  private unmarked: PrintedError | undefined;
  private readonly meanings = new Map<string, Meaning>();
  /** The places that have failed at the latest time. A zero-delay loop would otherwise fill the memory with one. */
  private readonly latest = { time: -1, places: new Set<string>() };

  /** The shim's marks start with `token`, which no design knows. Files are named from `folder`. */
  constructor(
    private readonly simulator: Pick<Simulator, 'errorIn' | 'isChatter'>,
    private readonly token: string,
    private readonly folder: string,
  ) {}

  /** Takes a line of output with its newline, and returns the part of it that belongs in the log. */
  read(text: string): string {
    const at = text.indexOf(this.token);
    const mark = at < 0 ? null : /^ (\d+) (\d+) (.*)/.exec(text.slice(at + this.token.length));
    if (mark) {
      this.marked(Number(mark[1]), mark[3], Number(mark[2]));
      return text.slice(0, at);
    }
    const line = text.replace(/\r?\n$/, '');
    if (this.simulator.isChatter?.(line)) return '';
    const printed = this.simulator.errorIn(line);
    if (printed?.time !== undefined) this.add(printed, printed.time);
    else this.unmarked = printed ?? this.unmarked;
    return text;
  }

  /** Hands over the errors up to and at a time. */
  take(until: number): DesignError[] {
    const due = this.errors.filter(({ time }) => time <= until);
    this.errors = this.errors.filter(({ time }) => time > until);
    return due;
  }

  private marked(time: number, file: string, line: number): void {
    const printed = this.unmarked;
    this.unmarked = undefined;
    this.marks++;
    // A mark with no line only shows that all the output before it has been read.
    if (this.stop || line === 0) return;
    const meaning = printed ? this.meaningOf(file, line) : 'fatal';
    if (printed && meaning !== 'synthesis hint') this.add({ file, line, message: printed.message }, time);
    if (meaning === 'fatal') this.stop = { time, place: `${this.shown(file)}:${line}` };
  }

  private add({ file, line, message }: PrintedError, time: number): void {
    const { latest } = this;
    if (time !== latest.time) latest.places.clear();
    latest.time = time;
    if (latest.places.has(`${file}:${line}`)) return;
    latest.places.add(`${file}:${line}`);
    this.errors.push({ time, file: this.shown(file), line, message: message.trim().slice(0, LONGEST_MESSAGE) });
  }

  private meaningOf(file: string, line: number): Meaning {
    const place = `${file}:${line}`;
    const known = this.meanings.get(place);
    if (known) return known;
    const path = resolve(this.folder, file);
    const meaning = isFile(path) ? meaningAt(path, line) : 'error';
    this.meanings.set(place, meaning);
    return meaning;
  }

  /** A file below the working folder is named from there. */
  private shown(file: string): string {
    const path = resolve(this.folder, file);
    const short = relative('.', path);
    return short.startsWith('..') ? path : short;
  }
}
