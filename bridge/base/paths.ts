import { type Dirent, existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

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

function entries(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  } catch {
    return [];
  }
}

function matcher(part: string): RegExp {
  const source = part
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replace(/\?/g, '.');
  return new RegExp(`^${source}$`, 'su');
}

function walk(path: string, [part, ...rest]: readonly string[]): string[] {
  if (part === undefined) return statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
  if (part === '**') {
    const below = entries(path).filter((entry) => entry.isDirectory());
    return [...walk(path, rest), ...below.flatMap(({ name }) => walk(join(path, name), [part, ...rest]))];
  }
  if (!/[*?]/.test(part)) return existsSync(join(path, part)) ? walk(join(path, part), rest) : [];
  const pattern = matcher(part);
  return entries(path).flatMap(({ name }) => (pattern.test(name) ? walk(join(path, name), rest) : []));
}

/** The files that a pattern with `*`, `?` and `**` names, sorted. `base` is taken literally, whatever it holds. */
export function glob(base: string, pattern: string): string[] {
  return walk(isAbsolute(pattern) ? '/' : resolve(base), pattern.split('/').filter(Boolean)).sort();
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
