import { type NetTable, NO_NET } from './vcd-ids.js';
import type { Position } from './vcd-text.js';
import { DIGITS, type VcdValues } from './vcd-values.js';

/** Room for the last word of a value, a space, an id and a line end, so that no read needs its own check. */
const LOOK_AHEAD = 12;
/** V8 compiles a function that returns often just once. One long loop is compiled again for each way out of it. */
const MOST_BYTES = 4096;

/**
 * The hot loop. Takes a run of times and changes in their plainest forms (`#120`, and `1!` or `b1010 !` with a declared
 * id of up to three bytes), and returns where it met anything else. VcdBody takes every form, and explains the faults.
 *
 * It reads four bytes at a time, and spells out its constants, which a bundler would turn into variables.
 */
export function takePlain(
  view: DataView,
  start: number,
  end: number,
  table: NetTable,
  values: VcdValues,
  position: Position,
): number {
  const digits = DIGITS;
  const { watched } = values;
  const last = end - LOOK_AHEAD;
  let at = start;
  let lineFeeds = 0;
  const stop = Math.min(last, start + MOST_BYTES);
  while (at < stop) {
    const first = view.getUint8(at);
    if (first <= 0x20 /* space */) {
      if (first === 0x0a /* LF */) lineFeeds++;
      else if (first === 0x0d /* CR */) position.returns++;
      else if (first !== 0x20) break;
      at++;
      continue;
    }
    if (first === 0x23 /* # */) {
      let stampEnd = at + 1;
      // Not a small integer, or V8 would compile for those, and again when a stamp outgrows them.
      let stamp = -0;
      for (; stampEnd < last; stampEnd += 4) {
        // Four digits at a time: a byte is one if neither it nor it plus 6 has a bit above the lowest four.
        const four = view.getInt32(stampEnd, true) ^ 0x30303030;
        if (((four | ((four + 0x06060606) | 0)) & 0xf0f0f0f0) !== 0) break;
        const pairs = (Math.imul(four, 10) + (four >> 8)) & 0x00ff00ff;
        stamp = stamp * 10000 + ((pairs & 0xff) * 100 + (pairs >> 16));
      }
      let byte = view.getUint8(stampEnd);
      for (; byte >= 0x30 && byte <= 0x39 && stampEnd < last; byte = view.getUint8(++stampEnd)) {
        stamp = stamp * 10 + (byte - 0x30);
      }
      if (byte > 0x20 || stampEnd === at + 1) break;
      // Past 2^53 the sum above is not the nearest number to the stamp.
      if (stamp > Number.MAX_SAFE_INTEGER) break;
      const timePs = values.toPs(stamp);
      if (timePs < values.timePs) break;
      values.advance(timePs);
      at = stampEnd;
      if (byte === 0x0a) {
        lineFeeds++;
        at++;
      }
      continue;
    }

    let valueStart = at;
    let valueEnd = at + 1;
    let idStart = valueEnd;
    let isBinary = (first | 1) === 0x31;
    if (first === 0x62 /* b */) {
      valueStart++;
      while (valueEnd < last && (view.getInt32(valueEnd, true) & ~0x01010101) === 0x30303030 /* 0000 */) valueEnd += 4;
      while (valueEnd < last && (view.getUint8(valueEnd) | 1) === 0x31) valueEnd++;
      isBinary = view.getUint8(valueEnd) === 0x20;
      if (!isBinary) {
        while (valueEnd < last && digits[view.getUint8(valueEnd)] <= 3) valueEnd++;
        if (view.getUint8(valueEnd) !== 0x20) break;
      }
      idStart = valueEnd + 1;
    } else if (!isBinary && digits[first] > 3) {
      break;
    }

    const word = view.getInt32(idStart, true);
    // Bit 7 of each byte that is a space or less. Only the lowest is exact, and only it is used.
    const gaps = ((word - 0x21212121) | 0) & ~word & 0x80808080;
    if (gaps === 0) break;
    const idBits = 24 - Math.clz32(gaps & (-gaps | 0));
    const net = table.findShort(word & ((1 << idBits) - 1));
    if (net === NO_NET) break;
    const signal = watched[net];
    if (signal !== undefined) {
      const fits = isBinary
        ? values.setBinary(signal, view, valueStart, valueEnd)
        : values.set(signal, view, valueStart, valueEnd);
      if (!fits) break;
    }

    at = idStart + (idBits >> 3);
    if (((word >> idBits) & 0xff) === 0x0a) {
      lineFeeds++;
      at++;
    }
  }
  position.lineFeeds += lineFeeds;
  return at;
}
