import { InputError, quoted } from '../../base/errors.js';
import { formatCount, LIMITS } from '../../base/limits.js';
import type { TraceSignal } from './trace.js';

const NOT_LOGIC = /^(real|realtime|shortreal|real_parameter|string)$/i;
const RANGE = / ?[[(] ?(-?\d{1,9}) ?: ?(-?\d{1,9}) ?[\])]$/;
const INDEX = / ?[[(] ?(-?\d{1,9}) ?[\])]$/;
/** Verilog allows few packed dimensions in practice; the bound keeps a long name cheap. */
const MOST_DIMENSIONS = 8;

export interface Declaration {
  readonly type: string;
  readonly width: number;
  readonly id: string;
  /** The rest of the `$var`: `db [7:0]`, `db[3]`, `db(3)`, `ram[2][7:0]`, or an escaped `\db[3]`. */
  readonly reference: string;
}

/** Takes a `$var` apart. With `slashes`, its name holds a path of its own, as in `top/lcd/rs`. */
export function declaredSignal(declared: Declaration, outer: string, slashes: boolean): TraceSignal {
  const { type, width, id } = declared;
  let name = declared.reference.replace(/^\\(?=.)/, '');
  let bits: Pick<TraceSignal, 'range' | 'index'> = {};
  const index = width === 1 ? INDEX.exec(name) : null;
  if (index?.index) {
    bits = { index: Number(index[1]) };
    name = name.slice(0, index.index);
  }
  for (let dimension = 0; dimension < MOST_DIMENSIONS && !index; dimension++) {
    const range = RANGE.exec(name);
    if (!range?.index) break;
    const [left, right] = [Number(range[1]), Number(range[2])];
    if (dimension === 0 && Math.abs(left - right) + 1 === width) bits = { range: { left, right } };
    name = name.slice(0, range.index);
  }
  let scope = outer;
  const slash = slashes ? name.lastIndexOf('/') : -1;
  const path = joinPath(outer, name) + (bits.index === undefined ? '' : `[${bits.index}]`);
  if (slash > 0) [scope, name] = [joinPath(outer, name.slice(0, slash)), name.slice(slash + 1)];
  return { path, scope, name, width, ...bits, id, logic: width > 0 && !NOT_LOGIC.test(type) };
}

export function joinPath(scope: string, name: string): string {
  return scope && name ? `${scope}.${name}` : scope || name;
}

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

const PREFIXES: Readonly<Record<string, number>> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };
const PS_PER_SECOND = 1e12;

/** The period of a rate as sigrok writes it (`1 MHz`, `1.5 kHz`, `200000`), if it is one from 1 Hz to 1 THz. */
export function samplePeriodPs(rate: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:hz)?$/.exec(rate.toLowerCase());
  const hertz = match ? Math.round(Number(match[1]) * PREFIXES[match[2]]) : 0;
  return hertz >= 1 && hertz <= PS_PER_SECOND ? PS_PER_SECOND / hertz : undefined;
}
