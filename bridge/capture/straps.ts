import { RESET_N } from '../../models/pins.js';
import { streamUntil } from '../trace/stream-until.js';
import type { Trace } from '../trace/trace.js';
import type { Input } from './hookup.js';
import { Levels } from './levels.js';

/** With no reset to wait for, the straps are read after this many changes of the other inputs. */
const PATIENCE = 64;

/** The levels that the straps have when reset first ends. It reads only the start of the trace. */
export async function strapLevels(
  trace: Trace,
  straps: readonly Input[],
  others: readonly Input[],
): Promise<Record<string, number>> {
  if (straps.length === 0) return {};
  const levels = new Levels(1);
  for (const { pin, wire } of [...straps, ...others]) levels.connect(wire, 0, 31 - Math.clz32(pin.mask));
  const mask = straps.reduce((all, { pin }) => all | pin.mask, 0);
  const hasReset = others.some(({ pin }) => pin.mask === RESET_N);
  let wasLow = false;
  let steps = 0;
  const settled = (): boolean => {
    const low = hasReset && (levels.value[0] & RESET_N) === 0;
    wasLow ||= low;
    return !low && (levels.unknown[0] & mask) === 0 && (wasLow || ++steps > PATIENCE);
  };
  await streamUntil(
    trace,
    levels.signals,
    { change: (slot, bits) => levels.change(slot, bits), step: () => undefined },
    settled,
  );
  const known = straps.filter(({ pin }) => (levels.unknown[0] & pin.mask) === 0);
  return Object.fromEntries(known.map(({ pin }) => [pin.name, levels.value[0] & pin.mask ? 1 : 0]));
}
