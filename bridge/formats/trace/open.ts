import { InputError } from '../../base/errors.js';
import { detectEncoding } from '../../base/text.js';
import { openSigrok } from './sigrok.js';
import { fileSource, gather, type Source } from './source.js';
import type { Trace } from './trace.js';
import { openVcd } from './vcd.js';

const HEAD_BYTES = 4096;

/** Formats that users are likely to bring, by their first bytes. */
const OTHER_FORMATS: readonly (readonly [string, string])[] = [
  ['\x1f\x8b', 'this is a gzip file. Unpack it with gunzip first.'],
  ['\0\0\0\0\0\0\0\x01\x49', "this is an FST file. Convert it to VCD with GTKWave's fst2vcd first."],
  ['GHDLwave', 'this is a GHW file. Run GHDL with --vcd=FILE instead.'],
];

/** Opens a VCD or a sigrok capture, told apart by content, and reads its header. See trace.ts for what comes next. */
export async function openTrace(from: string | Source): Promise<Trace> {
  const source = typeof from === 'string' ? fileSource(from) : from;
  const head = await gather(source.chunks(0, Math.min(source.size, HEAD_BYTES)));
  const start = head.toString('latin1');
  if (start.startsWith('PK')) return openSigrok(source);
  const other = OTHER_FORMATS.find(([magic]) => start.startsWith(magic));
  if (other) throw new InputError(other[1], { file: source.file });
  return openVcd(source, detectEncoding(head));
}
