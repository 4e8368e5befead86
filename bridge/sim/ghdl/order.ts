/** Which library each VHDL file belongs to, and the order of the files where GHDL cannot be left to find it. */
import { selectedNames, unitsOf, type VhdlFile, type VhdlUnit } from '../../formats/vhdl-text.js';

/** Whether a file names, through `work` or as a component or an architecture's entity, a unit of another. */
function isTiedTo(file: VhdlFile, other: VhdlFile): boolean {
  const names = new Set(other.units.filter(({ kind }) => kind !== 'architecture').map(({ name }) => name.word));
  return file.units.some(
    (unit) =>
      names.has(unit.entity ?? unit.name.word) ||
      selectedNames(unit).some(([library, name]) => library === 'work' && names.has(name)) ||
      unit.tokens.some(({ word }, index) => word === 'component' && names.has(unit.tokens[index + 1]?.word)),
  );
}

/**
 * The library of each file. One that the sources call `lcd.font_pkg` goes into `lcd`, with all that is tied to it.
 * Every other is in `work`.
 */
export function librariesOf(files: readonly VhdlFile[]): Map<VhdlFile, string> {
  const units = files.flatMap((file) => file.units);
  const clauses = units.flatMap(({ context, tokens }) => context.concat(tokens).map(({ word }) => word)).join(' ');
  const named = [...clauses.matchAll(/\blibrary ([^;]*);/g)].flatMap(([, list]) => list.split(/[ ,]+/));
  const own = new Set(named.filter((name) => !['work', 'ieee', 'std'].includes(name)));
  const libraries = new Map<VhdlFile, string>();
  for (const [library, wanted] of own.size > 0 ? units.flatMap(selectedNames) : []) {
    const unit = units.find(({ kind, name }) => own.has(library) && kind !== 'architecture' && name.word === wanted);
    if (unit) libraries.set(unit.file, library);
  }
  for (const [file, library] of libraries) {
    const tied = files.filter((other) => !libraries.has(other) && (isTiedTo(file, other) || isTiedTo(other, file)));
    for (const other of tied) libraries.set(other, library);
  }
  return new Map(files.map((file) => [file, libraries.get(file) ?? 'work']));
}

/** The files with units that must be analysed before this one. */
function neededBy(unit: VhdlUnit, files: readonly VhdlFile[]): VhdlFile[] {
  const names = new Set([unit.entity ?? unit.name.word, ...selectedNames(unit).map(([, name]) => name)]);
  const isNeeded = ({ kind, name, entity = '' }: VhdlUnit): boolean =>
    kind === 'architecture'
      ? unit.kind === 'configuration' && names.has(entity)
      : kind !== 'body' && names.has(name.word);
  return files.filter(({ units }) => units.some(isNeeded));
}

/**
 * VHDL takes the architecture that was analysed last, and `ghdl -m` makes that the one beside the entity. So where an
 * entity has architectures in several files, this gives every file in an order that keeps theirs. Otherwise it is empty.
 */
export function forcedOrder(files: readonly VhdlFile[]): VhdlFile[] {
  const architectures = unitsOf(files, 'architecture');
  const hasRival = ({ entity, file }: VhdlUnit): boolean =>
    architectures.some((other) => other.entity === entity && other.file !== file);
  if (!architectures.some(hasRival)) return [];
  const seen = new Set<VhdlFile>();
  const place = (file: VhdlFile): VhdlFile[] => {
    if (seen.has(file)) return [];
    seen.add(file);
    return [...file.units.flatMap((unit) => neededBy(unit, files)).flatMap(place), file];
  };
  return files.flatMap(place);
}
