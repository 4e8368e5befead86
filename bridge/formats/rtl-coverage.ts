/** Counts of how often each part of a design's source was reached, and the lcov file that other tools read them from. */

/** One thing that can be reached. The instances of a module share its points. */
export interface RtlPoint {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** A block of statements, one way through an `if`, or a change of one bit. */
  readonly kind: 'line' | 'branch' | 'toggle';
  /** Such as `else`, or `count[3]`. */
  readonly name: string;
  /** The lines that run when it is reached. */
  readonly lines: readonly number[];
  readonly count: number;
}

export const pointKey = ({ file, line, column, kind, name }: RtlPoint): string =>
  [file, line, column, kind, name].join('\0');

const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** Adds up the counts of like points, and sorts them by their place. */
export function addPoints(points: Iterable<RtlPoint>): RtlPoint[] {
  const sums = new Map<string, RtlPoint>();
  for (const point of points) {
    const key = pointKey(point);
    sums.set(key, { ...point, count: point.count + (sums.get(key)?.count ?? 0) });
  }
  return [...sums.values()].sort(
    (a, b) => byText(a.file, b.file) || a.line - b.line || a.column - b.column || byText(a.name, b.name),
  );
}

/** A line has run if any block or branch that holds it has. A declaration counts the toggles of its bits. */
function lineCounts(points: readonly RtlPoint[]): [line: number, count: number][] {
  const counts = new Map<number, number>();
  for (const { line, lines, count } of points) {
    for (const each of [line, ...lines]) counts.set(each, Math.max(count, counts.get(each) ?? 0));
  }
  return [...counts].sort(([a], [b]) => a - b);
}

function lcovRecord(path: string, points: readonly RtlPoint[]): string[] {
  const lines = lineCounts(points);
  const branches = points.filter(({ kind }) => kind !== 'line');
  const numbers = new Map<number, number>();
  return [
    'TN:comseg',
    `SF:${path.replace(/[\r\n]/g, ' ')}`,
    ...branches.map(({ line, kind, count }) => {
      const number = numbers.get(line) ?? 0;
      numbers.set(line, number + 1);
      return `BRDA:${line},${kind === 'toggle' ? 1 : 0},${number},${count}`;
    }),
    `BRF:${branches.length}`,
    `BRH:${branches.filter(({ count }) => count > 0).length}`,
    ...lines.map(([line, count]) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${lines.filter(([, count]) => count > 0).length}`,
    'end_of_record',
  ];
}

/** An lcov tracefile. The format has no toggles, so each is a branch of block 1. `pathOf` places a point's file. */
export function toLcov(points: readonly RtlPoint[], pathOf: (file: string) => string): string {
  const files = [...new Set(points.map(({ file }) => file))];
  const records = files.flatMap((name) =>
    lcovRecord(
      pathOf(name),
      points.filter(({ file }) => file === name),
    ),
  );
  return `${records.join('\n')}\n`;
}
