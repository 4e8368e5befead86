/**
 * Runs the bundled command with the bytecode that the build saved for it. That spares a quarter of a short run's CPU
 * time: 234 ms against 315, the medians of 15 runs of a five-line script on Icarus.
 * V8 turns down bytecode from another version of itself, and compiles as usual.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.cjs');
const bytecode = join(__dirname, 'command.bytecode');
const script = new Script(`(function (require, __filename) {${readFileSync(filename).toString()}\n})`, {
  filename,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
if (process.env.COMSEG_SAVE_BYTECODE) process.on('exit', () => writeFileSync(bytecode, script.createCachedData()));
// Left alone, V8 keeps doubling its young generation for as long as a run lasts, and gains no speed by it.
// This is for flat memory, not start-up: two million writes on Verilator peak at 81 MB with it, and 162 MB without.
else setTimeout(() => require('node:v8').setFlagsFromString('--semi-space-growth-factor=1'), 400).unref();
script.runInThisContext()(require, filename);
