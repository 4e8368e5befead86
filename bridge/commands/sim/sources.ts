/** Finds what to compile for a user's own bench, and its top. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/names.js';
import { glob, isFolder } from '../../base/paths.js';
import { checkDefine, checkIdentifier, type Rtl } from '../../config/config.js';
import { expandSources } from '../../config/sources.js';
import { hasPorts, instancesIn, readVerilog } from '../../formats/verilog-text.js';
import { declared, isVhdl, unitsOf } from '../../formats/vhdl-text.js';
import { readSources } from '../../sim/ghdl/library.js';

export interface BenchSources {
  readonly top?: string;
  readonly includes?: readonly string[];
  readonly defines?: Readonly<Record<string, string>>;
  /** As the user typed them. */
  readonly parameters?: Readonly<Record<string, string>>;
}

/** A module or an entity, and the names that it may instantiate. */
interface Unit {
  readonly name: string;
  readonly hasPorts: boolean;
  readonly uses: readonly string[];
}

function verilogUnits(sources: readonly string[]): Unit[] {
  const modules = sources.flatMap((file) => readVerilog(file).modules);
  return modules.map((module) => ({ name: module.name, hasPorts: hasPorts(module), uses: instancesIn(module) }));
}

function vhdlUnits(sources: readonly string[]): Unit[] {
  const files = readSources(sources);
  const architectures = unitsOf(files, 'architecture');
  return unitsOf(files, 'entity').map((entity) => {
    const name = entity.name.word;
    const words = architectures.flatMap((each) => (each.entity === name ? each.tokens.map(({ word }) => word) : []));
    const uses = words.filter((word, at) => word !== name && ['.', ':', 'entity', 'component'].includes(words[at - 1]));
    return { name, hasPorts: declared(entity, 'port').length > 0, uses };
  });
}

function holdsModel(root: Unit, units: readonly Unit[]): boolean {
  const reached = new Set([root]);
  for (const { uses } of reached) {
    if (uses.some((name) => name.startsWith('comseg_'))) return true;
    for (const unit of units) if (uses.includes(unit.name)) reached.add(unit);
  }
  return false;
}

/** The unit that no other uses. Of several, a bench is one that holds a module of ours, and that has no ports. */
function findTop(units: readonly Unit[]): string {
  const used = new Set(units.flatMap(({ uses }) => uses));
  let tops = units.filter(({ name }) => !used.has(name));
  for (const isLikely of [(top: Unit) => holdsModel(top, units), (top: Unit) => !top.hasPorts]) {
    if (tops.some(isLikely)) tops = tops.filter(isLikely);
  }
  const names = [...new Set(tops.map(({ name }) => name))];
  if (names.length === 1) return names[0];
  if (names.length === 0)
    throw new InputError('these files have no top module or entity. Name the file of the bench too');
  throw new InputError(`any of these could be the top: ${names.join(', ')}. Choose with --top`);
}

function filesAt(path: string): string[] {
  if (!existsSync(path)) throw new InputError('there is no such file or folder. Check the path.', { file: path });
  if (!isFolder(path)) return [resolve(path)];
  const files = glob(resolve(path), '*').filter((file) => /\.s?v$/i.test(file) || isVhdl(file));
  if (files.length === 0)
    throw new InputError('this folder has no Verilog or VHDL file. Name the files', { file: path });
  return files;
}

function includeFolder(path: string): string {
  if (isFolder(path)) return resolve(path);
  throw new InputError('--include takes a folder, and this is none. Check the path.', { file: path });
}

/** The bench runs in the present folder. */
export function benchRtl(paths: readonly string[], options: BenchSources): Rtl {
  const { top, includes = [], defines = {}, parameters = {} } = options;
  const folder = process.cwd();
  const listed = expandSources(paths.flatMap(filesAt), folder);
  // comseg adds its own modules, so a list that names them too must not bring them in twice.
  const sources = listed.sources.filter((file) => !/(^|\/)attach\/comseg\w*\.(v|vhd)$/.test(file));
  const vhdl = sources.some(isVhdl);
  if (vhdl && Object.keys(defines).length > 0)
    throw new InputError('VHDL has no macros. Set a generic with --parameter');
  const units = (): Unit[] => (vhdl ? vhdlUnits(sources) : verilogUnits(sources));
  if (top !== undefined && !vhdl) {
    const names = units().map(({ name }) => name);
    if (!names.includes(checkIdentifier(top))) throw new InputError(unknownName('module', top, names));
  }
  const macros = [...listed.defines.map(({ name, value }) => [name, value]), ...Object.entries(defines)];
  for (const [name, value] of Object.entries(parameters)) checkDefine(name, value);
  return {
    ...{ sources, folder, parameters },
    top: top ?? findTop(units()),
    controls: listed.controls,
    includes: [...includes.map(includeFolder), ...listed.includes],
    defines: Object.fromEntries(macros.map(([name, value]) => [name, checkDefine(name, value)])),
  };
}
