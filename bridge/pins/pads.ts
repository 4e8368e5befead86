/** Designs that have a port for each pad, such as `COM1` and `DB0`, or for each bit, as `\com[0] ` in a split netlist. */
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { type Declared, widthOf } from './port.js';

export type PadRow = 'db' | 'com' | 'seg';

/** The serial jobs that the datasheets print after a DB pad's name, as in DB0/SOD and DB6(SCL). */
export const SECOND_JOBS = ['sod', 'scl', 'sclk', 'si', 'sid'];
const WITH_SECOND_JOB = new RegExp(`^(db\\d)(?:${SECOND_JOBS.join('|')})$`);

/** A name without its letter case, its direction suffix, its second job, and the punctuation round its number. */
const padName = (name: string): string =>
  name
    .toLowerCase()
    .replace(/_(i|o|io)$/, '')
    .replace(/[_[\]/()]/g, '')
    .replace(WITH_SECOND_JOB, '$1');

/** The ports with these names, if the design has them all. */
function allNamed<Pad extends Declared>(names: readonly string[], ports: readonly Pad[]): Pad[] | undefined {
  const byName = new Map(ports.map((port) => [padName(port.name), port]));
  const pads = names.flatMap((name) => byName.get(padName(name)) ?? []);
  return pads.length === names.length ? pads : undefined;
}

/** The one-bit ports `name[0]`, `name[1]` and so on, that a netlist has in place of one vector. The lowest comes first. */
export function splitBits<Pad extends Declared>(name: string, ports: readonly Pad[]): Pad[] {
  const bits = ports.flatMap((port) => {
    const [, stem, index] = /^(.+)\[(\d+)\]$/.exec(port.name) ?? [];
    return stem?.toLowerCase() === name.toLowerCase() && widthOf(port) === 1 ? { port, index: Number(index) } : [];
  });
  return bits.sort((a, b) => a.index - b.index).map(({ port }) => port);
}

/** The ports that stand for a row of pins one by one, first pin first. There are none if any is missing. */
export function padsOf<Pad extends Declared>(chip: Chip, row: PadRow, ports: readonly Pad[]): Pad[] {
  const bits = [row, `${row}_o`, `${row}_io`].map((name) => splitBits(name, ports)).find(({ length }) => length > 0);
  if (bits) return bits;
  if (row !== 'db') return allNamed(chip[row], ports) ?? [];
  const names = range(8).map((bit) => `db${bit}`);
  return allNamed(names, ports) ?? allNamed(names.slice(4), ports) ?? [];
}
