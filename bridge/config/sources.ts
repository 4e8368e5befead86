/** Turns what a project calls its sources into the files, folders and macros that a simulator is given. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError, InputError } from '../base/errors.js';
import { emptyList, type FileList, isFileList, readFileList } from '../formats/file-list.js';
import { instancesIn, packagesDefinedIn, packagesUsedIn, parseVerilog } from '../formats/verilog-text.js';

export interface ExpandedSources extends Pick<FileList, 'includes' | 'defines'> {
  /** In an order that compiles. */
  readonly sources: string[];
  /** Verilator's control files, which no other simulator gets. */
  readonly controls: string[];
}

const isControl = (path: string): boolean => /\.vlt$/i.test(path);

/** A netlist may be past the limits on a user's text, and only its ASCII matters here. */
function rawText(file: string): string {
  try {
    return readFileSync(file, 'latin1');
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

export function refuseCore(file: string): void {
  if (!/\.core$/i.test(file)) return;
  const [, name = 'CORE'] = /^name\s*:\s*["']?([\w.:-]+)/m.exec(rawText(file)) ?? [];
  const command = `fusesoc --cores-root . run --setup --target sim --tool icarus ${name}`;
  throw new InputError(
    `this is a FuseSoC core, which only FuseSoC can resolve. Have it write a file list, with\n  ${command}\nand name the .scr file that it leaves under build/`,
    { file },
  );
}

/** The library files that hold modules which the others use but do not have. */
function fromLibraries({ files, libraryFiles, libraryFolders, libraryExtensions }: FileList): string[] {
  if (libraryFiles.length + libraryFolders.length === 0) return [];
  const modulesOf = (file: string) => parseVerilog(file, rawText(file)).modules;
  const shelved = libraryFiles.map((file) => ({ file, names: modulesOf(file).map(({ name }) => name) }));
  const extensions = libraryExtensions.length > 0 ? libraryExtensions : ['.v', '.sv'];
  const fileFor = (name: string): string | undefined =>
    shelved.find(({ names }) => names.includes(name))?.file ??
    libraryFolders.flatMap((folder) => extensions.map((end) => join(folder, name + end))).find(existsSync);

  const modules = files.flatMap(modulesOf);
  const added: string[] = [];
  // The loop also visits the modules that it adds.
  for (const module of modules) {
    for (const name of new Set(instancesIn(module))) {
      const file = modules.some((known) => known.name === name) ? undefined : fileFor(name);
      if (file === undefined || files.includes(file) || added.includes(file)) continue;
      added.push(file);
      modules.push(...modulesOf(file));
    }
  }
  return added;
}

/** Moves each package up to just before the first file that uses it (IEEE 1800, 26.3). A good order stays as it is. */
function packagesFirst(paths: readonly string[]): string[] {
  const texts = paths.map(rawText);
  if (!texts.some((text) => text.includes('endpackage'))) return [...paths];
  const files = paths.map((path, index) => parseVerilog(path, texts[index]));
  const homes = new Map(files.toReversed().flatMap((file) => packagesDefinedIn(file).map((name) => [name, file])));
  const seen = new Set<string>();
  const ordered: string[] = [];
  const place = (file: (typeof files)[number] | undefined): void => {
    if (!file || seen.has(file.path)) return;
    seen.add(file.path);
    for (const name of packagesUsedIn(file)) place(homes.get(name));
    ordered.push(file.path);
  };
  for (const file of files) place(file);
  return ordered;
}

/** `paths` are absolute. `folder` is the config's, to which a list under `-f` is relative. */
export function expandSources(paths: readonly string[], folder: string): ExpandedSources {
  const list = emptyList();
  for (const path of paths) {
    if (isFileList(path)) readFileList(path, folder, list);
    else list.files.push(path);
  }
  for (const file of list.files) refuseCore(file);
  const files = [...new Set([...list.files, ...fromLibraries(list)])];
  return {
    sources: packagesFirst(files.filter((file) => !isControl(file))),
    controls: files.filter(isControl),
    includes: list.includes,
    defines: list.defines,
  };
}
