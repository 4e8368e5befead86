/** The one table of the names that people give to pins. Names here are in lower case, with no punctuation. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { CS_N, CS2, E, RESET_N, RS, RW } from '../../models/pins.js';
import { InputError } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import { clockPins, type GivenPins } from './port-map.js';

/** One job of a pin. */
export interface Job {
  /** Names that tell the job. */
  readonly names: readonly string[];
  /** Names that only suggest it. `init` tries these too, since its user reads each guess. `check` does not. */
  readonly hints: readonly string[];
  /** The level of the chip's pin while the job is being done. Missing where the job has no polarity. */
  readonly level?: 0 | 1;
  /** Designs have it either way up, so a bare name such as `rst` does not state its polarity. */
  readonly eitherLevel?: boolean;
  /** The one kind of bus that has this job. */
  readonly bus?: Bus['kind'];
}

const words = (text: string): string[] => text.split(' ').filter(Boolean);

export function job(names: string, hints = '', rest: Omit<Job, 'names' | 'hints'> = {}): Job {
  return { names: words(names), hints: words(hints), ...rest };
}

const DATA = words('db d data dat dq');
const afterData = (tails: string): string => DATA.flatMap((name) => words(tails).map((tail) => name + tail)).join(' ');

export const JOBS = {
  reset: job('reset rst res', 'areset arst por', { level: 0, eitherLevel: true }),
  select: job('cs cs1 ss', 'ce sel select chipselect chipsel', { level: 0, eitherLevel: true }),
  secondSelect: job('', 'cs2 ce2 cs cs1 ss ce sel select chipselect chipsel', { level: 1 }),
  register: job('rs a0 dc cd di', 'dcx regsel addr isdata'),
  readOrWrite: job('rw rnw rwb rwn', '', { bus: '6800' }),
  enable: job('e en enable', 'strobe stb', { level: 1, bus: '6800' }),
  write: job('wr we', 'write', { level: 0, bus: '8080' }),
  read: job('rd', 're read', { level: 0, bus: '8080' }),
  serialClock: job('sclk scl sck', 'spiclk serclk serialclk'),
  serialIn: job('sid si sda sdi mosi', 'sin din copi serialdata'),
  serialOut: job('sod so sdo miso', 'sout dout cipo'),
  data: job(DATA.join(' '), 'bus din dout di do dbi dbo dbin dbout wdata rdata'),
  dataIn: job(`${afterData('in i')} hostdb`),
  dataOut: job(afterData('out o')),
  dataEnable: job(`${afterData('oe en enable')} oe`, 'en enable drive dir t tri tristate hiz'),
  com: job('com coms common commons row rows', 'scan'),
  seg: job('seg segs segment segments col cols column columns'),
  m: job('m', 'ac fr phase pol polarity'),
  /** A plain `clk` is left out, since it is more often the clock of the host or of an FPGA. */
  oscillator: job('osc oscin oscclk clkosc lcdclk'),
} satisfies Record<string, Job>;

/** The jobs of each input, by its mask, on the buses that have strobes. */
const INPUT_JOBS: Readonly<Record<number, readonly Job[]>> = {
  [RESET_N]: [JOBS.reset],
  [CS_N]: [JOBS.select],
  [CS2]: [JOBS.secondSelect],
  [RS]: [JOBS.register],
  [RW]: [JOBS.readOrWrite, JOBS.write],
  [E]: [JOBS.enable, JOBS.read],
};

/** A framed serial bus gives the same pins other jobs. */
const FRAMED_JOBS: Readonly<Record<number, Job>> = {
  [RS]: { ...JOBS.select, bus: 'framed' },
  [RW]: { ...JOBS.serialIn, bus: 'framed' },
  [E]: { ...JOBS.serialClock, bus: 'framed' },
};

/** The pins that are not in a chip's list of inputs. `db6`, `db7` and `sod` stand for single DB pins of a serial bus. */
export const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  db: JOBS.data.names,
  'db.in': JOBS.dataIn.names,
  'db.out': JOBS.dataOut.names,
  'db.enable': JOBS.dataEnable.names,
  db6: JOBS.serialClock.names,
  db7: JOBS.serialIn.names,
  sod: JOBS.serialOut.names,
  com: JOBS.com.names,
  seg: JOBS.seg.names,
  m: JOBS.m.names,
};

export const stemsOf = ({ names, hints }: Job): string[] => [...names, ...hints];

const STEMS = new Set(Object.values(JOBS).flatMap(stemsOf));

/** The spellings that mark a name as active low. `din` is a name itself, and not `di` active low. */
export function lowForms(name: string): string[] {
  return [`${name}n`, `${name}b`, `n${name}`, `${name}l`, `${name}x`].filter((form) => !STEMS.has(form));
}

