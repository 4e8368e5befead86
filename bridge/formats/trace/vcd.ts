import { located } from '../../base/errors.js';
import type { Encoding } from '../../base/text.js';
import { fileSource, type Source } from './source.js';
import type { Trace, TraceEnd, TraceListener, TraceSignal } from './trace.js';
import { VcdBody } from './vcd-body.js';
import { VcdHeader } from './vcd-header.js';
import { NetTable } from './vcd-ids.js';
import { feed, feedByChunk, terminated, textChunks } from './vcd-text.js';
import { VcdValues } from './vcd-values.js';

/** Reads the header of a value change dump (IEEE 1364, clause 18). */
export async function openVcd(source: Source, encoding: Encoding): Promise<Trace> {
  const { file } = source;
  const header = new VcdHeader(file);
  const last = terminated(await feed(textChunks(source, encoding, 0), header));
  header.parse(last, last.length);
  if (!header.done) throw header.unfinished();

  return {
    format: 'vcd',
    signals: header.signals,
    timescalePs: header.timescaleFs / 1000,
    samplePeriodPs: header.samplePeriodPs,
    comments: header.comments,
    warnings: header.hasTimescale ? [] : [located('there is no $timescale, so times are taken to be in ns.', { file })],
    async stream(selected: readonly TraceSignal[], listener: TraceListener): Promise<TraceEnd> {
      const table = new NetTable(header.signals);
      const values = new VcdValues(header, table, selected, listener);
      const body = new VcdBody(header, table, values);
      return body.finish(await feed(textChunks(source, encoding, header.length), body));
    },
  };
}

export interface RawStep {
  /** In the file's own unit. */
  readonly stamp: number;
  readonly changes: { readonly value: string; readonly id: string }[];
}

/** A VCD in its own words, for copying into another. */
export interface RawVcd {
  /** The words of each command of the header, without `$end`. */
  readonly commands: readonly (readonly string[])[];
  readonly timescaleFs: number;
  /** One for each time stamp. A last line with no end may have been cut off, and is left out. */
  readonly steps: AsyncGenerator<RawStep, void>;
}

const PLAIN_TEXT: Encoding = { name: 'utf-8', markBytes: 0 };

async function* rawSteps(source: Source, header: VcdHeader): AsyncGenerator<RawStep, void> {
  const steps: RawStep[] = [];
  const table = new NetTable(header.signals);
  const noneWatched = new VcdValues(header, table, [], { change() {}, step() {} });
  const body = new VcdBody(header, table, noneWatched, {
    time: (stamp) => steps.push({ stamp, changes: [] }),
    change(value, id) {
      if (steps.length === 0) steps.push({ stamp: 0, changes: [] });
      steps[steps.length - 1].changes.push({ value, id });
    },
  });
  // The last step of a chunk may go on in the next.
  for await (const _ of feedByChunk(textChunks(source, PLAIN_TEXT, header.length), body)) {
    yield* steps.splice(0, steps.length - 1);
  }
  yield* steps;
}

/** Opens a VCD that comseg or a simulator wrote. Nothing, if the file ends before its header does. */
export async function openRawVcd(file: string): Promise<RawVcd | undefined> {
  const source = fileSource(file);
  const commands: string[][] = [];
  const header = new VcdHeader(file, (words) => commands.push(words));
  await feed(textChunks(source, PLAIN_TEXT, 0), header);
  if (!header.done) return undefined;
  return { commands, timescaleFs: header.timescaleFs, steps: rawSteps(source, header) };
}
