import { NS } from '../../../models/bus/spec.js';
import type { Chip } from '../../../models/chip.js';
import { hex } from '../../../models/format.js';
import { DB } from '../../../models/pins.js';
import type { Change } from '../waves/changes.js';
import { dbBits } from '../waves/levels.js';
import { clip, type Diagram, type Lane, raised } from './detail.js';

const SHORTEST_STRETCH = 400 * NS;

/** A byte or a nibble in hex, one pin as a bit, and anything else pin by pin. */
function dbText(state: number, unknown: string): string {
  const bits = dbBits(state).replaceAll('x', unknown);
  if (/^[01]+$/.test(bits)) return `${hex(state & 0xff)}h`;
  if (/^[01]{4}[-z]{4}$/.test(bits)) return `${hex(state & 0xff)[0]}h`;
  return bits === 'zzzzzzzz' ? 'z' : /^[-z]+$/.test(bits) ? '' : bits;
}

/** The bus around a mismatch on DB at `time`, from changes in time order that end at `end`. */
export function busDiagram(chip: Chip, changes: readonly Change[], time: number, end: number): Diagram {
  // The scale follows the host: the stretch between its two changes on either side of the mismatch.
  const inputs = changes.filter(({ of }) => of === 'inputs');
  const before = inputs.findLast((change) => change.time <= time)?.time ?? time;
  const after = inputs.find((change) => change.time > time)?.time ?? time;
  const stretch = Math.max(after - before, SHORTEST_STRETCH);
  const from = Math.max(time - 4 * stretch, inputs[0]?.time ?? 0);
  const to = Math.max(Math.min(time + 3 * stretch, end), time + 1);

  const history = (kind: Change['of'], text: (value: number) => string): Lane['changes'] =>
    clip(
      changes
        .filter(({ of }) => of === kind)
        .map(({ time, value }) => [time, typeof value === 'string' ? value : text(value)]),
      from,
      to,
    );
  const pins = chip.inputs
    .filter(({ strap }) => !strap)
    .map(
      ({ name, mask }): Lane => ({
        name,
        kind: 'bit',
        changes: history('inputs', (word) => (word & mask ? '1' : '0')),
      }),
    );
  const wrong = raised(history('fault', String), to);
  return {
    from,
    to,
    lanes: [
      { name: 'last transfer', kind: 'text', changes: history('instruction', String) },
      ...pins,
      { name: 'DB, host', kind: 'text', changes: history('inputs', (word) => dbText(word & DB, 'x')) },
      { name: 'DB, expected', kind: 'text', changes: history('expected', (state) => dbText(state, '-')) },
      { name: 'DB, actual', kind: 'text', changes: history('actual', (state) => dbText(state, 'x')) },
    ],
    // The checker tells of a fault only when it ends, so a long one is marked from the mismatch itself.
    wrong: [[time, wrong[0]?.[1] ?? to], ...wrong.slice(1)],
  };
}
