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
