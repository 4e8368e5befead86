import { located } from '../../base/errors.js';
import type { Encoding } from '../../base/text.js';
import type { Source } from './source.js';
import type { Trace, TraceEnd, TraceListener, TraceSignal } from './trace.js';
import { VcdBody } from './vcd-body.js';
import { VcdHeader } from './vcd-header.js';
import { NetTable } from './vcd-ids.js';
import { feed, terminated, textChunks } from './vcd-text.js';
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
