import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { comseg, folderWith, ROOT } from '../../../support/cli.js';

export const FROZEN = join(ROOT, 'test/bridge/commands/vectors/version-1.vec');
export const FROZEN_TEXT = readFileSync(FROZEN, 'utf8');

/** For an S6A0093: writes "Hi", reads the H back after the dummy read, and shows both. The rest of RAM is unwritten. */
export const HI = 'reset\ncmd 10 0E 27 80\ntext "Hi"\ncmd 80\nread 2\ncmd 29\nframes 7\n';

export function replaced(text: string, from: string | RegExp, to: string) {
  const result = text.replace(from, to);
  expect(result, `${from}`).not.toBe(text);
  return result;
}

export function edit(file: string, from: string | RegExp, to: string) {
  writeFileSync(file, replaced(readFileSync(file, 'utf8'), from, to));
}

export function vectorFile(text: string | Uint8Array) {
  return join(folderWith({ 'test.vec': text }), 'test.vec');
}

/** Runs `comseg vectors` on some scripts, and returns the folder that it wrote. */
export async function makeVectors(scripts: Record<string, string>, args: string[], out = 'set') {
  const cwd = folderWith(scripts);
  const named = Object.keys(scripts).flatMap((name) => ['--script', name]);
  const { status, stderr } = await comseg(['vectors', ...args, ...named, '--out', out], { cwd });
  expect([status, stderr]).toEqual([0, '']);
  return join(cwd, out);
}

/** A copy of hdl/ with one change to the S6A0093's top module. Returns the clone's folder. */
export function faultyClone(from: string | RegExp, to: string) {
  const folder = folderWith();
  cpSync(join(ROOT, 'hdl'), folder, { recursive: true });
  edit(join(folder, 's6a0093/s6a0093.v'), from, to);
  return join(folder, 's6a0093');
}
