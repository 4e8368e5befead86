import { GRAIN } from '../../base/clock.js';
import { InputError, quoted } from '../../base/errors.js';
import { findBus, findChip, unknownName } from '../../base/names.js';
import { type Header, MAGIC, PATTERN_CHARACTERS, VERSION } from './format.js';
import type { Line } from './lines.js';

/** Each header line, and how many words follow its key. */
const KEYS: Readonly<Record<string, number>> = { chip: 1, bus: 1, 'half-periods': 2, font: 1, design: 1 };

export function cutShort(file: string): InputError {
  return new InputError('the file is cut short: it has no `end` line. Copy or make it again', { file });
}

function checkVersion(file: string, first: Line | undefined): number {
  if (first?.words[0] !== MAGIC) {
    const fix = 'Make one with `comseg vectors`, or run a script with `comseg run --script`';
    throw new InputError(`this is not a vector file, which starts with "${MAGIC}". ${fix}`, first ?? { file });
  }
  const version = first.words.slice(1).join(' ');
  if (Object.hasOwn(PATTERN_CHARACTERS, version)) return Number(version);
  throw new InputError(
    `this comseg reads up to version ${VERSION} of the format, not ${quoted(version)}. Update it`,
    first,
  );
}

/** Reads up to the first timed line, and returns that and the version of the format too. */
export function readHeader(file: string, lines: Iterator<Line, void>): [Header, Line, number] {
  const version = checkVersion(file, lines.next().value ?? undefined);
  const given = new Map<string, Line>();
  let line = lines.next().value;
  for (; line && !line.words[0].startsWith('+'); line = lines.next().value) {
    const [key, ...values] = line.words;
    if (!Object.hasOwn(KEYS, key)) throw new InputError(unknownName('header line', key, Object.keys(KEYS)), line);
    if (given.has(key)) throw new InputError(`${key} is given twice. Keep one`, line);
    if (values.length !== KEYS[key])
      throw new InputError(`${key} takes ${['one word', 'two words'][KEYS[key] - 1]}`, line);
    given.set(key, line);
  }
  if (!line) throw cutShort(file);
  const [chipLine, busLine, clockLine] = ['chip', 'bus', 'half-periods'].map((key) => {
    const found = given.get(key);
    if (found) return found;
    throw new InputError(`the header has no ${key} line. Add one above this`, line);
  });
  const [first, second] = clockLine.words.slice(1).map((word) => {
    if (/^[1-9]\d{0,12}$/.test(word) && Number(word) % GRAIN === 0) return Number(word);
    throw new InputError(`${quoted(word)} is not a half period. Give picoseconds, a multiple of ${GRAIN}`, clockLine);
  });
  const chip = findChip(chipLine.words[1], chipLine);
  const bus = findBus(chip, busLine.words[1], busLine);
  const [font, design] = ['font', 'design'].map((key) => given.get(key)?.words[1]);
  return [{ chip, bus, halves: [first, second], font, design }, line, version];
}
