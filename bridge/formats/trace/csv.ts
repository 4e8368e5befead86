/** A logic analyser's CSV export. csv-header.ts has the forms that it takes. */
import { InputError, located, quoted, type Where } from '../../base/errors.js';
import { formatCount, LIMITS } from '../../base/limits.js';
import type { Encoding } from '../../base/text.js';
import { type CsvHeader, cellNumber, cellText, isComment, LEVEL, readCsvHeader, splitCells } from './csv-header.js';
import { slotsById } from './signal.js';
import type { Source } from './source.js';
import type { Trace, TraceEnd, TraceListener, TraceSignal } from './trace.js';
import { textChunks } from './vcd-text.js';

/** One-bit values, in the order of `BIT_0` to `BIT_Z`. */
const STATES = '01xz';
const VALUES = [...STATES].map((_, state) => Uint8Array.of(state));

/** How many rows the sample rate is worked out from. */
const SURVEYED_ROWS = 10_000;
/** The rates that analysers offer from 100 kHz to 500 MHz, as periods, slowest first. */
const USUAL_PERIODS = [1e5, 1e6, 1e7, 1e8]
  .flatMap((decade) => [1, 1.2, 1.25, 1.6, 2, 2.4, 2.5, 3, 4, 4.8, 5, 6, 6.25, 8].map((factor) => factor * decade))
  .filter((hertz) => hertz <= 1e8)
  .concat(125e6, 200e6, 250e6, 500e6)
  .map((hertz) => 1e12 / hertz);
/** Exports print times to a nanosecond or better. */
const PRINTED_PS = 1000;

/** The file's lines, a chunk's worth at a time. The last batch is the one line after the last line end. */
async function* lineBatches(source: Source, encoding: Encoding): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let rest = '';
  let afterReturn = false;
  for await (const chunk of textChunks(source, encoding, 0)) {
    const text = decoder.decode(chunk, { stream: true });
    const lines = (rest + (afterReturn ? text.replace(/^\n/, '') : text)).split(/\r\n?|\n/);
    afterReturn = text.endsWith('\r');
    rest = lines.pop() ?? '';
    if (rest.length > LIMITS.lineLength) {
      const limit = formatCount(LIMITS.lineLength);
      throw new InputError(`a line is over the limit of ${limit} characters. Check that the file is a CSV.`, {
        file: source.file,
      });
    }
    yield lines;
  }
  yield [rest];
}

/**
 * The export does not give the sample rate, so it is taken to be the slowest usual one that all the changes fall on.
 * The first and last rows mark the ends of the export, and need not be samples.
 */
function likelyPeriod(times: readonly number[]): number {
  const changes = times.slice(1, -1).filter(Number.isFinite);
  const fits = (period: number): boolean =>
    changes.every((time) => {
      const since = time - changes[0];
      return Math.round(Math.abs(since - Math.round(since / period) * period)) < PRINTED_PS;
    });
  return USUAL_PERIODS.find(fits) ?? PRINTED_PS;
}

/** Turns rows into changes of the selected columns. */
class RowReader {
  private line = 0;
  private samples = 0;
  private timePs = 0;
  private lastRow = '';
  private skipsLabels: boolean;
  private changed = false;
  /** A row that lacks cells, which is an error unless it is the last. */
  private short: Where | undefined;
  private readonly watched: { column: number; slots: number[]; cell: string }[];

  constructor(
    private readonly file: string,
    private readonly header: CsvHeader,
    selected: readonly TraceSignal[],
    private readonly listener: TraceListener,
  ) {
    this.skipsLabels = header.labelled;
    this.watched = [...slotsById(selected, file)].map(([id, slots]) => ({ column: Number(id), slots, cell: '\n' }));
  }

  read(row: string): void {
    this.line++;
    // With a row for each sample, most are like the one before.
    if (row === this.lastRow && this.samples > 0 && !this.short) this.samples++;
    else if (isComment(row)) return;
    else if (this.skipsLabels) this.skipsLabels = false;
    else this.take(row);
  }

  finish(): TraceEnd {
    const { header, short } = this;
    this.endStep();
    const timePs = header.unitPs === undefined ? this.sampleTime() : this.timePs;
    const warnings = short ? [located('the last row is cut off, so the capture is read up to there.', short)] : [];
    return { timePs, cutOff: short !== undefined, warnings };
  }

  private take(row: string): void {
    const { separator, columns } = this.header;
    const cells = splitCells(row, separator);
    if (this.short || cells.length > columns) {
      throw new InputError(
        `this row does not have ${columns} cells. Export the capture again.`,
        this.short ?? this.where,
      );
    }
    if (cells.length < columns || this.watched.some(({ column }) => cells[column].trim() === '')) {
      this.short = this.where;
      return;
    }
    this.moveTo(this.timeOf(cells[0]));
    for (const watch of this.watched) {
      if (cells[watch.column] === watch.cell) continue;
      watch.cell = cells[watch.column];
      const value = this.valueOf(watch.cell);
      for (const slot of watch.slots) this.listener.change(slot, value);
      this.changed = true;
    }
    this.lastRow = row;
    this.samples++;
  }

  private get where(): Where {
    return { file: this.file, line: this.line };
  }

  private sampleTime(): number {
    return Math.round(this.samples * (this.header.samplePeriodPs ?? 0));
  }

  private timeOf(cell: string): number {
    const { unitPs, origin } = this.header;
    if (unitPs === undefined) return this.sampleTime();
    const time = Math.round((cellNumber(cell) - origin) * unitPs);
    if (!Number.isFinite(time))
      throw new InputError(`${quoted(cellText(cell))} is not a time. Mend the row.`, this.where);
    if (time < this.timePs)
      throw new InputError('this row is earlier than the one before. Sort the rows by time.', this.where);
    return time;
  }

  private valueOf(cell: string): Uint8Array {
    const text = cellText(cell);
    if (LEVEL.test(text)) return VALUES[STATES.indexOf(text[0].toLowerCase())];
    throw new InputError(`${quoted(text)} is not 0 or 1. Choose a digital channel, or mend the row.`, this.where);
  }

  private moveTo(timePs: number): void {
    if (timePs > this.timePs) this.endStep();
    this.timePs = timePs;
  }

  private endStep(): void {
    if (this.changed) this.listener.step(this.timePs);
    this.changed = false;
  }
}

export async function openCsv(source: Source, encoding: Encoding): Promise<Trace> {
  const { file } = source;
  let head: string[] = [];
  for await (const lines of lineBatches(source, encoding)) {
    head = head.concat(lines);
    if (head.length > SURVEYED_ROWS) break;
  }
  const rows = head.slice(0, SURVEYED_ROWS).filter((line) => !isComment(line));
  const top = rows.length > 0 ? head.indexOf(rows[0]) : head.length;
  const header = readCsvHeader(head.slice(0, top), rows.slice(0, 2), { file, line: top + 1 });
  const timeOf = (row: string): number => cellNumber(splitCells(row, header.separator)[0]) * (header.unitPs ?? 0);
  const periodPs = header.samplePeriodPs ?? likelyPeriod(rows.slice(1).map(timeOf));

  return {
    format: 'csv',
    signals: header.signals,
    timescalePs: periodPs,
    samplePeriodPs: periodPs,
    comments: [],
    warnings: [],
    async stream(selected: readonly TraceSignal[], listener: TraceListener): Promise<TraceEnd> {
      const reader = new RowReader(file, header, selected, listener);
      for await (const lines of lineBatches(source, encoding)) for (const line of lines) reader.read(line);
      return reader.finish();
    },
  };
}
