import type { TraceSignal } from './trace.js';

export const NO_NET = -1;
const SHORT_ID_BYTES = 3;

/** An id of up to three bytes is its own key, first byte lowest. A longer one has a negative hash. */
function keyOf(bytes: Buffer, start: number, end: number): number {
  let key = 0;
  if (end - start <= SHORT_ID_BYTES) {
    for (let at = end - 1; at >= start; at--) key = (key << 8) | bytes[at];
    return key;
  }
  for (let at = start; at < end; at++) key = Math.imul(key ^ bytes[at], 0x01000193);
  return key | 0x80000000;
}

/** Numbers the nets of a VCD, and finds one from the bytes of its id without making a string. */
export class NetTable {
  /** The first signal declared on each net. */
  readonly nets: readonly TraceSignal[];
  /** An open-addressed hash table, at most half full, of pairs: a key and a net. An empty pair is 0 and NO_NET. */
  private readonly pairs: Int32Array;
  private readonly shift: number;

  constructor(signals: readonly TraceSignal[]) {
    const byId = new Map<string, TraceSignal>();
    for (const signal of signals) if (!byId.has(signal.id)) byId.set(signal.id, signal);
    this.nets = [...byId.values()];
    this.shift = Math.clz32(2 * byId.size + 1024);
    this.pairs = new Int32Array(2 * 2 ** (32 - this.shift)).map((_, at) => (at & 1 ? NO_NET : 0));
    this.nets.forEach(({ id }, net) => {
      const key = keyOf(Buffer.from(id, 'latin1'), 0, id.length);
      this.pairs.set([key, net], this.probe(0, this.home(key)));
    });
  }

  find(bytes: Buffer, start: number, end: number): number {
    const key = keyOf(bytes, start, end);
    for (let at = this.probe(key, this.home(key)); ; at = this.probe(key, at + 2)) {
      const net = this.pairs[at + 1];
      if (net === NO_NET || key > 0) return net;
      const { id } = this.nets[net];
      let same = 0;
      while (same < id.length && id.charCodeAt(same) === bytes[start + same]) same++;
      if (same === id.length && same === end - start) return net;
    }
  }

  /** Finds an id of up to three bytes by its key. */
  findShort(key: number): number {
    return this.pairs[this.probe(key, this.home(key)) + 1];
  }

  private home(key: number): number {
    return (Math.imul(key, 0x2545f491) >>> this.shift) << 1;
  }

  /** The next pair that holds this key or is empty. */
  private probe(key: number, from: number): number {
    const { pairs } = this;
    const mask = pairs.length - 1;
    let at = from & mask;
    while (pairs[at] !== key && pairs[at] !== 0) at = (at + 2) & mask;
    return at;
  }
}
