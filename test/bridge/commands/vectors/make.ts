import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { folderWith, start } from '../../../support/cli.js';

/** A folder with every program on the PATH but Node's. */
function pathWithoutNode() {
  const folder = folderWith();
  const linked = new Set(['node', 'nodejs', 'npm', 'npx', 'tsx', 'comseg']);
  for (const from of (process.env.PATH ?? '').split(delimiter).filter((path) => existsSync(path))) {
    for (const name of readdirSync(from).filter((name) => !linked.has(name))) {
      symlinkSync(join(from, name), join(folder, name));
      linked.add(name);
    }
  }
  return folder;
}

const PATH = pathWithoutNode();

/** Runs a stand-alone bench, as if from a shell in `cwd`. */
export async function make(folder: string, variables: string[] = [], cwd = folderWith()) {
  const env = { PATH, PWD: cwd, MAKEFLAGS: '' };
  const { status, stdout, stderr } = await start('make', ['-sC', folder, ...variables], { cwd, env }).ended;
  return { passed: status === 0, output: stdout + stderr };
}
