import { range } from './format.js';

/** MurmurHash3's finaliser: every bit of the input reaches every bit of the output. */
function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** Seeded random numbers in 32-bit integer arithmetic, so that every machine draws the same ones. */
export class Random {
  private count = 0;
  private readonly key: number;

  /** Each `stream` of a seed is independent of the others. */
  constructor(
    private readonly seed: number,
    stream: number,
  ) {
    this.key = mix(mix(seed + 0x9e3779b9) + stream);
  }

  /** From 0 to `count - 1`. */
  below(count: number): number {
    return mix(mix(this.key ^ mix(++this.count)) + this.seed) % count;
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  /** True once in so many times. */
  oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Weights are whole numbers. */
  weighted<Item extends { readonly weight: number }>(items: readonly Item[]): Item {
    let left = this.below(items.reduce((sum, { weight }) => sum + weight, 0));
    let index = 0;
    while (left >= items[index].weight) left -= items[index++].weight;
    return items[index];
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }

  bytes(count: number): number[] {
    return range(count).map(() => this.below(256));
  }
}
