/** Guesses which port takes the chip clock, and what any other clocks run at. */
import type { Chip } from '../../../models/chip.js';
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

function chipClockPorts(chip: Chip, pool: Pool): { entry: Entry; clue?: Clue }[] {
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
  if (found.length > 0) return found;
  const rest = clocks();
  const clue = pool.take(
    rest.length === 1 ? rest[0] : rest.find((clock) => hasWord(clock, /lcd|tick|scan|slow|disp|^\d+k/)),
  );
  const job = 'the clock that the scan counts';
  if (!clue)
    return [
      {
        entry: unguessed(chip.oscillator, `${job}: one of ${namesOf(rest.length > 0 ? rest : pool.list('input', 1))}`),
      },
    ];
  return [{ entry: guessed(chip.oscillator, yamlText(clue.name), `taken to be ${job}, with no divider`), clue }];
}

export function guessClocks(chip: Chip, pool: Pool): ClockGuess {
  const ports = chipClockPorts(chip, pool);
  const open = ports.some(({ clue }) => !clue);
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
  const rate = guessed(
    'clock',
    stated ?? nominal,
    `the chip clock (nominal ${nominal}). Runs are shortest at the highest rate that the design allows`,
  );
  // Beside a fast system clock, the nominal rate makes a run hundreds of times longer.
  return {
    ports: ports.map(({ entry }) => entry),
    rates: [...(others.length > 0 ? [rate] : []), { key: 'clocks', value: others }],
  };
}
