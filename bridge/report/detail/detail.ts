/** One row of a timing diagram. Each change is a time and the value from then on; the first is at the diagram's start. */
export interface Lane {
  readonly name: string;
  /** Values are `0` and `1`; any text, with `z` for undriven and none for not required; or a level's name. */
  readonly kind: 'bit' | 'text' | 'level';
  readonly changes: readonly (readonly [number, string])[];
  /** For levels, what was required, drawn behind them. */
  readonly expected?: Lane['changes'];
}

/** Times are picoseconds. */
export interface Diagram {
  readonly from: number;
  readonly to: number;
  readonly lanes: readonly Lane[];
  /** The stretches that differed. */
  readonly wrong: readonly (readonly [number, number])[];
}

/** The surroundings of a scenario's first mismatch. It is plain JSON. */
export interface Detail {
  /** One frame, a string for each COM pin: `#` lit, `.` dark, `x` no valid level, `?` not required or not seen. */
  readonly glass?: { readonly expected: readonly string[]; readonly actual: readonly string[] };
  readonly diagram: Diagram;
}

/** The part of a signal's history that lies between two times, with repeated values left out. */
export function clip(history: Iterable<readonly [number, string]>, from: number, to: number): Lane['changes'] {
  const changes: [number, string][] = [];
  for (const [when, value] of history) {
    const time = Math.max(when, from);
    if (time >= to) break;
    if (changes.at(-1)?.[0] === time) changes.pop();
    if (changes.at(-1)?.[1] !== value) changes.push([time, value]);
  }
  return changes;
}

/** Where a flag is `1`. */
export function raised(flag: Lane['changes'], to: number): Diagram['wrong'] {
  return flag.flatMap(([time, value], index) => (value === '1' ? [[time, flag[index + 1]?.[0] ?? to] as const] : []));
}
