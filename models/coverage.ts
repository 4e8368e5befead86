/** What the checker compared: a whole steady frame, a stretch of one of the other modes, a read, or both blink phases. */
export type Evidence = 'frame' | 'dark' | 'parked' | 'held' | 'read' | 'cursor-blink' | 'pattern-blink';

const NONE: readonly string[] = [];

/**
 * Follows coverage points from the event that raises one to the pins that show its effect. A point about the address
 * counter travels with the next byte stored or fetched, and is lost if that byte is overwritten before it is seen.
 * A point that has been hit travels no further, so most transfers and frames cost nothing here.
 */
export class Coverage {
  readonly hit = new Set<string>();
  private addressPoints = NONE;
  private fetchedPoints = NONE;
  private answerPoints = NONE;
  private readonly statePoints = new Set<string>();
  /** The points that each cell's byte carries, and the cells that may carry some. */
  private readonly cells: (readonly string[])[] = [];
  private readonly carriers = new Set<number>();

  add(points: Iterable<string>): void {
    for (const point of points) this.hit.add(point);
  }

  /** The point shows in where the next access lands. */
  addressed(point: string): void {
    if (this.hit.has(point) || this.addressPoints.includes(point)) return;
    this.addressPoints = [...this.addressPoints, point];
  }

  /** The address counter is loaded, which hides whatever moved it before. */
  readdressed(point?: string): void {
    this.addressPoints = point === undefined || this.hit.has(point) ? NONE : [point];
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
    const { cells, addressPoints } = this;
    while (cells.length <= cell) cells.push(NONE);
    if (cells[cell] === NONE && addressPoints === NONE) return;
    cells[cell] = addressPoints;
    this.carriers.add(cell);
    this.addressPoints = NONE;
  }

  erased(first: number, count: number): void {
    this.cells.fill(NONE, first, first + count);
  }

  /** The cell goes to the output register. */
  fetched(cell: number, point: string): void {
    const carried = this.cells[cell] ?? NONE;
    const isOld = carried === NONE && this.addressPoints === NONE && this.hit.has(point);
    this.fetchedPoints = isOld ? NONE : [point, ...this.addressPoints, ...carried];
  }

  /** The output register goes to the bus. */
  answeredData(): void {
    this.answerPoints = this.fetchedPoints;
  }

  answeredStatus(points: readonly string[], showsAddress: boolean): void {
    this.answerPoints = showsAddress ? [...points, ...this.addressPoints] : points;
  }

  readCompared(): void {
    if (this.answerPoints !== NONE) this.add(this.answerPoints);
  }

  /** `shown` gives the cells that the frame showed. */
  frameCompared(shown: () => readonly number[]): void {
    const { cells, carriers, hit } = this;
    this.add(this.statePoints);
    for (const cell of carriers) if (cells[cell].every((point) => hit.has(point))) carriers.delete(cell);
    if (carriers.size === 0) return;
    for (const cell of shown()) if (cell < cells.length && cells[cell] !== NONE) this.add(cells[cell]);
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
  let name = title;
  for (const field in fields) {
    const value = fields[field];
    name += ` ${field}=${typeof value === 'boolean' ? +value : value}`;
  }
  return name;
}
