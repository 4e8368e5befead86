/** Ports, and the way that users write a part of one: `name`, `!name` or `name[7:4]`. */

/** The numbers of the leftmost and the rightmost bit. */
export interface Range {
  readonly left: number;
  readonly right: number;
}

/** A port of a design or a net of a trace, with its range as declared. */
export interface Declared extends Range {
  readonly name: string;
}

/** A port of the top module. */
export interface Port extends Declared {
  readonly direction: 'input' | 'output' | 'inout';
  /** What it is, such as `real`, where it is not bits and so cannot be connected. Its range then means nothing. */
  readonly type?: string;
  /** An unpacked array, as declared. The port's own range is then that of all its bits, the lowest element rightmost. */
  readonly array?: { readonly indices: Range; readonly element: Range };
}

/** Some bits of a port. They run in its declared order, since Verilog can select in no other. */
export interface Slice extends Port {
  readonly inverted: boolean;
}

/** What a user wrote. With no range it stands for the whole port. */
export interface Selection {
  readonly text: string;
  readonly name: string;
  readonly inverted: boolean;
  readonly range?: Range;
}

/** Some bits of a port or a net. Its range may run against the declared one. */
export interface Part<Net extends Declared> extends Range {
  readonly net: Net;
  readonly inverted: boolean;
}

/** VHDL simulators put a range in round brackets. */
const RANGE = /[[(]\s*(-?\d{1,9})\s*(?::\s*(-?\d{1,9})\s*)?[\])]$/;

export function parseSelection(written: string): Selection {
  const text = written.trim();
  const inverted = /^[!~]/.test(text);
  // An escaped name may be written as Verilog has it, with its backslash.
  const rest = (inverted ? text.slice(1).trim() : text).replace(/^\\/, '');
  const found = RANGE.exec(rest);
  if (!found) return { text, name: rest, inverted };
  const [, left, right = left] = found;
  const name = rest.slice(0, found.index).trim();
  return { text, name, inverted, range: { left: Number(left), right: Number(right) } };
}

export function widthOf({ left, right }: Range): number {
  return Math.abs(left - right) + 1;
}

export function totalWidth(ranges: readonly Range[]): number {
  return ranges.reduce((sum, range) => sum + widthOf(range), 0);
}

/** An array's bits are numbered as a trace's are: by their elements if those are single bits, and otherwise from 0. */
export function arrayPort(name: string, direction: Port['direction'], indices: Range, element: Range): Port {
  const right = widthOf(element) === 1 ? Math.min(indices.left, indices.right) : 0;
  const left = right + widthOf(indices) * widthOf(element) - 1;
  return { name, direction, left, right, array: { indices, element } };
}

export function holds(outer: Range, { left, right }: Range): boolean {
  const [low, high] = [Math.min(outer.left, outer.right), Math.max(outer.left, outer.right)];
  return [left, right].every((bit) => bit >= low && bit <= high);
}

export function isReversed({ net, left, right }: Part<Declared>): boolean {
  return (left - right) * (net.left - net.right) < 0;
}

/**
 * The same pins, first pin first, as parts that all run in the declared order. A reversed part reverses its pins and
 * not the bits within each, so it becomes one part for each pin.
 */
export function inDeclaredOrder<Net extends Declared>(part: Part<Net>, pinBits: number): Part<Net>[] {
  if (!isReversed(part)) return [part];
  const step = Math.sign(part.left - part.right);
  return Array.from({ length: widthOf(part) / pinBits }, (_, pin) => {
    const left = part.right + step * pin * pinBits;
    return { ...part, left, right: left + step * (pinBits - 1) };
  });
}
