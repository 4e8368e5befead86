/** Draws ways to give an S6A0093 its ports. What each port holds is worked out from positions, as docs/config.md says. */
import fc from 'fast-check';
import type { Port } from '../../../bridge/pins/port.js';
import { range } from '../../../models/format.js';

export const INPUTS = ['resetb', 'csb', 'rs', 'rw_wr', 'e_rd'];
const ROWS = {
  com: { pins: 26, bits: 3, direction: 'output' },
  seg: { pins: 80, bits: 3, direction: 'output' },
  in: { pins: 8, bits: 1, direction: 'input' },
  out: { pins: 8, bits: 1, direction: 'output' },
} as const;

const flag = fc.boolean();
const declaration = { ascending: flag, offset: fc.constantFrom(0, 1, 5, -2) };
const piece = fc.record({ ...declaration, reversed: flag, inverted: flag, spare: fc.constantFrom(0, 0, 1, 4) });
const pieces = fc.array(piece, { minLength: 1, maxLength: 3 });
const targets = fc.array(fc.record({ inVector: flag, inverted: flag }), { minLength: 1, maxLength: 2 });

export const shapes = fc.record({
  inputs: fc.tuple(...INPUTS.map(() => targets)),
  vector: fc.record(declaration),
  rows: fc.record({ com: pieces, seg: pieces, in: pieces, out: pieces }),
  splitDb: flag,
  enableInverted: flag,
  clockTwice: flag,
});
export type Shape = typeof shapes extends fc.Arbitrary<infer Drawn> ? Drawn : never;

/** One bit of a port, counted from its right. */
export interface Place {
  port: string;
  at: number;
  inverted: boolean;
}

function declare(name: string, direction: Port['direction'], width: number, how = { ascending: false, offset: 0 }) {
  const [low, high] = [how.offset, how.offset + width - 1];
  return { name, direction, left: how.ascending ? low : high, right: how.ascending ? high : low };
}

const numberAt = ({ left, right }: Port, at: number) => (left < right ? right - at : right + at);
const sign = (inverted: boolean) => (inverted ? '!' : '');

/** The ports of a shape, its config's `ports`, and for each pin the place of each of its bits, first pin first. */
export function layOut(shape: Shape) {
  const ports: Port[] = [declare('clk', 'input', 1)];
  const map: Record<string, unknown> = { osc: 'clk', ...(shape.clockTwice && { ck: 'clk' }) };
  const places: Record<string, Place[]> = {};

  const vectorWidth = shape.inputs.flat().filter(({ inVector }) => inVector).length;
  const vector = declare('ctl', 'input', vectorWidth, shape.vector);
  if (vectorWidth > 0) ports.push(vector);
  let used = 0;
  for (const [index, pin] of INPUTS.entries()) {
    places[pin] = shape.inputs[index].map(({ inVector, inverted }, count) => {
      if (inVector) return { port: 'ctl', at: used++, inverted };
      const port = count === 0 ? `${pin.toUpperCase()}_i` : `also${index}`;
      ports.push(declare(port, 'input', 1));
      return { port, at: 0, inverted };
    });
    const texts = places[pin].map(
      ({ port, at, inverted }) => sign(inverted) + (port === 'ctl' ? `ctl[${numberAt(vector, at)}]` : port),
    );
    if (texts.join() !== `${pin.toUpperCase()}_i`) map[pin] = texts;
  }

  const row = (name: keyof typeof ROWS) => {
    const { pins, bits, direction } = ROWS[name];
    const drawn = shape.rows[name];
    const each = Math.floor(pins / drawn.length);
    places[name] = [];
    return drawn.map(({ reversed, inverted, ...how }, index) => {
      const count = index === 0 ? pins - each * (drawn.length - 1) : each;
      const spare = direction === 'output' ? how.spare : 0;
      const port = declare(`${name}_${'abc'[index]}x`, direction, spare + count * bits, how);
      ports.push(port);
      for (const pin of reversed ? range(count).reverse() : range(count))
        places[name].push(...range(bits).map((bit) => ({ port: port.name, at: spare + pin * bits + bit, inverted })));
      const ends = [port.left, numberAt(port, spare)];
      const slice = reversed || spare > 0 ? `[${(reversed ? ends.reverse() : ends).join(':')}]` : '';
      return sign(inverted) + port.name + slice;
    });
  };
  Object.assign(map, { com: row('com'), seg: row('seg') });
  if (shape.splitDb) {
    map.db = { in: row('in'), out: row('out'), enable: `${sign(shape.enableInverted)}drives` };
    ports.push(declare('drives', 'output', 1));
    places.enable = [{ port: 'drives', at: 0, inverted: shape.enableInverted }];
  } else {
    ports.push(declare('db_io', 'inout', 8, shape.rows.in[0]));
    places.in = range(8).map((at) => ({ port: 'db_io', at, inverted: false }));
  }
  return { ports, map, places, numberAt };
}