/** Every job that an input has on a chip. */
export function jobsOf(chip: Chip, mask: number): Job[] {
  const framed = chip.buses.some(({ kind }) => kind === 'framed') ? FRAMED_JOBS[mask] : undefined;
  return [...(INPUT_JOBS[mask] ?? []), ...(framed ? [framed] : [])];
}

function jobOn(bus: Bus, mask: number): Job | undefined {
  if (bus.kind === 'framed' && mask in FRAMED_JOBS) return FRAMED_JOBS[mask];
  if (mask === CS_N && !(bus.selectMask & CS_N)) return undefined;
  if (mask === RS && !isParallel(bus) && bus.dataLength) return undefined;
  return INPUT_JOBS[mask]?.find((each) => each.bus === undefined || each.bus === bus.kind);
}

/** The usual names of an input on a bus. There are none where the bus does not use the pin. */
export function usualNames(mask: number, bus: Bus): readonly string[] {
  const { names = [], level } = jobOn(bus, mask) ?? {};
  return level === 0 ? names.flatMap((name) => [...lowForms(name), name]) : names;
}

export function oscillatorNames(chip: Chip): string[] {
  return [chip.oscillator, ...JOBS.oscillator.names];
}

export const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

const BOARD = /^(?:[go]?lcd(?:1602|2004)?|hd44780|display|disp)[_.-]?(?=.)|(?<=.)[_.-]lcd$/;
const PREFIX = /^(?:tb|dut|uut|pin|pad|sig|spi|io|[sw])_/;
const SUFFIX = /_(?:tb|pin|pad|sig|reg|io|[swr])$/;
const DIRECTION = /^[io]_|_(?:[io]|in|out)$/;
const LOW_PORT = /_n[io]$/;

/**
 * The ways to read a signal's name, likeliest first. Each has a cost: a name that mentions the display beats one that
 * does not, and a whole name beats a trimmed one.
 */
export function readings(name: string): Map<string, number> {
  const found = new Map<string, number>();
  // A bar over a name is written /WR, ~WR or WR#.
  let text = name.toLowerCase().replace(/^[/~!](.*)|(.*)#$/s, '$1$2_n');
  let cost = 2;
  found.set(plain(text), cost);
  for (const affix of [PREFIX, SUFFIX, BOARD, DIRECTION, LOW_PORT, BOARD]) {
    if (!affix.test(text)) continue;
    const inward = /^i_|_in?$/.test(text);
    text = text.replace(affix, '');
    cost += affix === BOARD ? -2 : 0.25;
    // What is left of `db_o` must not pass for a shared `db`.
    if (affix === DIRECTION && DATA.includes(plain(text.replace(BOARD, ''))))
      return found.set(inward ? 'dbin' : 'dbout', cost);
    found.set(plain(text), cost);
  }
  return found;
}

/** Whether a name mentions the display, as `lcd_rst` does. */
export function namesDisplay(name: string): boolean {
  return /(?:^|[^a-z])[go]?lcd|^disp|^hd44780/i.test(name);
}

/** Whether a signal with this name could be active at either level. `init` marks its guess, and `check` asks the trace. */
export function leavesLevelOpen(name: string, mask: number, bus: Bus): boolean {
  const { names = [], eitherLevel } = jobOn(bus, mask) ?? {};
  const spellings = readings(name);
  return eitherLevel === true && !LOW_PORT.test(name.toLowerCase()) && names.some((bare) => spellings.has(bare));
}

/** Every name that a pin may go by, with the pin. A pin's own name wins. */
export function pinsByName(chip: Chip): Map<string, string> {
  const own = [...chip.inputs.map(({ name }) => name), ...clockPins(chip)];
  const usual: (readonly [string, readonly string[]])[] = [
    ...Object.entries(OTHER_NAMES),
    ...range(8).map((bit) => [`db${bit}`, [`db${bit}`, `d${bit}`]] as const),
    [chip.oscillator, oscillatorNames(chip)],
    ...chip.inputs.map(({ name, mask }) => [name, chip.buses.flatMap((bus) => usualNames(mask, bus))] as const),
    ...own.map((name) => [name, [plain(name)]] as const),
  ];
  return new Map(usual.flatMap(([pin, names]) => names.map((name) => [name, pin] as const)));
}

/** Reads `--map`, in which a pin may go by any of its names. */
export function mappedPins(chip: Chip, map: Readonly<Record<string, string>>): GivenPins {
  const pins = pinsByName(chip);
  const entries = Object.entries(map).map(([name, text]) => {
    const pin = pins.get(plain(name));
    if (pin === undefined)
      throw new InputError(`--map: ${unknownName(`${chip.name} pin`, name, [...new Set(pins.values())].sort())}`);
    if (text.trim() === '')
      throw new InputError(`--map ${name}= names no signal. For a pin that is not in the trace, write ${name}=none`);
    return [pin, text.toLowerCase() === 'none' ? [] : text.split(',')];
  });
  return Object.fromEntries(entries);
}
