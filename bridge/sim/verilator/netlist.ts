/** Reads the top module's ports from Verilator's listing of a design: XML on old versions, and JSON on new ones. */
import { ToolError } from '../../base/errors.js';
import { type Port, type Range, widthOf } from '../../pins/port.js';

export type NetlistForm = 'xml' | 'json';

interface Shape extends Range {
  /** `bits` for any packed type. Otherwise Verilator's word for it, such as `real`, and the range means nothing. */
  readonly type: string;
  /** The unpacked dimensions, outermost first. */
  readonly unpacked: readonly Range[];
}

export type DeclaredPort = Port & Shape;

/** An element of the XML or an object of the JSON. Its kind is in lower case, as `basicdtype`. */
interface Node {
  readonly kind: string;
  readonly fields: Readonly<Record<string, string | undefined>>;
  readonly children: Node[];
}

/** Older versions have JSON too, but that of 5.032 lacks the types of a struct's members. */
const FIRST_WITHOUT_XML = 5046;
const DIRECTIONS = ['input', 'output', 'inout'] as const;
const BIT_KEYWORDS = ['logic', 'bit', 'byte', 'shortint', 'int', 'longint', 'integer', 'time'];
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

function unexpected(what: string): never {
  throw new ToolError(`cannot read the ports from this Verilator: ${what}. Try another version, or another simulator`);
}

/** `version` is what `verilator --version` prints. */
export function netlistForm(version: string): NetlistForm {
  const [, major, minor] = /Verilator (\d+)\.(\d+)/.exec(version) ?? unexpected('it gives no version');
  return Number(major) * 1000 + Number(minor) >= FIRST_WITHOUT_XML ? 'json' : 'xml';
}

