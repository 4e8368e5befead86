/** A trace's signals as a user thinks of them: a bus that was recorded bit by bit is one net. */
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { joinPath } from '../formats/trace/signal.js';
import type { TraceSignal } from '../formats/trace/trace.js';

export interface Net {
  readonly scope: string;
  readonly name: string;
  readonly path: string;
  readonly width: number;
  /** The numbers of its leftmost and rightmost bits. */
  readonly left: number;
  readonly right: number;
  /** The signals that make it up, rightmost first. */
  readonly parts: readonly TraceSignal[];
}

/** One bit of a signal, counted from its right. */
export interface Bit {
  readonly signal: TraceSignal;
  readonly at: number;
  readonly inverted: boolean;
}

/** What a pin, or a row of pins, is read from. The first pin comes first, and a hole is a pin that was not recorded. */
export interface Wire {
  readonly text: string;
  readonly bits: readonly (Bit | undefined)[];
}

/** `D4`, `db_4`, or the array element `com[4]`. */
const NUMBERED = /^(.*?[^\d_[])(?:_?(\d{1,4})|\[(\d{1,4})\])$/;

function whole(signal: TraceSignal): Net {
  const { scope, name, path, width, range = { left: width - 1, right: 0 } } = signal;
  return { scope, name, path, width, ...range, parts: [signal] };
}

/** Members with consecutive numbers and one width make a net. */
function joined(name: string, members: Map<number, TraceSignal>): Net[] {
  const nets: Net[] = [];
  for (const [first, { scope, width, index }] of members) {
    if (members.get(first - 1)?.width === width) continue;
    const parts: TraceSignal[] = [];
    for (let part = members.get(first); part?.width === width; part = members.get(first + parts.length))
      parts.push(part);
    if (parts.length === 1 && index === undefined) continue;
    const right = width === 1 ? first : 0;
    const total = parts.length * width;
    nets.push({ scope, name, path: joinPath(scope, name), width: total, left: right + total - 1, right, parts });
  }
  return nets;
}

export function netsOf(signals: readonly TraceSignal[]): Net[] {
  const nets: Net[] = [];
  const groups = new Map<string, { name: string; members: Map<number, TraceSignal> }>();
  for (const signal of signals) {
    if (!signal.logic) continue;
    if (signal.index === undefined) nets.push(whole(signal));
    const numbered = signal.index === undefined ? NUMBERED.exec(signal.name) : null;
    const number = numbered ? Number(numbered[2] ?? numbered[3]) : signal.index;
    if (number === undefined) continue;
    const name = numbered?.[1] ?? signal.name;
    const key = `${signal.scope}\n${name}\n${numbered !== null}`;
    const group = groups.get(key) ?? { name, members: new Map() };
    groups.set(key, group);
    group.members.set(number, signal);
  }
  return nets.concat([...groups.values()].flatMap(({ name, members }) => joined(name, members)));
}

/** Nets with the same identity are one net under several names. */
export function identity({ parts }: Net): string {
  return parts.map(({ id }) => id).join(' ');
}

/** A name from a file must not steer the terminal. */
export function printable(name: string): string {
  return name.replace(/[\p{Cc}\p{Cf}]/gu, '?');
}

export function describeNet({ path, parts, width, left, right }: Net): string {
  const [first] = parts;
  if (parts.length > 1 && first.index === undefined) return printable(`${first.path}..${parts[parts.length - 1].name}`);
  return printable(width > 1 ? `${path}[${left}:${right}]` : first.path);
}

/** The bits of a net from number `right` to number `left`, which may run against its declaration. */
export function wireOf(net: Net, inverted = false, left = net.left, right = net.right): Wire {
  if (Math.abs(left - right) >= LIMITS.traceSignalBits) {
    throw new InputError(`${describeNet(net)} is too wide for any pin. Name the right signal with --map`);
  }
  const partWidth = net.parts[0].width;
  const bits = Array.from({ length: Math.abs(left - right) + 1 }, (_, index): Bit => {
    const offset = Math.abs(right + index * Math.sign(left - right) - net.right);
    return { signal: net.parts[Math.floor(offset / partWidth)], at: offset % partWidth, inverted };
  });
  const sliced = `${printable(net.path)}[${left === right ? left : `${left}:${right}`}]`;
  return { text: (inverted ? '!' : '') + (left === net.left && right === net.right ? describeNet(net) : sliced), bits };
}

/** Whether `scope` is `inner` or holds it. */
export function encloses(scope: string, inner: string): boolean {
  return scope === '' || scope === inner || inner.startsWith(`${scope}.`);
}
