import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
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
