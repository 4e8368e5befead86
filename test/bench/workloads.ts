import type { Chip } from '../../models/chip.js';
import { hex, range } from '../../models/format.js';

export type WorkloadName = 'steady' | 'busy';

/** A script in two parts: `round` is repeated after `start` for as long as the run is to last. */
export interface Workload {
  readonly start: string;
  readonly round: string;
}

/** Bytes that all differ, and that differ from one pass to the next. None is a CGRAM code. */
const data = (count: number, pass: number): string =>
  `data ${range(count)
    .map((index) => hex(0x21 + ((index * 37 + pass * 91) % 0xdf)))
    .join(' ')}`;

const s6a0093 = {
  setUp: `cmd 15 0E 27 C0\n${data(64, 0)}\ncmd 40\n${data(16, 0)}`,
  fill: (pass: number) => `cmd 80\n${data(64, pass)}`,
  on: 'cmd 29',
};

const PARTS: Readonly<Record<string, typeof s6a0093>> = {
  s6a0093,
  st7093: s6a0093,
  s6a0074: {
    setUp: `cmd 3C 40\n${data(16, 0)}\ncmd 38`,
    fill: (pass) => `cmd 80\n${data(80, pass)}`,
    on: 'cmd 0C',
  },
  s6b0728: {
    setUp: 'cmd AB',
    fill: (pass) =>
      range(16)
        .map((page) => `cmd ${hex(0xb0 + page)} 10 00\n${data(132, 16 * pass + page)}`)
        .join('\n'),
    on: 'cmd AF',
  },
};

/** Steady: a full picture, scanned for many frames. Busy: the host rewrites all of it without pause. */
export function workload(chip: Chip, name: WorkloadName): Workload {
  const { setUp, fill, on } = PARTS[chip.name];
  return {
    start: ['reset', setUp, fill(0), on, 'frames 3'].join('\n'),
    round: name === 'steady' ? 'frames 1' : `${fill(1)}\n${fill(2)}`,
  };
}

export function scriptOf({ start, round }: Workload, rounds: number): string {
  return `${start}\nrepeat ${rounds}\n${round}\nend\n`;
}

/** A line's worth of data, shown for just long enough to be compared. */
export function shortScript(chip: Chip): string {
  const { setUp, on } = PARTS[chip.name];
  return ['reset', setUp, data(16, 0), on, 'frames 4', ''].join('\n');
}
