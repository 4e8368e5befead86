/** A trace's signals as a user thinks of them: a bus that was recorded bit by bit is one net. */
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { joinPath } from '../formats/trace/signal.js';
import type { TraceSignal } from '../formats/trace/trace.js';
import { type Declared, inDeclaredOrder, type Part, widthOf } from './port.js';

export interface Net extends Declared {
  readonly scope: string;
  readonly path: string;
  readonly width: number;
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

function describePart({ net, left, right, inverted }: Part<Net>): string {
  const sign = inverted ? '!' : '';
  if (left === net.left && right === net.right) return sign + describeNet(net);
  return `${sign}${printable(net.path)}[${left === right ? left : `${left}:${right}`}]`;
}

export const describeParts = (parts: readonly Part<Net>[]): string => parts.map(describePart).join(', ');

/** Rightmost first, for a part that runs in the declared order. */
function bitsOf(part: Part<Net>): Bit[] {
  const { net, inverted } = part;
  const signalWidth = net.parts[0].width;
  const first = Math.abs(part.right - net.right);
  return Array.from({ length: widthOf(part) }, (_, index) => {
    const offset = first + index;
    return { signal: net.parts[Math.floor(offset / signalWidth)], at: offset % signalWidth, inverted };
  });
}

export function checkNotHuge(parts: readonly Part<Net>[]): void {
  const huge = parts.find((part) => widthOf(part) > LIMITS.traceSignalBits);
  if (huge) throw new InputError(`${describeNet(huge.net)} is too wide for any pin. Name the right signal with --map`);
}

/** Parts end to end. */
export function wireAlong(parts: readonly Part<Net>[], pinBits = 1): Wire {
  checkNotHuge(parts);
  const ordered = parts.flatMap((part) => inDeclaredOrder(part, pinBits));
  return { text: describeParts(parts), bits: ordered.flatMap(bitsOf) };
}

export function wireOf(net: Net): Wire {
  return wireAlong([{ net, left: net.left, right: net.right, inverted: false }]);
}

/** Whether `scope` is `inner` or holds it. */
export function encloses(scope: string, inner: string): boolean {
  return scope === '' || scope === inner || inner.startsWith(`${scope}.`);
}
