/** Runs `work` on the items in order, `jobs` at a time, starting no more once `stop` says so or one has thrown. */
export async function inPool<Item>(
  items: Iterable<Item>,
  jobs: number,
  work: (item: Item) => Promise<void>,
  stop: () => boolean,
): Promise<void> {
  const queue = items[Symbol.iterator]();
  const failures: unknown[] = [];
  const worker = async (): Promise<void> => {
    while (failures.length === 0 && !stop()) {
      const next = queue.next();
      if (next.done) return;
      await work(next.value).catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: jobs }, worker));
  if (failures.length > 0) throw failures[0];
}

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
