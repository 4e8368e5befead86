import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import fastGlob from 'fast-glob';

function findRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'hdl', 'shim')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

const ROOT = findRoot();

/** A file that ships with comseg, whether it runs from its sources or from the bundle. */
export function packagePath(...parts: string[]): string {
  return join(ROOT, ...parts);
}

const WILDCARD = /[*?]/;
/** What fast-glob would take as special, besides the wildcards and braces. */
const PUNCTUATION = /[[\]()!+@|^$"\\]/g;

/** fast-glob expands even escaped braces in a folder's name, but leaves them alone in a class. */
const escaped = (pattern: string): string => pattern.replace(PUNCTUATION, '\\$&').replace(/[{}]/g, '[$&]');
export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** The files that a pattern with `*`, `?` and `**` names, sorted. `base` is taken literally, whatever it holds. */
export function glob(base: string, pattern: string): string[] {
  const parts = pattern.split('/');
  const firstWild = parts.findIndex((part) => WILDCARD.test(part));
  if (firstWild < 0) return [resolve(base, pattern)].filter(isFile);
  const cwd = resolve(base, isAbsolute(pattern) ? '/' : '', ...parts.slice(0, firstWild));
  const wild = escaped(parts.slice(firstWild).join('/'));
  const found = fastGlob.sync(wild, {
    cwd,
    braceExpansion: false,
    suppressErrors: true,
    // Through a link to a folder, `**` would find a module twice. A link to a file counts, so isFile judges those.
    followSymbolicLinks: !wild.includes('**'),
    onlyFiles: false,
  });
  return found
    .map((name) => join(cwd, name))
    .filter(isFile)
    .sort();
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
