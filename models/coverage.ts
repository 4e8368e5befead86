/** What the checker compared: a whole steady frame, a stretch of one of the other modes, a read, or both blink phases. */
export type Evidence = 'frame' | 'dark' | 'parked' | 'held' | 'read' | 'cursor-blink' | 'pattern-blink';

const NONE: readonly string[] = [];

/**
 * Follows coverage points from the event that raises one to the pins that show its effect. A point about the address
 * counter travels with the next byte stored or fetched, and is lost if that byte is overwritten before it is seen.
 */
export class Coverage {
  readonly hit = new Set<string>();
  private addressPoints = NONE;
  private fetchedPoints = NONE;
  private answerPoints = NONE;
  private readonly statePoints = new Set<string>();
  private readonly cells: (readonly string[] | undefined)[] = [];

  add(points: Iterable<string>): void {
    for (const point of points) this.hit.add(point);
  }

  /** The point shows in where the next access lands. */
  addressed(point: string): void {
    if (!this.addressPoints.includes(point)) this.addressPoints = [...this.addressPoints, point];
  }

  /** The address counter is loaded, which hides whatever moved it before. */
  readdressed(point: string): void {
    this.addressPoints = [point];
  }

  /** The point shows in the chip's state as a whole, and so in the next frame that is compared. */
  happened(point: string): void {
    this.statePoints.add(point);
  }

  reset(): void {
    this.statePoints.clear();
    this.addressPoints = this.fetchedPoints = NONE;
  }

  stored(cell: number): void {
    while (this.cells.length <= cell) this.cells.push(undefined);
    if (this.addressPoints === NONE && this.cells[cell] === NONE) return;
    this.cells[cell] = this.addressPoints;
    this.addressPoints = NONE;
  }

  erased(first: number, count: number): void {
    this.cells.fill(NONE, first, first + count);
  }

  /** The cell goes to the output register. */
  fetched(cell: number, point: string): void {
    this.fetchedPoints = [point, ...this.addressPoints, ...(this.cells[cell] ?? NONE)];
  }

  /** The output register goes to the bus. */
  answeredData(): void {
    this.answerPoints = this.fetchedPoints;
  }

  answeredStatus(points: readonly string[], showsAddress: boolean): void {
    this.answerPoints = showsAddress ? [...points, ...this.addressPoints] : points;
  }

  readCompared(): void {
    this.add(this.answerPoints);
  }

  frameCompared(cells: Iterable<number>): void {
    this.add(this.statePoints);
    for (const cell of cells) this.add(this.cells[cell] ?? NONE);
  }
}

/** Every combination of the given values, named as `title A=0 B=1`. */
export function cross(title: string, fields: Readonly<Record<string, readonly (number | string)[]>>): string[] {
  return Object.entries(fields).reduce(
    (names, [field, values]) => names.flatMap((name) => values.map((value) => `${name} ${field}=${value}`)),
    [title],
  );
}

/** The one name of `cross` that has these values. */
export function point(title: string, fields: Readonly<Record<string, number | string | boolean>>): string {
  const named = Object.entries(fields).map(
    ([field, value]) => `${field}=${typeof value === 'boolean' ? +value : value}`,
  );
  return [title, ...named].join(' ');
}
