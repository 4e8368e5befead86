/** Guesses the port and polarity of each of the chip's control inputs and straps. */
import { type Bus, isParallel } from '../../../models/bus/spec.js';
import type { Chip, InputPin } from '../../../models/chip.js';
import { CS_N, CS2, E, RESET_N, RS, RW } from '../../../models/pins.js';
import {
  type Clue,
  isClock,
  isLabelled,
  isNamed,
  matchStems,
  type Pool,
  portText,
  SERIAL_CLOCK,
  SERIAL_IN,
} from '../../pins/clues.js';
import { type Entry, guessed, oneOrList } from './draft.js';

/** One job of a pin, by the names that people give it. */
interface Sense {
  readonly stems: string;
  /** The pin's level when what the name says is so. Missing where a name has no polarity. */
  readonly level?: 0 | 1;
  /** A bare name is more often active high, as `rst` is and `wr` is not. */
  readonly usuallyHigh?: boolean;
  /** A port so named tells the kind of bus. */
  readonly bus?: Bus['kind'];
}

export interface InputGuess {
  readonly entry: Entry;
  readonly buses: readonly Bus['kind'][];
}

const SELECT = 'cs cs1 ce ss sel select chipselect chipsel';
const SENSES: Readonly<Record<number, readonly Sense[]>> = {
  [RESET_N]: [{ stems: 'reset rst res areset arst por', level: 0, usuallyHigh: true }],
  [CS_N]: [{ stems: SELECT, level: 0, usuallyHigh: true }],
  [CS2]: [{ stems: `cs2 ce2 ${SELECT}`, level: 1 }],
  [RS]: [{ stems: 'rs a0 dc dcx regsel addr isdata' }],
  [RW]: [
    { stems: 'rw rnw', bus: '6800' },
    { stems: 'wr we write', level: 0, bus: '8080' },
  ],
  [E]: [
    { stems: 'e en enable strobe stb', level: 1, bus: '6800' },
    { stems: 'rd re read', level: 0, bus: '8080' },
  ],
};
/** A framed serial bus shares the parallel one's control pins. */
const FRAMED_SENSES: Readonly<Record<number, Sense>> = {
  [RS]: { stems: SELECT, level: 0, usuallyHigh: true, bus: 'framed' },
  [RW]: { stems: SERIAL_IN, bus: 'framed' },
  [E]: { stems: SERIAL_CLOCK, bus: 'framed' },
};
/** What a strap can choose between. The test gives nothing for a bus to which the choice does not apply. */
const CHOICES: readonly (readonly [yes: string, no: string, test: (bus: Bus) => boolean | undefined])[] = [
  ['parallel par', 'serial ser spi', isParallel],
  [
    'motorola moto m?6800 [mc]?68 is6800',
    'intel i?8080 i80 is8080',
    (bus) => (isParallel(bus) ? bus.kind === '6800' : undefined),
  ],
  [
    'if wide dl byte 8bit bit8 bus8 mode8',
    'narrow nibble 4bit bit4 bus4 mode4',
    (bus) => (isParallel(bus) ? bus.width === 8 : undefined),
  ],
];

function strapSenses(chip: Chip, pin: InputPin): Sense[] {
  const buses = chip.buses.filter(({ straps }) => pin.name in straps);
  if (buses.length === 0)
    return [{ stems: pin.strap === 'live' ? 'dir flip mirror reverse' : 'ext extended extension', level: 1 }];
  for (const [yes, no, test] of CHOICES) {
    const levels = (answer: boolean): (0 | 1)[] => [
      ...new Set(buses.filter((bus) => test(bus) === answer).map(({ straps }) => straps[pin.name])),
    ];
    const [whenYes, whenNo] = [levels(true), levels(false)];
    if (whenYes.length === 1 && whenNo.length === 1 && whenYes[0] !== whenNo[0])
      return [
        { stems: yes, level: whenYes[0] },
        { stems: no, level: whenNo[0] },
      ];
  }
  return [];
}

function sensesOf(chip: Chip, pin: InputPin): readonly Sense[] {
  if (pin.strap) return strapSenses(chip, pin);
  const framed = chip.buses.some(({ kind }) => kind === 'framed') ? FRAMED_SENSES[pin.mask] : undefined;
  return [...(SENSES[pin.mask] ?? []), ...(framed ? [framed] : [])];
}

/** How well a port fits a pin: by one word of its name, by its whole name, by its comment, or by being named after it. */
const FIT = { word: 10, name: 20, label: 30, exact: 40 };

interface Candidate {
  readonly pin: InputPin;
  readonly clue: Clue;
  readonly sense?: Sense;
  readonly score: number;
  readonly inverted: boolean;
  readonly doubt?: string;
}

function consider(pin: InputPin, senses: readonly Sense[], clue: Clue): Candidate | undefined {
  const exact = isNamed(clue, pin.name);
  const matches = senses.flatMap((sense) => {
    const match = matchStems(clue, sense.stems);
    return match && (match.whole || (!exact && !isClock(clue))) ? [{ sense, ...match }] : [];
  });
  const match = matches.find(({ whole }) => whole) ?? matches.at(0);
  const fit = exact ? FIT.exact : isLabelled(clue, pin.name) ? FIT.label : match?.whole ? FIT.name : match && FIT.word;
  if (!fit) return undefined;
  const { sense, active } = match ?? { sense: senses.length === 1 ? senses[0] : undefined, active: clue.active };
  const level = sense?.level;
  const unsure = level === 0 && !pin.strap && active === undefined;
  const high = unsure ? sense?.usuallyHigh === true && !exact : active !== 'low';
  const inverted = level !== undefined && high !== (level === 1);
  const doubts = [
    level === undefined && clue.active === 'low' && `taken as it is; if it is inverted, write "!${clue.name}"`,
    fit === FIT.word && `only its name suggests that ${clue.name} is ${pin.name}`,
    unsure && `taken to be active ${high ? 'high' : 'low'}; if it is not, write "${portText(clue, !inverted)}"`,
  ];
  return { pin, clue, sense, inverted, score: fit + (inverted ? 0 : 1), doubt: doubts.filter(Boolean).join('; ') };
}

/** The best fits are settled first. A pin with two jobs, such as rw_wr, may have a port for each. */
export function guessInputs(chip: Chip, pool: Pool): Map<InputPin, InputGuess> {
  const candidates = chip.inputs.flatMap((pin) => {
    const senses = sensesOf(chip, pin);
    return pool.list('input', 1).flatMap((clue) => consider(pin, senses, clue) ?? []);
  });
  const chosen = new Map<InputPin, Candidate[]>();
  for (const candidate of candidates.toSorted((a, b) => b.score - a.score)) {
    const { pin, clue, sense, score } = candidate;
    const rivals = chosen.get(pin) ?? [];
    const otherJob = !pin.strap && score >= FIT.name && rivals.every((rival) => rival.sense && rival.sense !== sense);
    if (pool.has(clue) && (rivals.length === 0 || otherJob))
      chosen.set(pin, [...rivals, { ...candidate, clue: pool.take(clue) }]);
  }
  return new Map(
    [...chosen].map(([pin, ports]) => {
      const value = oneOrList(ports.map(({ clue, inverted }) => portText(clue, inverted)));
      const doubt = ports.flatMap((port) => port.doubt || []).join('; ');
      return [pin, { entry: guessed(pin.name, value, doubt), buses: ports.flatMap(({ sense }) => sense?.bus ?? []) }];
    }),
  );
}
