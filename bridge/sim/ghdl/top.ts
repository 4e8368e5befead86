/**
 * The top entity as its text declares it. Its generics and the subtypes of its ports are copied into a package, so that
 * GHDL gives them the meaning that they have in the entity, whatever constants and functions they use.
 */
import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/names.js';
import type { Rtl } from '../../config/config.js';
import {
  type Declaration,
  declared,
  lineOf,
  textOf,
  unitsOf,
  type VhdlFile,
  type VhdlUnit,
} from '../../formats/vhdl-text.js';
import { KeyError } from '../languages.js';
import { genericValue } from './generics.js';
import { readSources, unitWords } from './library.js';
import { librariesOf } from './order.js';
import { type Shape, Shapes } from './shapes.js';

export interface DeclaredPort {
  /** As VHDL spells it. */
  readonly formal: string;
  readonly mode: string;
  readonly hasDefault: boolean;
  readonly shape: Pick<Shape, 'levels' | 'leaf' | 'vector' | 'unbounded'>;
  /** Full names for its subtype and that of its leaves. */
  readonly subtype: string;
  readonly leafSubtype: string;
}

export interface Top {
  /** What follows the label of an instance, up to its port map. */
  readonly instance: string;
  readonly ports: readonly DeclaredPort[];
  /** The text of the package `comseg_types`. */
  readonly types: string;
}

const TYPES = 'work.comseg_types';

/** The entity that `top` names, directly or through a configuration. */
export function findEntity(files: readonly VhdlFile[], top: string): { entity: VhdlUnit; unit: VhdlUnit } {
  const [wanted, architecture] = unitWords(top);
  const candidates = unitsOf(files, 'entity', 'configuration');
  const find = (word: string): VhdlUnit => {
    const found = candidates.find(({ name }) => name.word === word);
    if (found) return found;
    const names = candidates.map(({ name }) => name.text);
    throw new KeyError(unknownName('top entity', word, names), ['top']);
  };
  const unit = find(wanted);
  const entity = find(unit.entity ?? wanted);
  const known = architecturesOf(files, entity);
  if (known.length === 0) throw new InputError(`${entity.name.text} has no architecture. Add its file to the sources`);
  if (architecture !== undefined && !known.includes(architecture))
    throw new KeyError(unknownName('architecture', architecture, known), ['top']);
  return { entity, unit };
}

/** The last of them is the one that VHDL takes where none is named. */
export function architecturesOf(files: readonly VhdlFile[], { name }: VhdlUnit): string[] {
  return unitsOf(files, 'architecture')
    .filter(({ entity }) => entity === name.word)
    .map((architecture) => architecture.name.word);
}

/** The literal of each generic that the config sets. */
function givenValues(generics: readonly Declaration[], { parameters }: Rtl): Map<Declaration, string> {
  const entries = Object.entries(parameters).map(([given, literal]): [Declaration, string] => {
    const generic = generics.find(({ name }) => name.word === given.toLowerCase());
    if (generic) return [generic, literal];
    const known = generics.map(({ name }) => name.text);
    throw new KeyError(unknownName('generic', given, known), ['parameters', given]);
  });
  return new Map(entries);
}

function genericLines(entity: VhdlUnit, shapes: Shapes, generic: Declaration, literal?: string): string[] {
  const { name, mode, subtype, value } = generic;
  const where = { file: entity.file.path, line: lineOf(entity.file, name) };
  if (mode !== 'in')
    throw new InputError(
      `comseg cannot set ${name.text}, a generic ${mode}. Make the top an entity that sets it`,
      where,
    );
  if (literal === undefined && value.length === 0)
    throw new InputError(
      `the generic ${name.text} has no default. Give --parameter ${name.text}=VALUE, or set it under \`parameters\``,
      where,
    );
  if (literal === undefined) return [`constant ${name.text} : ${textOf(subtype)} := ${textOf(value)};`];
  const own = `comseg_generic_${name.word}`;
  const given = genericValue(name.text, literal, shapes.of(subtype, entity), own);
  return [`subtype ${own} is ${textOf(subtype)};`, `constant ${name.text} : ${own} := ${given};`];
}

function packageText(context: readonly string[], name: string, lines: readonly string[]): string {
  return [...context, `package ${name} is`, ...lines.map((line) => `  ${line}`), 'end package;', ''].join('\n');
}

/** A package that names the subtype of an array's leaves, and sees what the user's package that has it sees. */
function leafPackage(name: string, { text, unit }: NonNullable<Shape['element']>, files: readonly VhdlFile[]): string {
  const library = unit && librariesOf(files).get(unit.file);
  const context = unit ? [textOf(unit.context), `library ${library};`, `use ${library}.${unit.name.text}.all;`] : [];
  return packageText(context, name, [`subtype comseg_leaf is ${text};`]);
}

/** Its leaves become bits through their place in their type. */
export const isNumbered = ({ leaf }: DeclaredPort['shape']): boolean =>
  ['bit', 'boolean', 'integer', 'enumeration'].includes(leaf.kind);

export function readTop(rtl: Rtl): Top {
  const files = readSources(rtl.sources);
  const { entity, unit } = findEntity(files, rtl.top);
  const shapes = new Shapes(unitsOf(files, 'package'));
  const generics = declared(entity, 'generic');
  const given = givenValues(generics, rtl);
  const lines = generics.flatMap((generic) => genericLines(entity, shapes, generic, given.get(generic)));
  const leafPackages: string[] = [];
  const ports = declared(entity, 'port').map(({ name, mode, subtype: written, value }, index) => {
    const { element, ...shape } = shapes.of(written, entity);
    const subtype = `${TYPES}.comseg_port_${index}`;
    const leaves = isNumbered(shape) && element;
    lines.push(`subtype comseg_port_${index} is ${textOf(written)};`);
    if (leaves) leafPackages.push(leafPackage(`comseg_leaves_${index}`, leaves, files));
    const leafSubtype = leaves ? `work.comseg_leaves_${index}.comseg_leaf` : subtype;
    return { formal: name.text, mode, hasDefault: value.length > 0, shape, subtype, leafSubtype };
  });
  const context = ['library ieee;', textOf(entity.context)];
  const associations = [...given.keys()].map(({ name }) => `${name.text} => ${TYPES}.${name.text}`);
  return {
    instance: `${unit.kind} work.${rtl.top}${given.size > 0 ? ` generic map (${associations.join(', ')})` : ''}`,
    ports,
    types: [...leafPackages, packageText(context, 'comseg_types', lines)].join('\n'),
  };
}
