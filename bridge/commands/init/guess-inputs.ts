/** Guesses the port and polarity of each of the chip's control inputs and straps. */
import { type Bus, isParallel } from '../../../models/bus/spec.js';
import type { Chip, InputPin } from '../../../models/chip.js';
import { type Clue, isClock, isLabelled, isNamed, matchStems, namesOf, type Pool, portText } from '../../pins/clues.js';
import { JOBS, type Job, job, jobsOf } from '../../pins/names.js';
import { type Entry, guessed, oneOrList } from './draft.js';

export interface InputGuess {
  readonly entry: Entry;
  readonly buses: readonly Bus['kind'][];
}

/** What a strap can choose between. The test gives nothing for a bus to which the choice does not apply. */
const CHOICES: readonly (readonly [yes: string, no: string, test: (bus: Bus) => boolean | undefined])[] = [
  ['parallel par', 'serial ser spi', isParallel],
  [
    'motorola moto 6800 m6800 68 m68 c68 is6800',
    'intel 8080 i8080 i80 is8080',
    (bus) => (isParallel(bus) ? bus.kind === '6800' : undefined),
  ],
  [
    'if wide dl byte 8bit bit8 bus8 mode8',
    'narrow nibble 4bit bit4 bus4 mode4',
    (bus) => (isParallel(bus) ? bus.width === 8 : undefined),
  ],
];

function strapJobs(chip: Chip, pin: InputPin): Job[] {
  const buses = chip.buses.filter(({ straps }) => pin.name in straps);
  if (buses.length === 0)
    return [job('', pin.strap === 'live' ? 'dir flip mirror reverse' : 'ext extended extension', { level: 1 })];
  for (const [yes, no, test] of CHOICES) {
    const levels = (answer: boolean): (0 | 1)[] => [
      ...new Set(buses.filter((bus) => test(bus) === answer).map(({ straps }) => straps[pin.name])),
    ];
    const [whenYes, whenNo] = [levels(true), levels(false)];
    if (whenYes.length === 1 && whenNo.length === 1 && whenYes[0] !== whenNo[0])
      return [job('', yes, { level: whenYes[0] }), job('', no, { level: whenNo[0] })];
  }
  return [];
}

/** How well a port fits a pin: by one word of its name, by its whole name, by its comment, or by being named after it. */
const FIT = { word: 10, name: 20, label: 30, exact: 40 };

/** What a reset's name or comment may say of its owner. */
const OF_THE_BOARD = /\b(?:sys|system|board|global|fpga|por|power|btn|button|key)\b/i;
const OF_THE_CHIP = /\b(?:g?lcd|chip|disp|display)\b/i;

/** Of two resets the chip's is the one that says so, and the board's is the chip's only for want of another. */
function ownerScore({ words, comment }: Clue): number {
  const text = `${words.join(' ')} ${comment}`;
  if (OF_THE_CHIP.test(text)) return 2;
  return OF_THE_BOARD.test(text) ? -FIT.exact : 0;
}

interface Candidate {
  readonly pin: InputPin;
  readonly clue: Clue;
  readonly role?: Job;
  readonly fit: number;
  readonly score: number;
  readonly inverted: boolean;
  readonly doubt?: string;
}

function consider(pin: InputPin, jobs: readonly Job[], clue: Clue): Candidate | undefined {
  const exact = isNamed(clue, pin.name);
  const matches = jobs.flatMap((role) => {
    const match = matchStems(clue, role);
    return match && (match.whole || (!exact && !isClock(clue))) ? [{ role, ...match }] : [];
  });
  const match = matches.find(({ whole }) => whole) ?? matches.at(0);
  const fit = exact ? FIT.exact : isLabelled(clue, pin.name) ? FIT.label : match?.whole ? FIT.name : match && FIT.word;
  if (!fit) return undefined;
  const { role, active } = match ?? { role: jobs.length === 1 ? jobs[0] : undefined, active: clue.active };
  const level = role?.level;
  const unsure = level === 0 && !pin.strap && active === undefined;
  // With no trace to ask, the likelier level is guessed: high for `rst` or `cs`, unless it is the pin's own name.
  const high = unsure ? role?.eitherLevel === true && !exact : active !== 'low';
  const inverted = level !== undefined && high !== (level === 1);
  const owner = jobs.includes(JOBS.reset) ? ownerScore(clue) : 0;
  const doubts = [
    owner < 0 && "if it is the board's reset and not the chip's, move it to `resets`",
    level === undefined && clue.active === 'low' && `taken as it is; if it is inverted, write "!${clue.name}"`,
    fit === FIT.word && `only its name suggests that ${clue.name} is ${pin.name}`,
    unsure && `taken to be active ${high ? 'high' : 'low'}; if it is not, write "${portText(clue, !inverted)}"`,
  ];
  return {
    pin,
    clue,
    role,
    inverted,
    fit,
    score: fit + owner + (inverted ? 0 : 1),
    doubt: doubts.filter(Boolean).join('; '),
  };
}

/** The ports that are left over, and that fit a pin about as well as those which it got. Any second reset does. */
function rivalsOf(chosen: readonly Candidate[], candidates: readonly Candidate[], pool: Pool): Clue[] {
  const [{ pin, fit }] = chosen;
  const isClose = (other: Candidate): boolean => other.role === JOBS.reset || other.fit >= Math.min(fit, FIT.name);
  return candidates
    .filter((other) => other.pin === pin && pool.has(other.clue) && isClose(other))
    .map(({ clue }) => clue);
}

/** The best fits are settled first. A pin with two jobs, such as rw_wr, may have a port for each. */
export function guessInputs(chip: Chip, pool: Pool): Map<InputPin, InputGuess> {
  const candidates = chip.inputs.flatMap((pin) => {
    const jobs = pin.strap ? strapJobs(chip, pin) : jobsOf(chip, pin.mask);
    return pool.list('input', 1).flatMap((clue) => consider(pin, jobs, clue) ?? []);
  });
  const chosen = new Map<InputPin, Candidate[]>();
  for (const candidate of candidates.toSorted((a, b) => b.score - a.score)) {
    const { pin, clue, role, score } = candidate;
    const rivals = chosen.get(pin) ?? [];
    const otherJob = !pin.strap && score >= FIT.name && rivals.every((rival) => rival.role && rival.role !== role);
    if (pool.has(clue) && (rivals.length === 0 || otherJob))
      chosen.set(pin, [...rivals, { ...candidate, clue: pool.take(clue) }]);
  }
  return new Map(
    [...chosen].map(([pin, ports]) => {
      const value = oneOrList(ports.map(({ clue, inverted }) => portText(clue, inverted)));
      const rivals = rivalsOf(ports, candidates, pool);
      const choice = rivals.length > 0 ? [`it could also be ${namesOf(rivals)}`] : [];
      const doubt = [...choice, ...ports.flatMap((port) => port.doubt || [])].join('; ');
      return [pin, { entry: guessed(pin.name, value, doubt), buses: ports.flatMap(({ role }) => role?.bus ?? []) }];
    }),
  );
}
