/** Two ways of keeping part of a stream whose length is not known, in bounded memory. */

/** Keeps every item until it is full, then every second one, then every fourth, and so on. */
export class Sieve<Item> {
  kept: Item[] = [];
  private stride = 1;
  private offered = 0;

  /** `most` must be even. */
  constructor(private readonly most: number) {}

  get thinned(): boolean {
    return this.stride > 1;
  }

  /** Counts an item, and says whether to make it and `add` it. */
  wantsNext(): boolean {
    return this.offered++ % this.stride === 0;
  }

  add(item: Item): void {
    this.kept.push(item);
    if (this.kept.length <= this.most) return;
    this.kept = this.kept.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }
}

/** Keeps the first items, and the last ones up to some time after `freeze` is called. */
export class Ends<Item> {
  private readonly first: Item[] = [];
  private readonly ring: Item[] = [];
  private place = 0;
  private toCome = Infinity;

  constructor(private readonly most: { readonly first: number; readonly before: number; readonly after: number }) {}

  /** In no particular order. */
  get kept(): Item[] {
    return [...this.first, ...this.ring];
  }

  /** Returns the item that is dropped, if any, so that it can be used again. */
  add(item: Item): Item | undefined {
    const { most, ring, place } = this;
    if (this.first.length < most.first) {
      this.first.push(item);
      return undefined;
    }
    if (this.toCome === 0) return item;
    this.toCome--;
    const dropped = ring[place];
    ring[place] = item;
    this.place = place + 1 < most.before + most.after ? place + 1 : 0;
    return dropped;
  }

  freeze(): void {
    this.toCome = Math.min(this.toCome, this.most.after);
  }
}
