import type { Bus } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { ALL_CHIPS } from '../../models/registry.js';
import { InputError, quoted, type Where } from './errors.js';

const MOST_LISTED = 40;

/** Edits that turn one word into the other, with a swap of neighbours counted as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The known name that `got` is most likely a slip for, if any is close. */
export function nearest(got: string, known: readonly string[]): string | undefined {
  const word = got.toLowerCase();
  let best: string | undefined;
  let fewest = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - word.length) >= fewest) continue;
    const edits = distance(word, name.toLowerCase());
    if (edits < fewest) [best, fewest] = [name, edits];
  }
  if (best !== undefined || word.length < 3) return best;
  return known.find((name) => name.toLowerCase().startsWith(word));
}

/** For example: `unknown bus "6800_8". Did you mean "6800-8"? Known: 6800-8, serial`. */
export function unknownName(kind: string, got: string, known: readonly string[]): string {
  const guess = nearest(got, known);
  const hint = guess === undefined ? '' : ` Did you mean ${quoted(guess)}?`;
  const more = known.length > MOST_LISTED ? ` and ${known.length - MOST_LISTED} more` : '';
  return `unknown ${kind} ${quoted(got)}.${hint} Known: ${known.slice(0, MOST_LISTED).join(', ') || 'none'}${more}`;
}

/** Looks up the names that users give on the command line and in configs. */

export function findChip(name: string, where?: Where): Chip {
  const wanted = name.toLowerCase();
  const chip = ALL_CHIPS.find((known) => known.name === wanted || known.aliases.includes(wanted));
  if (chip) return chip;
  throw new InputError(
    unknownName(
      'chip',
      name,
      ALL_CHIPS.flatMap((known) => [known.name, ...known.aliases]),
    ),
    where,
  );
}

/** Refuses a chip that no design can be checked against. */
export function checkHasClone({ name, hostOnly }: Chip, where?: Where): void {
  if (!hostOnly) return;
  throw new InputError(
    `the ${name} has no clone, COM or SEG: it is modelled only as its host sees it. Use it with \`comseg check\`, \`sim\` or \`show\`, and no config`,
    where,
  );
}

export function findBus(chip: Chip, name: string, where?: Where): Bus {
  const bus = chip.buses.find((known) => known.name === name.toLowerCase());
  if (bus) return bus;
  throw new InputError(
    unknownName(
      `${chip.name} bus`,
      name,
      chip.buses.map((known) => known.name),
    ),
    where,
  );
}

export function checkStrap(chip: Chip, name: string, where?: Where): void {
  const straps = chip.inputs.filter((pin) => pin.strap).map((pin) => pin.name);
  if (!straps.includes(name)) throw new InputError(unknownName(`${chip.name} strap`, name, straps), where);
}

export function checkWaiver(chip: Chip, rule: string, where?: Where): void {
  const waivable = Object.keys(chip.rules).filter((name) => chip.rules[name].kind === 'ruled');
  if (waivable.includes(rule)) return;
  if (!Object.hasOwn(chip.rules, rule)) throw new InputError(unknownName('rule', rule, waivable), where);
  const why =
    chip.rules[rule].kind === 'stated' ? 'the datasheet states it' : 'it is open, so every legal choice passes already';
  throw new InputError(`${rule} cannot be waived: ${why}. These can: ${waivable.join(', ')}`, where);
}
