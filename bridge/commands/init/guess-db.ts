/** Guesses the ports of the data bus. */
import type { Chip } from '../../../models/chip.js';
import { type Clue, matchStems, namesOf, type Pool, portText } from '../../pins/clues.js';
import { JOBS, type Job } from '../../pins/names.js';
import { SECOND_JOBS } from '../../pins/pads.js';
import { carriesBus } from '../../pins/port-map.js';
import { serialPins } from '../../pins/serial-wiring.js';
import { type Entry, guessed, oneOrList, unguessed, yamlText } from './draft.js';

export interface DbGuess {
  readonly entry: Entry;
  /** How many DB pins the design takes in, and puts out. */
  readonly inWidth: number;
  readonly outWidth: number;
  /** Serial ports beside a parallel DB. */
  readonly serial?: readonly Entry[];
}

const named = (clues: readonly Clue[], stems: Job | string): Clue | undefined =>
  clues.find((clue) => matchStems(clue, stems)?.whole) ?? clues.find((clue) => matchStems(clue, stems));

const isData = (clue: Clue): boolean => [JOBS.data, JOBS.serialOut].some((job) => matchStems(clue, job));

/** The port named as data, or else the first that is 8 bits wide. */
function dataPort(clues: readonly Clue[]): Clue | undefined {
  const wide = clues.filter(({ width }) => width === 8 || width === 4);
  return named(wide, JOBS.data) ?? wide.find(({ width }) => width === 8);
}

/** Pins that are ports of their own, such as `db0` to `db7`, lowest first. */
function numbered(clues: readonly Clue[]): Clue[] {
  const pins = [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => {
    const names = [`d${bit}`, `data${bit}`, ...['', ...SECOND_JOBS].map((job) => `db${bit}${job}`)].join(' ');
    return clues.find((clue) => clue.width === 1 && matchStems(clue, names)?.whole);
  });
  const lowest = [0, 4, 6].find((low) => pins.slice(low).every(Boolean));
  return pins.slice(lowest ?? pins.length).filter((pin) => pin !== undefined);
}

function dataPorts(clues: readonly Clue[]): Clue[] {
  const port = dataPort(clues);
  return port ? [port] : numbered(clues);
}

function serialInputs(chip: Chip, pool: Pool): Clue[] {
  if (!chip.buses.some(({ kind }) => kind === 'spi')) return [];
  const pins = [JOBS.serialClock, JOBS.serialIn].flatMap((stems) => named(pool.list('input', 1), stems) ?? []);
  return pins.length === 2 ? pins : [];
}

const widthOfAll = (clues: readonly Clue[]): number => clues.reduce((sum, { width }) => sum + width, 0);

function padDoubt(pads: readonly Clue[], pool: Pool): string {
  const left = pool
    .list(pads[0].direction, 1)
    .filter(({ core }) => core.some((word) => /^(?:db?|data)[0-7]$/.test(word)));
  return left.length > 0 ? `this leaves out ${namesOf(left)}. For all of DB, list eight ports from DB0` : '';
}

/** `clues` have been taken from the pool, so any that are left in it and fit as well are rivals. */
function dataEntry(key: string, clues: readonly Clue[], pool: Pool): Entry {
  const value = oneOrList(clues.map(({ name }) => name));
  if (clues.length > 1) return guessed(key, value, padDoubt(clues, pool));
  const [port] = clues;
  const rivals = pool.list(port.direction, port.width).filter((clue) => matchStems(clue, JOBS.data)?.whole);
  const choice = rivals.length > 0 ? `it could also be ${namesOf(rivals)}` : '';
  // On buses that are numbered from the left, bit 0 is as often the highest as the lowest.
  const { name, left, right } = port;
  const order =
    left < right
      ? `${name}[${left}] is taken to be the highest bit; if it is the lowest, write "${name}[${right}:${left}]"`
      : '';
  const doubts = [isData(port) ? choice : 'chosen only for its width', order];
  return guessed(key, value, doubts.filter(Boolean).join('; '));
}

