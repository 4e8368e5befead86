/** Turns a vector file into the `$readmemh` files that hdl/bench/bench.v describes. */
import { OutputFile } from '../../base/output.js';
import {
  ANY,
  dbMask,
  EITHER_DARK,
  NOT_LIT,
  phaseOf,
  SHOW_LEAD,
  UNWRITTEN,
  UNWRITTEN_EITHER_DARK,
} from '../../formats/vectors/format.js';
import { readVectors } from '../../formats/vectors/reader.js';

const KINDS = { in: 1, db: 2, show: 3, end: 4 } as const;
/** The hex digit that stands for each letter of a pattern. */
const DIGITS: Readonly<Record<string, string>> = {
  [UNWRITTEN]: 'a',
  [UNWRITTEN_EITHER_DARK]: 'b',
  [NOT_LIT]: 'c',
  [EITHER_DARK]: 'd',
  [ANY]: 'f',
};
/** States that are looked up again. One that has been dropped is only written twice. */
const REMEMBERED = 65_536;

export interface DataSize {
  readonly events: number;
  readonly states: number;
}

const digits = (value: number, count: number): string => value.toString(16).padStart(count, '0');

/** Writes `STEM.events.hex` and `STEM.states.hex`. */
export function writeBenchData(file: string, stem: string): DataSize {
  const { header, changes } = readVectors(file);
  const width = Math.max(header.chip.com.length, header.chip.seg.length);
  const [events, states] = ['events', 'states'].map((kind) => new OutputFile(`${stem}.${kind}.hex`));
  // With an address, a simulator does not warn that the file is shorter than the memory.
  for (const output of [events, states]) output.write('@0\n');
  const size = { events: 0, states: 0 };
  const numbers = new Map<string, string>();
  const state = (side: 'com' | 'seg', pattern: string): string => {
    const known = numbers.get(side + pattern);
    if (known) return known;
    if (numbers.size === REMEMBERED) numbers.clear();
    const number = digits(size.states++, 6);
    numbers.set(side + pattern, number);
    const pins = pattern.padEnd(width, ANY).replace(/[a-z]/g, (letter) => DIGITS[letter]);
    states.write(`f${side === 'com' ? phaseOf(pattern) : 0}_${pins}\n`);
    return number;
  };
  let now = 0;
  for (const change of changes) {
    let value = '0';
    if (change.kind === 'in') value = digits(change.pins, 8);
    else if (change.kind === 'show') value = state('com', change.com) + state('seg', change.seg);
    else if (change.kind === 'db')
      value = ['z', '01', '1'].map((set) => digits(dbMask(change.pattern, set), 2)).join('');
    const time = change.kind === 'show' ? change.time - SHOW_LEAD : change.time;
    events.write(`${KINDS[change.kind]}_${digits(time - now, 14)}_${value.padStart(12, '0')}\n`);
    now = time;
    size.events++;
  }
  events.commit();
  states.commit();
  return size;
}
