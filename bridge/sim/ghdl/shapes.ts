/** What kind of thing a VHDL subtype is. Only its structure is read from the text: GHDL works out every bound. */
import { bracketed, splitAt, type Token, textOf, type VhdlUnit } from '../../formats/vhdl-text.js';

/** What an array is made of in the end, or what a scalar is. */
export interface Leaf {
  readonly kind: 'logic' | 'bit' | 'boolean' | 'integer' | 'enumeration' | 'character' | 'real' | 'time' | 'other';
  /** What to call one of the kind `other`. */
  readonly name?: string;
  /** Two drivers may share it. */
  readonly resolved?: boolean;
}

export interface Shape {
  /** The dimensions of each array from the outermost in: [] for a scalar, [1, 1] for an array of vectors. */
  readonly levels: readonly number[];
  readonly leaf: Leaf;
  /** The subtype of an array's leaves, and the user's package in which that is written. */
  readonly element?: { readonly text: string; readonly unit?: VhdlUnit };
  /** It is one of the standard vectors, such as `unsigned`, rather than an array of the user's. */
  readonly vector?: boolean;
  /** How many of its levels have no bounds. */
  readonly unbounded: number;
}

const scalar = (leaf: Leaf): Shape => ({ levels: [], leaf, unbounded: 0 });
const other = (name: string): Shape => scalar({ kind: 'other', name });
const RESOLVED: Leaf = { kind: 'logic', resolved: true };

function vector(leaf: Leaf): Shape {
  return { levels: [1], leaf, element: { text: leaf.kind }, vector: true, unbounded: 1 };
}

const STANDARD: readonly (readonly [string, Shape])[] = [
  ['std_logic x01 x01z ux01 ux01z', scalar(RESOLVED)],
  ['std_ulogic', scalar({ kind: 'logic' })],
  ['std_logic_vector unsigned signed ufixed sfixed', vector(RESOLVED)],
  ['std_ulogic_vector u_unsigned u_signed unresolved_unsigned unresolved_signed', vector({ kind: 'logic' })],
  ['bit', scalar({ kind: 'bit' })],
  ['bit_vector', vector({ kind: 'bit' })],
  ['boolean', scalar({ kind: 'boolean' })],
  ['boolean_vector', vector({ kind: 'boolean' })],
  ['integer natural positive', scalar({ kind: 'integer' })],
  ['severity_level', scalar({ kind: 'enumeration' })],
  ['character', scalar({ kind: 'character' })],
  ['string', vector({ kind: 'character' })],
  ['real', scalar({ kind: 'real' })],
  ['time delay_length', scalar({ kind: 'time' })],
];

/** A chain of subtypes as long as this is a loop, which GHDL will report. */
const MOST_STEPS = 50;

const mentions = (tokens: readonly Token[], wanted: string): boolean => tokens.some(({ word }) => word === wanted);

function standardShape(mark: string, { context }: VhdlUnit): Shape {
  if (/^(un)?signed$/.test(mark) && mentions(context, 'numeric_bit')) return vector({ kind: 'bit' });
  return STANDARD.find(([names]) => names.split(' ').includes(mark))?.[1] ?? other(mark);
}

/** Follows subtypes through the user's packages. */
export class Shapes {
  constructor(private readonly packages: readonly VhdlUnit[]) {}

  /** The shape of a subtype as it is written in a unit, such as `work.pins.levels(0 to 25)`. */
  of(subtype: readonly Token[], unit: VhdlUnit, steps = 0): Shape {
    // VHDL-2008 puts the resolution of an array's elements first, in brackets.
    const tokens = subtype[0]?.word === '(' ? subtype.slice(bracketed(subtype).length + 2) : subtype;
    const end = tokens.findIndex(({ word }) => word === '(' || word === 'range');
    const name = end < 0 ? tokens : tokens.slice(0, end);
    const mark = name.at(-1)?.word ?? '';
    const found = steps < MOST_STEPS ? this.declaration(mark, unit, name) : undefined;
    const shape = found ? this.defined(found, steps + 1) : standardShape(mark, unit);
    const constraints = splitAt(tokens, ')').filter((part) => mentions(part, '(') && !mentions(part, 'open')).length;
    const hasResolution = tokens !== subtype || (name.length > 1 && name.at(-2)?.word !== '.');
    return {
      ...shape,
      leaf: hasResolution ? { ...shape.leaf, resolved: true } : shape.leaf,
      unbounded: Math.max(0, shape.unbounded - constraints),
    };
  }

  /** Looks in the unit itself, and then in the packages that it names, before any other. */
  private declaration(mark: string, unit: VhdlUnit, name: readonly Token[]): Definition | undefined {
    const rank = (other: VhdlUnit): number =>
      [mentions(name, other.name.word), other === unit, mentions(unit.context, other.name.word), true].indexOf(true);
    const isStandard = STANDARD.some(([names]) => names.split(' ').includes(mark));
    const visible = this.packages.filter((other) => !isStandard || rank(other) < 3);
    for (const other of visible.toSorted((a, b) => rank(a) - rank(b))) {
      const statement = splitAt(other.tokens, ';').find(
        ([keyword, declared, is]) =>
          ['type', 'subtype', 'alias'].includes(keyword?.word) && declared?.word === mark && is?.word === 'is',
      );
      if (statement) return { isNewType: statement[0].word === 'type', tokens: statement.slice(3), unit: other };
    }
    return undefined;
  }

  private defined({ isNewType, tokens, unit }: Definition, steps: number): Shape {
    if (!isNewType) return this.of(tokens, unit, steps);
    const { word } = tokens[0] ?? { word: '' };
    if (word === 'array') return this.array(tokens, unit, steps);
    if (word === '(') return scalar({ kind: 'enumeration' });
    if (word !== 'range') return other(word);
    if (mentions(tokens, 'units')) return other('physical');
    return scalar({ kind: /\d\.\d/.test(textOf(tokens)) ? 'real' : 'integer' });
  }

  private array(tokens: readonly Token[], unit: VhdlUnit, steps: number): Shape {
    const indices = splitAt(bracketed(tokens), ',');
    const written = splitAt(tokens, 'of')[1] ?? [];
    const inner = this.of(written, unit, steps);
    const isNumbered = (index: readonly Token[]): boolean =>
      !index[0]?.word.startsWith("'") &&
      ['integer', 'other'].includes(this.of(splitAt(index, "'")[0], unit, steps).leaf.kind);
    if (!indices.every(isNumbered)) return other('array with indices that are not numbers');
    return {
      levels: [indices.length, ...inner.levels],
      leaf: inner.leaf,
      element: inner.element ?? { text: textOf(written), unit },
      unbounded: inner.unbounded + Number(mentions(bracketed(tokens), '<>')),
    };
  }
}

/** What follows `is` in the declaration of a type, a subtype or an alias. */
interface Definition {
  readonly isNewType: boolean;
  readonly tokens: readonly Token[];
  readonly unit: VhdlUnit;
}