function unescapeXml(text: string): string {
  return text.replace(/&(?:#(\d+)|(\w+));/g, (entity, code, name) =>
    code ? String.fromCharCode(Number(code)) : (ENTITIES[name] ?? entity),
  );
}

/** Verilator writes only tags, and writes a design's control characters as `&#1;`, which XML parsers must refuse. */
function parseXml(text: string): Node {
  const root: Node = { kind: 'document', fields: {}, children: [] };
  const open = [root];
  for (const [, closes, kind, attributes, empty] of text.matchAll(/<(\/?)(\w+)((?:\s+\w+="[^"]*")*)\s*(\/?)>/g)) {
    if (closes) {
      if (open.pop()?.kind !== kind) unexpected(`its XML has a stray </${kind}>`);
      continue;
    }
    const pairs = [...attributes.matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, unescapeXml(value)]);
    const node: Node = { kind, fields: Object.fromEntries(pairs), children: [] };
    open[open.length - 1].children.push(node);
    if (!empty) open.push(node);
  }
  return open.length === 1 ? root : unexpected('its XML is cut off');
}

function nodeOfJson(object: object): Node {
  const fields: Record<string, string> = {};
  const lists: object[][] = [];
  for (const [key, value] of Object.entries(object)) {
    if (Array.isArray(value)) lists.push(value);
    else fields[key] = String(value);
  }
  return { kind: fields.type.toLowerCase(), fields, children: lists.flat().map(nodeOfJson) };
}

function parseJson(text: string): Node {
  try {
    return nodeOfJson(JSON.parse(text));
  } catch {
    return unexpected('its JSON is not a tree of nodes');
  }
}

function descendants(node: Node): Node[] {
  return node.children.flatMap((child) => [child, ...descendants(child)]);
}

/** A bound such as `32'sh4f`. A negative one is in two's complement. */
function boundOf({ fields }: Node): number {
  const [, digits] = /'s?h([\da-f]+)$/.exec(fields.name ?? '') ?? unexpected(`a range has the bound ${fields.name}`);
  return Number(BigInt.asIntN(32, BigInt(`0x${digits}`)));
}

/** The range of a vector or an array. A single bit has none. */
function rangeOf(type: Node): Range | undefined {
  const { left, right, range, declRange } = type.fields;
  const text = left === undefined ? (range ?? declRange) : `${left}:${right}`;
  if (text !== undefined) {
    const [, from, to] = /^\[?(-?\d+):(-?\d+)\]?$/.exec(text) ?? unexpected(`a type has the range ${text}`);
    return { left: Number(from), right: Number(to) };
  }
  const bounds = type.children.find(({ kind }) => kind === 'range')?.children.map(boundOf);
  if (bounds === undefined) return undefined;
  return bounds.length === 2 ? { left: bounds[0], right: bounds[1] } : unexpected('a range has not two bounds');
}

const vector = (width: number): Shape => ({ type: 'bits', left: width - 1, right: 0, unpacked: [] });
const other = (type: string): Shape => ({ ...vector(1), type });

class TypeTable {
  private readonly types: Map<string | undefined, Node>;

  constructor(nodes: readonly Node[]) {
    const types = nodes.filter(({ kind }) => kind.endsWith('dtype'));
    this.types = new Map(types.map((node) => [node.fields.id ?? node.fields.addr, node]));
  }

  /** The shape of a variable's type, or of the type that another is made of. */
  shapeOf({ fields }: Node): Shape {
    const id = fields.sub_dtype_id ?? fields.refDTypep ?? fields.dtype_id ?? fields.dtypep;
    const type = (id !== undefined && this.types.get(id)) || unexpected(`it lists no type for ${fields.name}`);
    switch (type.kind) {
      case 'basicdtype':
        return basicShape(type);
      case 'refdtype':
      case 'enumdtype':
      case 'constdtype':
        return this.shapeOf(type);
      case 'packarraydtype':
      case 'unpackarraydtype':
        return this.arrayShape(type);
      case 'structdtype':
      case 'uniondtype':
        return this.structShape(type);
      default:
        return other(type.kind.replace(/dtype$/, ''));
    }
  }

  private arrayShape(type: Node): Shape {
    const range = rangeOf(type) ?? unexpected('an array has no range');
    const element = this.shapeOf(type);
    if (type.kind === 'unpackarraydtype') return { ...element, unpacked: [range, ...element.unpacked] };
    // An array of single bits keeps its range. Several packed dimensions are one vector that counts down, as on Icarus.
    return widthOf(element) === 1 ? { ...element, ...range } : vector(widthOf(range) * widthOf(element));
  }

  private structShape(type: Node): Shape {
    const members = type.children.filter(({ kind }) => kind === 'memberdtype').map((member) => this.shapeOf(member));
    const isPacked = members.every((member) => member.type === 'bits' && member.unpacked.length === 0);
    // Only the JSON says whether a struct is packed.
    if (!isPacked || (type.fields.addr !== undefined && type.fields.packed !== 'true')) return other('struct');
    const widths = members.map(widthOf);
    return vector(type.kind === 'uniondtype' ? Math.max(...widths) : widths.reduce((sum, width) => sum + width, 0));
  }
}

function basicShape(type: Node): Shape {
  const keyword = type.fields.keyword ?? type.fields.name ?? unexpected('a type has no name');
  return BIT_KEYWORDS.includes(keyword) ? { ...vector(1), ...rangeOf(type) } : other(keyword);
}

/** The ports of the module `top`, in the order declared. */
export function portsInNetlist(text: string, form: NetlistForm, top: string): DeclaredPort[] {
  const nodes = descendants(form === 'xml' ? parseXml(text) : parseJson(text));
  const module = nodes.find(({ kind, fields }) => kind === 'module' && fields.name === top);
  if (!module) unexpected(`it lists no module ${top}`);
  const types = new TypeTable(nodes);
  const ports: DeclaredPort[] = [];
  for (const variable of module.children.filter(({ kind }) => kind === 'var')) {
    const { name = unexpected('a variable has no name'), dir, direction: jsonDirection } = variable.fields;
    const said = (dir ?? jsonDirection ?? 'none').toLowerCase();
    if (said === 'none') continue;
    const direction = DIRECTIONS.find((known) => known === said) ?? unexpected(`${name} is a ${said} port`);
    ports.push({ name, direction, ...types.shapeOf(variable) });
  }
  return ports;
}

/** Whether the design seems to have a delay or a wait. Only the build can tell for sure. */
export function seemsTimed(text: string): boolean {
  return /<(?:delay|eventcontrol|wait)\b|"type": ?"(?:DELAY|EVENTCONTROL|WAIT)"/.test(text);
}
