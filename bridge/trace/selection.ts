import { InputError, quoted } from '../files/errors.js';
import { formatCount, LIMITS } from '../files/limits.js';
import type { TraceSignal } from './trace.js';

/** The slots of the selection that each id feeds. Refuses a signal that cannot be read as bits. */
export function slotsById(selected: readonly TraceSignal[], file: string): Map<string, number[]> {
  const slots = new Map<string, number[]>();
  selected.forEach(({ id, logic, path, width }, slot) => {
    if (!logic) throw new InputError(`${quoted(path)} is not a logic signal. Choose one made of bits.`, { file });
    if (width > LIMITS.traceSignalBits) {
      const limit = formatCount(LIMITS.traceSignalBits);
      throw new InputError(`${quoted(path)} is over the limit of ${limit} bits. Choose a narrower signal.`, { file });
    }
    slots.set(id, [...(slots.get(id) ?? []), slot]);
  });
  return slots;
}
