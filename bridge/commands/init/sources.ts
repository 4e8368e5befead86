/** Finds a design's top module, the files that it needs and the folders of its headers. */
import { existsSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors.js';
import { unknownName } from '../../base/names.js';
import { glob, isFolder } from '../../base/paths.js';
import { expandSources } from '../../config/sources.js';
import { isFileList } from '../../formats/file-list.js';
import {
  bindsIn,
  hasPorts,
  includesIn,
  instancesIn,
  namesIn,
  readVerilog,
  rootsAmong,
  type VerilogFile,
  type VerilogModule,
} from '../../formats/verilog-text.js';

export interface Sources {
  readonly top: VerilogModule;
  /** Smaller modules that could also be the top. */
  readonly rivals: readonly string[];
  /** Further top-level modules that the design needs. */
  readonly roots: readonly string[];
  readonly files: readonly VerilogFile[];
  /** What `sources` is to say: the lists and control files that were named, and the files that no list has. */
  readonly written: readonly string[];
  readonly headers: readonly VerilogFile[];
  readonly includes: readonly string[];
  /** Files that were named, but that hold only modules which the top does not use. */
  readonly unused: readonly string[];
  /** Those of them that bind a module into the design. */
  readonly unbound: readonly string[];
}

const HEADER = /\.(s?vh|h|inc|svi)$/i;
/** How many folders deep a search goes. The design may lie beside a whole disk of other things. */
const SEARCH = ['', '*/', '*/*/', '*/*/*/'];

/** Files that match a pattern in or below these folders, nearest first, leaving out installed packages. */
export function searchFor(pattern: string, folders: readonly string[]): string[] {
  const found = SEARCH.flatMap((depth) =>
    [...new Set(folders)].flatMap((folder) =>
      glob(folder, depth + pattern).filter((file) => !file.slice(folder.length).split(sep).includes('node_modules')),
    ),
  );
  return [...new Set(found)];
}

function expand(path: string): string[] {
  if (!isFolder(path)) return [resolve(path)];
  const files = searchFor('*', [resolve(path)]).filter((file) => /\.(s?v|vlt)$/i.test(file));
  if (files.length === 0)
    throw new InputError('this folder has no .v or .sv file. Name the Verilog files', { file: path });
  return files;
}

/** A module with all that it uses. Packages and macros make this err on the side of too many. */
function reachable(
  top: VerilogModule,
  modules: readonly VerilogModule[],
  headers: readonly VerilogFile[],
): Set<VerilogModule> {
  const inHeaders = namesIn(headers.map(({ code }) => code).join('\n'));
  const used = new Set([top, ...modules.filter(({ name }) => inHeaders.has(name))]);
  for (const { code } of used) {
    const names = namesIn(code);
    for (const module of modules) if (names.has(module.name)) used.add(module);
  }
  return used;
}

const outsideModules = ({ code, modules }: VerilogFile): string =>
  modules.reduce((rest, module) => rest.replace(module.code, ''), code);

/** The modules that some code binds into these. */
function bindsInto(code: string, used: ReadonlySet<VerilogModule>): string[] {
  const names = [...used].map(({ name }) => name);
  return bindsIn(code).flatMap(({ target, module }) => (names.includes(target) ? module : []));
}

/**
 * What is bound into a design is part of it (IEEE 1800, 23.11). So is a module that only holds the binds, as a further
 * root. A test bench is not, since it would bring a second copy of the design.
 */
function withBinds(
  design: ReadonlySet<VerilogModule>,
  files: readonly VerilogFile[],
): { used: Set<VerilogModule>; binders: VerilogModule[] } {
  const modules = files.flatMap((file) => file.modules);
  const loose = files.map(outsideModules);
  const holdsOnlyBinds = (module: VerilogModule): boolean =>
    !hasPorts(module) &&
    instancesIn({ ...module, code: module.code.replace(/\bbind\b[^;]*;/g, '') }).every(
      (name) => !modules.some((other) => other.name === name),
    );
  const binders = modules.filter((module) => bindsInto(module.code, design).length > 0 && holdsOnlyBinds(module));
  const bound = [...loose, ...binders.map(({ code }) => code)].flatMap((code) => bindsInto(code, design));
  const checkers = modules.filter(({ name }) => bound.includes(name));
  return {
    used: new Set([...design, ...binders, ...checkers.flatMap((module) => [...reachable(module, modules, [])])]),
    binders,
  };
}

/** The module that was asked for, or else those that no other instantiates, the largest first. */
function findTops(files: readonly VerilogFile[], wanted: string | undefined): VerilogModule[] {
  const modules = files.flatMap((file) => file.modules);
  const bound = new Set(files.flatMap(({ code }) => bindsIn(code).map(({ module }) => module)));
  const names = modules.map(({ name }) => name);
  if (wanted !== undefined) {
    if (names.includes(wanted)) return [modules[names.indexOf(wanted)]];
    throw new InputError(unknownName('module', wanted, names));
  }
  const designs = modules.filter(hasPorts);
  const instances = new Set(designs.flatMap(instancesIn));
  const size = (root: VerilogModule): number => reachable(root, designs, []).size;
  // A top that is defined twice is one choice, and is left for the simulator to refuse.
  const distinct = [...new Map(designs.map((module) => [module.name, module])).values()];
  const roots = distinct
    .filter(({ name }) => !instances.has(name) && !bound.has(name))
    .sort((a, b) => size(b) - size(a));
  if (roots.length === 0)
    throw new InputError('these files have no top module with ports. Name the files of the design');
  if (roots.length === 1 || size(roots[0]) > size(roots[1])) return roots;
  throw new InputError(`any of these could be the top: ${roots.map(({ name }) => name).join(', ')}. Choose with --top`);
}

/** Follows every `include. One that is not found is left for the simulator to report, since an `ifdef may skip it. */
function findHeaders(
  files: readonly VerilogFile[],
  given: readonly string[],
  folder: string,
): Pick<Sources, 'headers' | 'includes'> {
  const includes = new Set(given);
  const own = files.map(({ path }) => dirname(path));
  const headers = new Map<string, VerilogFile>();
  const queue = [...files];
  for (const { code } of queue) {
    for (const name of includesIn(code)) {
      const path =
        [...includes, ...own, folder].map((base) => resolve(base, name)).find((file) => existsSync(file)) ??
        searchFor(name, [...own, folder, ...own.map(dirname)]).find((file) => file.endsWith(join(sep, name)));
      if (path === undefined || headers.has(path)) continue;
      const base = path.endsWith(join(sep, name)) ? path.slice(0, -join(sep, name).length) : folder;
      if (base !== folder && !own.includes(base)) includes.add(base);
      const header = readVerilog(path);
      headers.set(path, header);
      queue.push(header);
    }
  }
  return { headers: [...headers.values()], includes: [...includes] };
}

/** `folder` is the config's. */
export function findSources(
  paths: readonly string[],
  given: readonly string[],
  folder: string,
  wanted?: string,
): Sources {
  const all = [...new Set(paths.flatMap(expand))];
  const lists = all.filter(isFileList);
  const listed = expandSources(lists, folder);
  const { sources, controls } = expandSources(all, folder);
  const named = sources.map(readVerilog);
  const isHeader = ({ path }: VerilogFile): boolean => HEADER.test(path);
  const { headers, includes } = findHeaders(named, [...given, ...listed.includes], folder);
  // A header that nothing includes is meant to be compiled first.
  const compiled = named.filter(({ path }) => !headers.some((header) => header.path === path));
  const modules = compiled.flatMap((file) => file.modules);
  const [top, ...rivals] = findTops(compiled, wanted);
  const { used, binders } = withBinds(reachable(top, modules, headers), compiled);
  const needed = (file: VerilogFile): boolean =>
    file.modules.length === 0 ||
    listed.sources.includes(file.path) ||
    bindsInto(outsideModules(file), used).length > 0 ||
    file.modules.some((module) => used.has(module)) ||
    (file.modules.every(hasPorts) && /`define|\bendpackage\b/.test(file.code));
  const rank = (file: VerilogFile): number => (isHeader(file) ? 0 : file.modules.length === 0 ? 1 : 2);
  const files = compiled.filter(needed).toSorted((a, b) => rank(a) - rank(b));
  const unused = compiled.filter((file) => !needed(file));
  const isUnlisted = (path: string): boolean => ![...listed.sources, ...listed.controls].includes(path);
  return {
    top,
    roots: [...rootsAmong(modules, [...used]), ...binders].map(({ name }) => name),
    written: [...lists, ...[...files.map(({ path }) => path), ...controls].filter(isUnlisted)],
    rivals: rivals.map(({ name }) => name),
    files,
    headers,
    includes: includes.filter((include) => !listed.includes.includes(include)),
    unused: unused.map(({ path }) => path),
    unbound: unused.filter(({ code }) => bindsInto(code, used).length > 0).map(({ path }) => path),
  };
}
