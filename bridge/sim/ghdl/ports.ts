/** The ports of a VHDL design, with the bounds that GHDL elaborates, and the VHDL behind each of their bits. */
import { range } from '../../../models/format.js';
import { ToolError } from '../../base/errors.js';
import { arrayPort, type Port, type Range, widthOf } from '../../pins/port.js';
import { type DeclaredPort, isNumbered } from './top.js';

export interface VhdlPort extends DeclaredPort {
  /** Of each dimension, from the outermost in. */
  readonly ranges: readonly Range[];
  readonly leafBits: number;
  /** It has no elements. */
  readonly isEmpty: boolean;
}

/** A spare output may be a whole memory, which no pin could use. */
const MOST_BITS = 65_536;

export function isBits({ shape, mode }: DeclaredPort): boolean {
  return mode !== 'linkage' && shape.unbounded === 0 && (shape.leaf.kind === 'logic' || isNumbered(shape));
}

/** Statements that print the bounds of an array, and then those of its first element. */
function printBounds(array: string, [dimensions, ...inner]: readonly number[]): string[] {
  if (dimensions === undefined) return [];
  const each = (attribute: string): string[] => range(dimensions).map((index) => `${array}'${attribute}(${index + 1})`);
  const [lefts, rights, lengths] = ['left', 'right', 'length'].map(each);
  return [
    `if ${lengths.join(' * ')} > 0 then`,
    ...lefts.map((left, index) => `  put(integer(${left})); put(integer(${rights[index]}));`),
    ...printBounds(`${array}(${lefts.join(', ')})`, inner).map((line) => `  ${line}`),
    'end if;',
  ];
}

/** An entity that prints, for each port, its number, the highest place of a leaf, and the bounds of each dimension. */
export function probeText(ports: readonly DeclaredPort[]): string {
  const probed = [...ports.entries()].filter(([, port]) => isBits(port));
  const statements = probed.flatMap(([index, { shape, leafSubtype }]) => [
    `write(printed, string'("comseg_port ${index}"));`,
    `put(${isNumbered(shape) ? `${leafSubtype}'pos(${leafSubtype}'high)` : 1});`,
    ...printBounds(`port_${index}`, shape.levels),
    'writeline(output, printed);',
  ]);
  return [
    'use std.textio.all;',
    'entity comseg_probe is end;',
    'architecture probe of comseg_probe is begin process',
    ...probed.map(([index, { subtype }]) => `  variable port_${index} : ${subtype};`),
    '  variable printed : line;',
    `  procedure put(number : integer) is begin write(printed, " " & integer'image(number)); end;`,
    'begin',
    ...statements.map((line) => `  ${line}`),
    '  wait;',
    'end process; end;',
    '',
  ].join('\n');
}

/** Joins the declarations to what the probe printed. */
export function measuredPorts(ports: readonly DeclaredPort[], printed: string): VhdlPort[] {
  return ports.map((port, index) => {
    if (!isBits(port)) return { ...port, ranges: [], leafBits: 1, isEmpty: false };
    const [, numbers] = new RegExp(`^comseg_port ${index} (.*)$`, 'm').exec(printed) ?? [];
    if (numbers === undefined) throw new ToolError(`GHDL did not give the bounds of ${port.formal}:\n${printed}`);
    const [highest, ...bounds] = numbers.split(' ').map(Number);
    const ranges = range(bounds.length / 2).map((at) => ({ left: bounds[2 * at], right: bounds[2 * at + 1] }));
    const isEmpty = ranges.length < port.shape.levels.reduce((sum, dimensions) => sum + dimensions, 0);
    return { ...port, ranges, leafBits: Math.max(highest, 1).toString(2).length, isEmpty };
  });
}

/** What a port is, if it cannot be connected. */
function foreignType(port: VhdlPort, width: number): string | undefined {
  const { leaf, levels, unbounded } = port.shape;
  if (port.isEmpty) return 'array with no elements';
  if (isBits(port)) return width > MOST_BITS ? `array of ${width} bits` : undefined;
  if (port.mode === 'linkage') return 'linkage';
  if (unbounded > 0) return 'unconstrained array';
  return `${levels.length > 0 ? 'array of ' : ''}${leaf.name ?? leaf.kind}`;
}

/** The port as the port map sees it. It carries its VHDL side along, through the wiring, to `vhdlPortOf`. */
export function portFor(vhdl: VhdlPort): Port & { readonly vhdl: VhdlPort } {
  return { ...plainPort(vhdl), vhdl };
}

export function vhdlPortOf(port: Port & { readonly vhdl?: VhdlPort }): VhdlPort {
  if (!port.vhdl) throw new ToolError(`${port.name} is not a port that GHDL found`);
  return port.vhdl;
}

export function plainPort(port: VhdlPort): Port {
  const { formal, mode, ranges, leafBits, shape } = port;
  const name = formal.replace(/^\\(.*)\\$/, '$1');
  const direction = mode === 'in' ? 'input' : mode === 'inout' ? 'inout' : 'output';
  const [outer, ...inner] = ranges;
  const elementBits = inner.reduce((bits, dimension) => bits * widthOf(dimension), leafBits);
  const type = foreignType(port, elementBits * (outer ? widthOf(outer) : 1));
  if (type !== undefined) return { name, direction, left: 0, right: 0, type };
  const element = { left: elementBits - 1, right: 0 };
  if (!outer) return { name, direction, ...element };
  return shape.vector ? { name, direction, ...outer } : arrayPort(name, direction, outer, element);
}

function indicesFrom(first: number, last: number): number[] {
  return range(Math.abs(last - first) + 1).map((step) => first + step * Math.sign(last - first));
}

/**
 * The indices of each leaf, from the port's lowest bits up. An array starts at its lowest index. A vector, which may be
 * the last dimension of an array, starts at its right, as a number does.
 */
export function leafIndices({ ranges, shape, leafBits }: VhdlPort): number[][] {
  const endsInVector = shape.vector || (ranges.length > 1 && leafBits === 1);
  return ranges.reduce<number[][]>(
    (outer, { left, right }, dimension) => {
      const isVector = endsInVector && dimension === ranges.length - 1;
      const own = isVector ? indicesFrom(right, left) : indicesFrom(Math.min(left, right), Math.max(left, right));
      return outer.flatMap((indices) => own.map((index) => [...indices, index]));
    },
    [[]],
  );
}