function enableEntry(pool: Pool, width: number): Entry {
  const fitting = pool.list('output').filter((clue) => clue.width === 1 || clue.width === width);
  const enable = pool.take(named(fitting, 'oe doe dboe') ?? named(fitting, JOBS.dataEnable));
  if (!enable) {
    const fix = `the output that is 1 while the design drives DB (spare: ${namesOf(fitting)}). If it drives Z instead, delete this line`;
    return unguessed('enable', fix);
  }
  const inverted =
    (matchStems(enable, JOBS.dataEnable)?.active === 'low') !==
    (matchStems(enable, 't tri tristate hiz') !== undefined);
  const doubt = matchStems(enable, 'oe doe dboe drive')
    ? ''
    : `must be 1 while the design drives DB; else write "${portText(enable, !inverted)}"`;
  return guessed('enable', yamlText(portText(enable, inverted)), doubt);
}

function openDb(why: string): DbGuess {
  const entry = unguessed('db', `an inout port, or {in: PORT, out: PORT, enable: PORT}. ${why}`);
  return { entry, inWidth: 8, outWidth: 8 };
}

function dbPorts(chip: Chip, pool: Pool): DbGuess {
  const inouts = pool.list('inout');
  const narrow = inouts.filter((clue) => clue.width <= 2 && isData(clue)).slice(0, 1);
  const shared = [dataPorts(inouts), narrow].find((clues) => clues.length > 0)?.map((clue) => pool.take(clue));
  if (shared)
    return { entry: dataEntry('db', shared, pool), inWidth: widthOfAll(shared), outWidth: widthOfAll(shared) };

  const framed = chip.buses.some(({ kind }) => kind === 'framed');
  const first = (...choices: Clue[][]): Clue[] =>
    choices.find((clues) => clues.length > 0)?.map((clue) => pool.take(clue)) ?? [];
  const pair = pool.list('input', 2).filter((clue) => matchStems(clue, JOBS.data));
  const inputs = first(dataPorts(pool.list('input')), serialInputs(chip, pool), pair.slice(0, 1));
  const outputs = pool.list('output').filter((clue) => !matchStems(clue, JOBS.dataEnable));
  const serial = framed
    ? named(
        outputs.filter(({ width }) => width === 1),
        JOBS.serialOut,
      )
    : undefined;
  const out = first(widthOfAll(inputs) >= 4 ? dataPorts(outputs) : [], serial ? [serial] : []);
  const [inWidth, outWidth] = [widthOfAll(inputs), widthOfAll(out)];
  if (inWidth + outWidth === 0) return openDb('None was found');
  const value = [
    ...(inWidth > 0 ? [dataEntry('in', inputs, pool)] : []),
    ...(outWidth > 0 ? [dataEntry('out', out, pool), enableEntry(pool, outWidth)] : []),
  ];
  return { entry: { key: 'db', value }, inWidth, outWidth };
}

/** A framed bus's clock and data go with the control inputs whose pins they share, so only its output is found here. */
function serialPorts(chip: Chip, pool: Pool, { inWidth, outWidth }: DbGuess): Entry[] {
  const [scl, si] = inWidth >= 4 ? serialInputs(chip, pool) : [];
  const sod =
    outWidth >= 4 && serialPins(chip).includes('sod') ? named(pool.list('output', 1), JOBS.serialOut) : undefined;
  return Object.entries({ scl, si, sod }).flatMap(([pin, clue]) =>
    clue ? guessed(pin, yamlText(pool.take(clue).name), 'taken to serve the serial bus in place of a DB pin') : [],
  );
}

export function guessDb(chip: Chip, pool: Pool): DbGuess {
  const db = dbPorts(chip, pool);
  if (chip.buses.some((bus) => carriesBus(bus, db.inWidth, db.outWidth)))
    return { ...db, serial: serialPorts(chip, pool, db) };
  return openDb(`The ports found take in ${db.inWidth} pins and put out ${db.outWidth}, which is too few for any bus`);
}
