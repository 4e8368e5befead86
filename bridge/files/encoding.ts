export interface Encoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be';
  /** The length of the byte-order mark, or 0. */
  readonly markBytes: number;
}

const SNIFFED_BYTES = 4096;

/** Tells a text file's encoding from its first bytes. */
export function detectEncoding(head: Uint8Array): Encoding {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return { name: 'utf-8', markBytes: 3 };
  if (head[0] === 0xff && head[1] === 0xfe) return { name: 'utf-16le', markBytes: 2 };
  if (head[0] === 0xfe && head[1] === 0xff) return { name: 'utf-16be', markBytes: 2 };
  // With no mark, UTF-16 shows by the zero beside each ASCII character. UTF-8 text has no zeros at all.
  let little = 0;
  let big = 0;
  const pairs = Math.min(head.length, SNIFFED_BYTES) >> 1;
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [head[2 * pair], head[2 * pair + 1]];
    if (second === 0 && isAsciiText(first)) little++;
    if (first === 0 && isAsciiText(second)) big++;
  }
  // One stray zero in a longer UTF-8 file must not pass for UTF-16.
  if (Math.max(little, big) < Math.max(Math.min(pairs, 2), pairs / 16, 1)) return { name: 'utf-8', markBytes: 0 };
  return { name: little >= big ? 'utf-16le' : 'utf-16be', markBytes: 0 };
}

function isAsciiText(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || byte === 0x09 || byte === 0x0a || byte === 0x0d;
}
