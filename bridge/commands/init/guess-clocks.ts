/** Guesses which port takes the chip clock, and what any other clocks run at. */
import type { Chip } from '../../../models/chip.js';
import type { InnerClock } from '../../formats/verilog-clocks.js';
import { type Clue, isClock, isLabelled, isNamed, namesOf, type Pool } from '../../pins/clues.js';
import { type Entry, guessed, unguessed, yamlText } from './draft.js';

export interface ClockGuess {
  readonly ports: readonly Entry[];
  /** The keys `clock` and `clocks`. */
  readonly rates: readonly Entry[];
}

/** The frequency in a port's comment or name: `// 40 MHz`, `clk_25mhz`, or a board's `CLOCK_50`. */
function statedRate({ name, comment }: Clue): string | undefined {
  const [, number, unit] =
    /(\d+(?:\.\d+)?) ?([kM])Hz/i.exec(comment) ??
    /(\d+)_?([km])(?:hz)?(?![a-z])/i.exec(name) ??
    /(?:clk|clock)_?(\d{2,3})$/i.exec(name) ??
    [];
  return number && `${number}${unit?.toLowerCase() === 'k' ? 'kHz' : 'MHz'}`;
}

const hasWord = (clue: Clue, pattern: RegExp): boolean => clue.words.some((word) => pattern.test(word));

/** A line for one of the chip's clocks, with the port or the net inside the design that it names. */
interface ClockLine {
  readonly entry: Entry;
  readonly clue?: Clue;
  readonly net?: InnerClock;
}

/** The likeliest of some nets, for a comment. */
const someOf = (nets: readonly InnerClock[]): string =>
  nets
    .slice(0, 3)
    .map(({ path }) => path)
    .join(' or ');

function ownClock({ oscillator }: Chip, net: InnerClock, all: readonly InnerClock[]): ClockLine {
  const others = someOf(all.filter((other) => other !== net && other.oscillator));
  const doubt = `taken to be the design's own clock, which the scan counts${others && `. It could also be ${others}`}`;
  return { entry: guessed(oscillator, yamlText(net.path), doubt), net };
}

function chipClockPorts(chip: Chip, pool: Pool, inner: readonly InnerClock[]): ClockLine[] {
  const hints = [
    { pin: chip.oscillator, pattern: /^osc|^rc$/ },
    ...(chip.externalClock ? [{ pin: chip.externalClock, pattern: /^ext/ }] : []),
  ];
  const clocks = (): Clue[] => pool.list('input', 1).filter(isClock);
  const certain = hints.map(({ pin }) =>
    pool.take(pool.list('input', 1).find((clue) => isNamed(clue, pin) || isLabelled(clue, pin))),
  );
  const found = hints.flatMap(({ pin, pattern }, index) => {
    const clue = certain[index] ?? pool.take(clocks().find((clock) => hasWord(clock, pattern)));
    return clue
      ? [
          {
            entry: guessed(pin, yamlText(clue.name), certain[index] ? '' : `only its name suggests that it is ${pin}`),
            clue,
          },
        ]
      : [];
  });
  if (found.some(({ entry }) => entry.key === chip.oscillator)) return found;
  const net = inner.find(({ oscillator }) => oscillator);
  if (net) return [ownClock(chip, net, inner), ...found];
  const divided = someOf(inner) && `. If it counts ${someOf(inner)}, write that net for ${chip.oscillator}`;
  const alone = divided && `taken to be the one clock that the scan counts${divided}`;
  if (found.length > 0)
    return found.map(({ entry, clue }) => ({
      entry: alone ? guessed(entry.key, `${entry.value}`, alone) : entry,
      clue,
    }));
  const rest = clocks();
  const clue = pool.take(
    rest.length === 1 ? rest[0] : rest.find((clock) => hasWord(clock, /lcd|tick|scan|slow|disp|^\d+k/)),
  );
  const job = 'the clock that the scan counts';
  if (!clue)
    return [
      {
        entry: unguessed(
          chip.oscillator,
          `${job}: one of ${namesOf(rest.length > 0 ? rest : pool.list('input', 1))}${divided}`,
        ),
      },
    ];
  return [
    { entry: guessed(chip.oscillator, yamlText(clue.name), `taken to be ${job}, with no divider${divided}`), clue },
  ];
}

export function guessClocks(chip: Chip, pool: Pool, inner: readonly InnerClock[]): ClockGuess {
  const ports = chipClockPorts(chip, pool, inner);
  const open = ports.some(({ clue, net }) => !clue && !net);
  const own = ports.find(({ net }) => net)?.net;
  const others = pool
    .list('input', 1)
    .filter(isClock)
    .map((clue) => {
      const rate = statedRate(pool.take(clue));
      if (rate && !open)
        return guessed(clue.name, rate, 'a free-running clock, at the rate that its name or comment gives');
      return unguessed(
        clue.name,
        `its frequency, such as 32MHz${open ? `; delete this line if it is ${chip.oscillator}` : ''}`,
      );
    });
  const stated = ports.flatMap(({ clue }) => (clue && statedRate(clue)) || []).at(0);
  const nominal = `${chip.hertz[0] / 1000}kHz`;
  const rate = own
    ? guessed('clock', nominal, `how fast ${own.path} runs, to 10%. This is the chip's own rate`)
    : guessed(
        'clock',
        stated ?? nominal,
        `the chip clock (nominal ${nominal}). Runs are shortest at the highest rate that the design allows`,
      );
  // Beside a fast system clock, the nominal rate makes a run hundreds of times longer.
  return {
    ports: ports.map(({ entry }) => entry),
    rates: [...(others.length > 0 || own ? [rate] : []), { key: 'clocks', value: others }],
  };
}
