/** The names that signals usually have, by the job of the pin. Names here are in lower case, with no punctuation. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { CS_N, CS2, E, RESET_N, RS, RW } from '../../models/pins.js';

const words = (text: string): string[] => text.split(' ');
const activeLow = (text: string): string[] =>
  words(text).flatMap((name) => [`${name}n`, `${name}b`, `n${name}`, `${name}l`, `${name}x`, name]);

const RESET = activeLow('reset rst res');
const SELECT = activeLow('cs cs1 ss');
const REGISTER = words('rs a0 dc cd di');
const SERIAL_CLOCK = words('sclk scl sck');
const SERIAL_IN = words('sid si sda sdi mosi');
const DATA = words('db d data dat dq');
const withData = (text: string): string[] => DATA.flatMap((name) => words(text).map((tail) => name + tail));

/** The pins that are not in a chip's list of inputs. `db6`, `db7` and `sod` stand for single DB pins of a serial bus. */
export const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  db: DATA,
  'db.in': [...withData('in i'), 'hostdb'],
  'db.out': withData('out o'),
  'db.enable': [...withData('oe en enable'), 'oe'],
  db6: SERIAL_CLOCK,
  db7: SERIAL_IN,
  sod: words('sod so sdo miso'),
  com: words('com coms common commons row rows'),
  seg: words('seg segs segment segments col cols column columns'),
  m: words('m'),
};

/** The usual names of an input on a bus. There are none where the bus does not use the pin. */
export function usualNames(mask: number, bus: Bus): readonly string[] {
  if (mask === RESET_N) return RESET;
  if (mask & bus.selectMask) return mask === CS2 ? [] : SELECT;
  if (mask === CS_N) return [];
  if (mask === RS) return isParallel(bus) || !bus.dataLength ? REGISTER : [];
  if (bus.kind === 'spi') return [];
  if (mask === RW) return { '6800': words('rw rnw rwb rwn'), '8080': activeLow('wr we'), framed: SERIAL_IN }[bus.kind];
  if (mask === E) return { '6800': words('e en enable'), '8080': activeLow('rd'), framed: SERIAL_CLOCK }[bus.kind];
  return [];
}

/** A plain `clk` is left out, since it is more often the clock of the host or of an FPGA. */
export function oscillatorNames(chip: Chip): string[] {
  return [chip.oscillator, ...words('osc oscin oscclk clkosc lcdclk')];
}

export const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

const BOARD = /^(?:g?lcd|disp|display)[_.-]?(?=.)/;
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
