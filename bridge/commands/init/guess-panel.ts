/** Guesses the ports of COM, SEG and M, and how they are coded. */
import type { Chip } from '../../../models/chip.js';
import { type Clue, isLabelled, matchNumbered, matchStems, namesOf, type Pool, portText } from '../../pins/clues.js';
import { JOBS, type Job } from '../../pins/names.js';
import { padsOf } from '../../pins/pads.js';
import { totalWidth } from '../../pins/port.js';
import { type Entry, guessed, oneOrList, unguessed, yamlText } from './draft.js';

export interface PanelGuess {
  readonly outputs: Entry;
  readonly ports: readonly Entry[];
}

/** The likeliest first. */
const BITS = [3, 1, 2, 4, 5, 6, 7, 8];
/** No chip has more COM pins than this for its icons. */
const ICON_PINS = 2;

interface Found {
  readonly clues: readonly Clue[];
  readonly doubt?: string;
}

function whole(clues: readonly Clue[], job: Job, width: number): Clue | undefined {
  const fitting = clues.filter((clue) => clue.width === width);
  return fitting.find((clue) => matchStems(clue, job)) ?? fitting.at(0);
}

function doubtOf(port: Clue, outputs: readonly Clue[], job: Job): string | undefined {
  if (!matchStems(port, job) && !isLabelled(port, job.names[0])) return 'chosen only for its width';
  const rivals = outputs.filter((clue) => clue !== port && clue.width === port.width && matchStems(clue, job));
  return rivals.length > 0 ? `it could also be ${namesOf(rivals)}` : undefined;
}

function findPins(chip: Chip, pool: Pool, name: 'com' | 'seg', bits: number): Found | undefined {
  const outputs = pool.list('output');
  const pins = chip[name].length;
  const pads = padsOf(chip, name, [...outputs, ...pool.list('inout')]);
  if (pads.length > 0) return totalWidth(pads) === pins * bits ? { clues: pads } : undefined;
  const port = whole(outputs, JOBS[name], pins * bits);
  if (port) return { clues: [port], doubt: doubtOf(port, outputs, JOBS[name]) };
  const parts = outputs.filter((clue) => matchNumbered(clue, JOBS[name]));
  if (parts.reduce((sum, { width }) => sum + width, 0) !== pins * bits) return undefined;
  return { clues: parts, doubt: 'these are in the order declared; the first pin must come first' };
}

/** The rows on one port, and the icons' COM pins on others or on one that they share. */
function findRowsAndIcons(chip: Chip, pool: Pool, bits: number): Found | undefined {
  const outputs = pool.list('output');
  const rows = whole(outputs, JOBS.com, (chip.com.length - ICON_PINS) * bits);
  const icons = outputs.filter(
    (clue) =>
      clue.width <= ICON_PINS * bits && clue.width % bits === 0 && matchNumbered(clue, 'icon icons com comi coms'),
  );
  if (!rows || icons.length === 0) return undefined;
  const [first, second = first] = icons;
  const kind = (pin: string | undefined): string | undefined => pin?.replace(/\d+$/, '');
  const last = kind(chip.com.at(-1)) !== kind(chip.com[0]);
  if (first.width > bits) return last ? { clues: [rows, first] } : undefined;
  if (last) return { clues: [rows, first, second] };
  return { clues: [first, rows, second], doubt: `the icons are taken to be ${chip.com[0]} and ${chip.com.at(-1)}` };
}

function pinsEntry(
  pool: Pool,
  name: 'com' | 'seg',
  pins: readonly string[],
  found: Found | undefined,
  bits: number,
): Entry {
  if (!found)
    return unguessed(
      name,
      `the output, or a list of them, for ${pins[0]} to ${pins.at(-1)} (spare: ${namesOf(pool.list('output'))})`,
    );
  // Whoever declares [0:79] counts from the left, but a whole port is taken from the right.
  const counted = found.clues.filter(({ countsUp, width }) => countsUp && width > bits);
  const texts = found.clues.map((clue) => {
    const text = portText(pool.take(clue), bits === 1 && clue.active === 'low');
    return counted.includes(clue) ? `${text}[${clue.right}:${clue.left}]` : text;
  });
  const order = counted.map(
    ({ name: port }) => `the leftmost pin of ${port} is taken to be its first; if it is the last, drop the slice`,
  );
  return guessed(name, oneOrList(texts), [found.doubt ?? [], ...order].flat().join('; '));
}

function mEntry(pool: Pool): Entry[] {
  const outputs = pool.list('output', 1);
  const port = outputs.find((clue) => isLabelled(clue, 'm') || matchStems(clue, 'm')?.whole);
  if (port) return [guessed('m', yamlText(pool.take(port).name))];
  const likely = pool.take(outputs.find((clue) => matchStems(clue, JOBS.m)));
  return likely
    ? [guessed('m', yamlText(likely.name), 'taken to be M, which flips each frame; if it is not, delete this line')]
    : [];
}

function codingEntry(bits: number | undefined, m: boolean): Entry {
  if (bits === 3)
    return guessed(
      'outputs',
      'level',
      'each pin is 3 bits, taken to count from 0 at the highest level to 5 at the lowest',
    );
  if (bits === 1) {
    const comment = '1 bit a pin: selected, or lit';
    return m
      ? { key: 'outputs', value: 'logic', comment }
      : guessed(
          'outputs',
          'logic',
          `${comment}. No port for M was found, so ac-drive is not checked; if there is one, add it to ports as m`,
        );
  }
  if (bits === 6)
    return guessed(
      'outputs',
      'one-hot',
      'each pin is 6 bits, with bit 0 taken to be the highest level and bit 5 the lowest',
    );
  const table = `the level, 0 to 5, that each code stands for, as in {bits: ${bits ?? 2}, com: [0, 1, 4, 5], seg: [0, 2, 3, 5]}`;
  return unguessed('outputs', bits ? table : `level (3 bits a pin), logic (1 bit), one-hot (6 bits), or ${table}`);
}

export function guessPanel(chip: Chip, pool: Pool): PanelGuess {
  const segsIn = (bits: number): Found | undefined => findPins(chip, pool, 'seg', bits);
  const bits =
    BITS.find((count) => segsIn(count)?.clues.every((clue) => matchNumbered(clue, JOBS.seg))) ?? BITS.find(segsIn);
  const seg = pinsEntry(pool, 'seg', chip.seg, bits ? segsIn(bits) : undefined, bits ?? 0);
  const coms = bits ? (findPins(chip, pool, 'com', bits) ?? findRowsAndIcons(chip, pool, bits)) : undefined;
  const com = pinsEntry(pool, 'com', chip.com, coms, bits ?? 0);
  const m = bits === 1 ? mEntry(pool) : [];
  return { outputs: codingEntry(bits, m.length > 0), ports: [com, seg, ...m] };
}
