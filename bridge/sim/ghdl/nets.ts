/** The signals on a VHDL design's ports, seen as plain bits whatever their types. */
import { range } from '../../../models/format.js';
import { type Slice, widthOf } from '../../pins/port.js';
import { leafIndices, plainPort, type VhdlPort, vhdlPortOf } from './ports.js';

/** One `std_ulogic`: a scalar, or an element of a vector. */
interface Bit {
  readonly name: string;
  readonly index?: number;
}

const textOf = ({ name, index }: Bit): string => (index === undefined ? name : `${name}(${index})`);

/** The prefix keeps a port such as `ps` from hiding a name of VHDL's own. */
function prefixed(prefix: string, { formal }: VhdlPort): string {
  return formal.replace(/^\\?/, `$&${prefix}_`);
}

/** The port's signal with the indices of one leaf, in a bracket for each level of array. */
function leafText(port: VhdlPort, indices: readonly number[], levels = port.shape.levels): string {
  const rest = [...indices];
  return prefixed('dut', port) + levels.map((dimensions) => `(${rest.splice(0, dimensions).join(', ')})`).join('');
}

class Net {
  /** From the port's rightmost bit. */
  private readonly bits: readonly Bit[];
  private readonly right: number;

  constructor(readonly port: VhdlPort) {
    this.right = plainPort(port).right;
    this.bits = leafIndices(port).flatMap((indices) => this.bitsOfLeaf(indices));
  }

  get signal(): string {
    return prefixed('dut', this.port);
  }

  get isLogic(): boolean {
    return this.port.shape.leaf.kind === 'logic';
  }

  /** How to read a slice's bits, from its right. */
  read(slice: Slice): Bit[] {
    return this.placesOf(slice).map((place) => this.bits[place]);
  }

  /** What to assign to drive a slice's bits, from its right. */
  targets(slice: Slice): string[] {
    if (this.isLogic) return this.read(slice).map(textOf);
    return this.placesOf(slice).map((place) => `${prefixed('bits', this.port)}(${place})`);
  }

  /** An input of another type than logic is driven through a vector. These declare that, and convert it. */
  conversion(): { declaration: string; statements: string[] } {
    const { port } = this;
    const { leafBits, leafSubtype: leaf } = port;
    const vector = prefixed('bits', port);
    return {
      declaration: `signal ${vector} : std_ulogic_vector(${this.bits.length - 1} downto 0);`,
      statements: leafIndices(port).map((indices, count) => {
        const bits = `${vector}(${(count + 1) * leafBits - 1} downto ${count * leafBits})`;
        return `${leafText(port, indices)} <= ${leaf}'val(to_number(${bits}, ${leaf}'pos(${leaf}'low)));`;
      }),
    };
  }

  /** Whether a vector's indices rise to the left, and can all be those of a `std_ulogic_vector`. */
  get slicing(): 'downto' | 'to' | undefined {
    if (!this.isLogic) return 'downto';
    const { left, right } = this.port.ranges.at(-1) ?? { left: 0, right: 0 };
    if (Math.min(left, right) < 0) return undefined;
    return left > right ? 'downto' : 'to';
  }

  private placesOf(slice: Slice): number[] {
    return range(widthOf(slice)).map((count) => Math.abs(slice.right - this.right) + count);
  }

  private bitsOfLeaf(indices: readonly number[]): Bit[] {
    const { port } = this;
    const { levels } = port.shape;
    if (!this.isLogic) {
      const name = `to_bits(${port.leafSubtype}'pos(${leafText(port, indices)}), ${port.leafBits})`;
      return range(port.leafBits).map((index) => ({ name, index }));
    }
    if (levels.at(-1) !== 1) return [{ name: leafText(port, indices) }];
    return [{ name: leafText(port, indices, levels.slice(0, -1)), index: indices.at(-1) }];
  }
}

/** Groups the bits that stand side by side in one vector, since GHDL copies a slice far faster than its elements. */
function runsOf(bits: readonly Bit[], slicing: Net['slicing']): Bit[][] {
  const step = slicing === 'downto' ? 1 : -1;
  const runs: Bit[][] = [];
  for (const bit of bits) {
    const run = runs.at(-1);
    const last = run?.at(-1);
    if (slicing && last?.name === bit.name && last.index !== undefined && last.index + step === bit.index)
      run?.push(bit);
    else runs.push([bit]);
  }
  return runs;
}

const inverse = (slice: Slice, value: string): string => (slice.inverted ? `not (${value})` : value);

/** Makes a signal for each port as it is first used. */
export class Nets {
  private readonly used = new Map<string, Net>();
  private readonly driven = new Set<Net>();

  /** A statement for each bit of a slice. `value` is given the bit's place from the right. */
  drive(slice: Slice, value: (place: number) => string): string[] {
    const net = this.netOf(slice);
    this.driven.add(net);
    return net.targets(slice).map((target, place) => `${target} <= ${inverse(slice, value(place))};`);
  }

  /** An expression for each bit of these slices, from the first slice's right. */
  read(slices: readonly Slice[]): string[] {
    return slices.flatMap((slice) =>
      this.netOf(slice)
        .read(slice)
        .map((bit) => inverse(slice, textOf(bit))),
    );
  }

  /** Statements that copy the slices into a `downto` variable, from its bit `low` up. */
  copy(slices: readonly Slice[], variable: string, low: number): string[] {
    let next = low;
    return slices.flatMap((slice) => {
      const net = this.netOf(slice);
      return runsOf(net.read(slice), net.slicing).map((run) => {
        const [first] = run;
        next += run.length;
        if (run.length === 1) return `${variable}(${next - 1}) := ${inverse(slice, textOf(first))};`;
        const value = `std_ulogic_vector(${first.name}(${run.at(-1)?.index} ${net.slicing} ${first.index}))`;
        return `${variable}(${next - 1} downto ${next - run.length}) := ${inverse(slice, value)};`;
      });
    });
  }

  signalsOf(slices: readonly Slice[]): string[] {
    return [...new Set(slices.map((slice) => this.netOf(slice).signal))];
  }

  /** For the ports used so far. Any other is left open, so a spare output may be of any type. */
  finish(): { declarations: string[]; statements: string[]; associations: string[] } {
    const nets = [...this.used.values()];
    const conversions = [...this.driven].filter(({ isLogic }) => !isLogic).map((net) => net.conversion());
    return {
      declarations: [
        ...nets.map(({ signal, port }) => `signal ${signal} : ${port.subtype};`),
        ...conversions.map(({ declaration }) => declaration),
      ],
      statements: conversions.flatMap(({ statements }) => statements),
      associations: nets.map(({ signal, port }) => `${port.formal} => ${signal}`),
    };
  }

  private netOf(slice: Slice): Net {
    const net = this.used.get(slice.name) ?? new Net(vhdlPortOf(slice));
    this.used.set(slice.name, net);
    return net;
  }
}
