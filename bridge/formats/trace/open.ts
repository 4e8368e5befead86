import { InputError } from '../../base/errors.js';
import { detectEncoding } from '../../base/text.js';
import { openCsv } from './csv.js';
import { looksLikeCsv } from './csv-header.js';
import { fstSource, gzipSource } from './packed.js';
import { openSigrok } from './sigrok.js';
import { fileSource, gather, type Source } from './source.js';
import type { Trace } from './trace.js';
import { openVcd } from './vcd.js';

const HEAD_BYTES = 4096;

/** The first bytes of each format that is not text. An FST may be packed as a whole, inside a block of its own. */
const MAGIC = {
  zip: 'PK',
  gzip: '\x1f\x8b',
  fst: '\0\0\0\0\0\0\0\x01\x49',
  wrappedFst: '\xfe\0\0\0',
  ghw: 'GHDLwave',
  saleae: '<SALEAE>',
} as const;

async function sniff(source: Source): Promise<{ head: Buffer; kind: keyof typeof MAGIC | undefined }> {
  const head = await gather(source.chunks(0, Math.min(source.size, HEAD_BYTES)));
  const start = head.toString('latin1');
  const kinds = Object.keys(MAGIC) as (keyof typeof MAGIC)[];
  return { head, kind: kinds.find((kind) => start.startsWith(MAGIC[kind])) };
}

function openText(source: Source, head: Buffer): Promise<Trace> {
  const encoding = detectEncoding(head);
  const open = looksLikeCsv(new TextDecoder(encoding.name).decode(head)) ? openCsv : openVcd;
  return open(source, encoding);
}

async function openUnpacked(source: Source): Promise<Trace> {
  const { head, kind } = await sniff(source);
  if (kind === undefined) return openText(source, head);
  throw new InputError('only a VCD or a CSV can be read inside gzip. Unpack it with gunzip first.', {
    file: source.file,
  });
}

/** Opens a trace of any format, told apart by content, and reads its header. See trace.ts for what comes next. */
export async function openTrace(from: string | Source): Promise<Trace> {
  const source = typeof from === 'string' ? fileSource(from) : from;
  const { file } = source;
  const { head, kind } = await sniff(source);
  switch (kind) {
    case 'zip':
      return openSigrok(source);
    case 'gzip':
      return openUnpacked(gzipSource(source));
    case 'fst':
    case 'wrappedFst':
      return openUnpacked(await fstSource(source, kind === 'wrappedFst'));
    case 'ghw':
      throw new InputError('this is a GHW file. Run GHDL with --vcd=FILE instead.', { file });
    case 'saleae':
      throw new InputError("this is Saleae's binary export. Export the raw data as CSV instead.", { file });
    default: {
      const trace = await openText(source, head);
      return typeof from === 'string' && trace.format === 'vcd' ? { ...trace, plainFile: source } : trace;
    }
  }
}
