/** Settles what a signal's name leaves open: whether a reset is the chip's, and which level of it or of a select is active. */
import type { Bus } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { RESET_N } from '../../models/pins.js';
import { streamUntil, type Trace } from '../formats/trace/trace.js';
import { leavesLevelOpen, namesDisplay, plain, readings } from '../pins/names.js';
import type { Wire } from '../pins/nets.js';
import type { Hookup, Input } from './hookup.js';
import { strobeOf, strobePins } from './host-timing.js';
import { Levels } from './levels.js';

/** How many writes, or serial bits, a pin's level is looked at in. */
const ENOUGH_STROBES = 4096;

/** What a trace shows of one pin. */
interface Seen {
  /** The strobes that began while it was low, and while it was high. */
  readonly strobes: [number, number];
  first?: number;
  everLow?: boolean;
}

type Traced = Pick<Hookup, 'bus' | 'inputs' | 'db'>;

const nameOf = ({ wire }: Input): string => wire.bits[0]?.signal.name ?? '';

/** Whether a write, or a serial bit, is under way, whatever the selects say. */
function isStrobing(bus: Bus, pins: number): boolean {
  if (bus.kind !== '6800' && bus.kind !== '8080') return (pins & strobePins(bus)) !== 0;
  return strobeOf(bus, (pins & ~bus.selectMask) | bus.selectValue) === 'write';
}

async function survey(trace: Trace, { bus, inputs, db }: Traced, open: readonly Input[]): Promise<Seen[]> {
  const levels = new Levels(1);
  for (const { pin, wire } of inputs) levels.connect(wire, 0, 31 - Math.clz32(pin.mask));
  if (bus.kind === 'spi' && db.host) levels.connect(db.host, 0, 0);
  const seen = open.map((): Seen => ({ strobes: [0, 0] }));
  let strobing = true;
  let strobes = 0;
  const step = (): void => {
    const [value, unknown] = [levels.value[0], levels.unknown[0]];
    const now = (unknown & strobePins(bus)) !== 0 || isStrobing(bus, value & ~unknown);
    const begins = now && !strobing;
    strobing = now;
    if (begins) strobes++;
    for (const [index, { pin }] of open.entries()) {
      if (unknown & pin.mask) continue;
      const level = value & pin.mask ? 1 : 0;
      seen[index].first ??= level;
      seen[index].everLow ||= level === 0;
      if (begins) seen[index].strobes[level]++;
    }
  };
  const listener = { change: (slot: number, bits: Uint8Array) => levels.change(slot, bits), step };
  await streamUntil(trace, levels.signals, listener, () => strobes >= ENOUGH_STROBES);
  return seen;
}

/**
 * Transfers happen out of reset, and with the chip selected. But a select that is high for most of them may be active
 * low on a bus that serves other chips too, and then it starts high and has some of its own.
 */
function isActiveHigh(mask: number, { strobes: [low, high], first, everLow }: Seen): boolean {
  if (mask === RESET_N) return low > high;
  return high > low && everLow === true && (low === 0 || first === 0);
}

function inverted({ text, bits }: Wire): Wire {
  return { text: `!${text}`, bits: bits.map((bit) => bit && { ...bit, inverted: !bit.inverted }) };
}

function levelNote({ pin, wire }: Input, high: boolean, { strobes: [lows, highs] }: Seen): string {
  const why = lows + highs > 0 ? 'from its level during the transfers' : "as the chip's pin is";
  const other = `--map '${pin.name}=${high ? '' : '!'}${wire.text}'`;
  return `${wire.text} was taken to be active ${high ? 'high' : 'low'}, ${why}. For the other sense: ${other}`;
}

/** A module has no reset pin where its chip resets itself, so there only the pin's own name and level make it the chip's. */
function resetOfHost(chip: Chip, input: Input, high: boolean): { kept: boolean; note?: string } {
  const { pin, wire } = input;
  const name = nameOf(input);
  const ownName = readings(name).has(plain(pin.name));
  if (namesDisplay(name) || (ownName && pin.name !== 'reset')) return { kept: true };
  if (chip.resetsItself && (high || !ownName)) {
    const map = `--map '${pin.name}=${high ? '!' : ''}${wire.text}'`;
    return { kept: false, note: `${wire.text} was taken to be the host's own reset. If the chip has it too: ${map}` };
  }
  const note = `${wire.text} was guessed to be the chip's reset. If it resets only the host: --map ${pin.name}=none`;
  return { kept: true, note };
}

/** `guessed` are the inputs that were found by name alone. `hostAlone` says that the trace has no output of a device. */
export async function settleGuesses(
  trace: Trace,
  chip: Chip,
  traced: Traced,
  guessed: readonly Input[],
  hostAlone: boolean,
): Promise<{ inputs: Input[]; notes: string[] }> {
  const open = guessed.filter((input) => leavesLevelOpen(nameOf(input), input.pin.mask, traced.bus));
  const seen = open.length > 0 ? await survey(trace, traced, open) : [];
  const notes: string[] = [];
  const inputs = traced.inputs.flatMap((input) => {
    const { pin, wire } = input;
    const levels: Seen | undefined = seen[open.indexOf(input)];
    const high = levels !== undefined && isActiveHigh(pin.mask, levels);
    const doubted = hostAlone && pin.mask === RESET_N && guessed.includes(input);
    const { kept, note } = doubted ? resetOfHost(chip, input, high) : { kept: true, note: undefined };
    if (note) notes.push(note);
    if (!kept) return [];
    if (levels) notes.push(levelNote(input, high, levels));
    return high ? { pin, wire: inverted(wire) } : input;
  });
  return { inputs, notes };
}
