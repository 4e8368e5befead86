import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SIMULATORS = ['icarus', 'verilator'];

const top = mkdtempSync(join(tmpdir(), 'comseg-test-'));
afterAll(() => rmSync(top, { recursive: true, force: true }));

/** A new folder holding these files. It is removed after the test file. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(top, 'case-'));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export interface Options {
  cwd?: string;
  env?: Record<string, string | undefined>;
}

/** Starts any program. `ended` gives its status and output. */
export function start(command: string, args: string[], { cwd = folderWith(), env }: Options = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output.stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    output.stderr += text;
  });
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string; cwd: string }>(
    (resolve, reject) => {
      child.on('error', reject);
      child.on('close', (status) => resolve({ status, ...output, cwd }));
    },
  );
  return { child, output, ended };
}

/** A failing run shrinks its failure and tries other configs for some seconds, so only the tests that ask get those. */
export function startComseg([command, ...rest]: string[], options?: Options) {
  const args =
    command === 'run'
      ? [command, '--shrink-time', '0', '--diagnose-time', '0', ...rest]
      : [command ?? [], ...rest].flat();
  return start(process.execPath, [process.env.COMSEG_TEST_CLI ?? '', ...args], options);
}

/** Runs the command, in a new folder unless one is given. */
export function comseg(args: string[], options?: Options) {
  return startComseg(args, options).ended;
}

/** Runs the command with --json, and adds the object that it printed. */
export async function comsegJson(args: string[], options?: Options) {
  const result = await comseg([...args, '--json'], options);
  return { ...result, json: JSON.parse(result.stdout) };
}

/** Writes a script, and returns its path. */
export function scriptFile(text: string) {
  return join(folderWith({ 'test.lcd': text }), 'test.lcd');
}
