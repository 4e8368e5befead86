/** Passes on items that arrive in any order, in the order of their positions from 0. */
export class InOrder<Item> {
  private readonly early = new Map<number, Item>();
  private next = 0;

  constructor(private readonly take: (item: Item) => void) {}

  add(position: number, item: Item): void {
    this.early.set(position, item);
    for (let due = this.early.get(this.next); due !== undefined; due = this.early.get(this.next)) {
      this.early.delete(this.next++);
      this.take(due);
    }
  }

  /** Passes on the items that are waiting for one that will never come. */
  flush(): void {
    for (const [, item] of [...this.early].sort(([a], [b]) => a - b)) this.take(item);
    this.early.clear();
  }
}
