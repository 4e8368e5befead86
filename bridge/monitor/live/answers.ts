/** The model's part in a read, when it stands for the chip. */
import { type Bus, NS } from '../../../models/bus/spec.js';
import type { Chip } from '../../../models/chip.js';
import { E, RW, withBits } from '../../../models/pins.js';
import type { Answer, Strobe } from '../../link/bench-protocol.js';
import type { ModelView } from '../../scoreboard/scoreboard.js';
import { tableFor } from '../host-timing.js';

const BUSY_FLAG = 0x80;

function strobesOf(chip: Chip, bus: Bus, vdd: number): Strobe[] {
  let { selectMask: mask, selectValue: value } = bus;
  for (const pin of chip.inputs.filter(({ name }) => name in bus.straps)) {
    mask |= pin.mask;
    value = withBits(value, pin.mask, bus.straps[pin.name]);
  }
  // A nanosecond early, so that a host which samples at exactly tD does not race the data.
  const delay = Math.max(NS, (tableFor<Bus['timing'][number]>(bus.timing, vdd).delay ?? 0) * NS - NS);
  const when = (kind: Strobe['kind'], pins: number, high: number): Strobe => {
    return { kind, mask: mask | pins, value: value | high, delay };
  };
  if (bus.kind === '6800') return [when('read', E | RW, E | RW), when('write', E | RW, E)];
  if (bus.kind === '8080') return [when('read', E | RW, RW), when('write', RW, 0)];
  return bus.kind === 'framed' ? [when('serial', 0, 0)] : [];
}

/** The patterns of the control pins by which the shim knows a read from a write, on each of the chip's buses. */
export const allStrobes = (chip: Chip, vdd: number): Strobe[] => chip.buses.flatMap((bus) => strobesOf(chip, bus, vdd));

/** The control pins before any is known: the straps at rest, and no strobe. */
export function idleLevels(chip: Chip): number {
  return chip.inputs.reduce((word, { mask, rest, strap }) => withBits(word, mask, strap ? rest : 0), 0);
}

/**
 * What the chip puts on DB in the read that is open. Reading the status changes nothing, so
 * a host that polls gets one answer for all its reads, with the time at which the busy flag falls.
 */
export function answerOf(model: ModelView): Answer {
  const { drive } = model;
  const { busyUntil, steadyUntil } = drive;
  const wholeByte = drive.pins === 0xff || drive.otherNibble >= 0;
  if (steadyUntil === 0 || !wholeByte) {
    return { pins: drive.pins, values: [drive.value & drive.pins], readyAt: 0, repeatsUntil: 0 };
  }
  const busy = busyUntil > drive.startTime;
  const first = withBits(drive.value, BUSY_FLAG, busy);
  return {
    pins: drive.pins,
    values: drive.otherNibble >= 0 ? [first, drive.otherNibble] : [first],
    readyAt: busy ? busyUntil : 0,
    repeatsUntil: steadyUntil,
    forecast: model.forecast?.(),
  };
}
