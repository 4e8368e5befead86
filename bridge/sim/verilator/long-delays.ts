/**
 * Verilator 5.006 works a delay out in 32 bits, so with a precision of 1 ps it silently wraps one of over 4.29 ms. Nearly
 * every bench of an LCD host has such a wait, as may a clone's power-on reset. So each delay is made a real that is not constant, in a copy of the
 * source, and its rounding is then widened in the C++.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Rtl, verilogString } from '../../config/config.js';
import type { Reads } from '../cache.js';
import type { Dialect } from '../dialects.js';
import { includeFolders } from '../inputs.js';
import { verilate, version } from './compile.js';
import { withoutRepeats } from './delayed-nets.js';

const NOT_CONSTANT = '$itor($c32("0"))';
/** Strings and comments, which stay as they are, or a `#` with the word before it if there is one. */
const HASH = /"(?:[^"\\\n]|\\.)*"|\/\/[^\n]*|\/\*[\s\S]*?\*\/|(?<![\w$])([\w$]+\s*)?(?<!#)#(?!#)\s*/g;
/** After any other word, a `#` starts a list of parameters. */
const BEFORE_DELAY = /^(begin|end|else|endif|endcase|initial|always|forever|fork|join\w*|do)\s*$/;
const PLAIN_DELAY = /^(?:\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+|[munpf]?s)?|`?[a-z_][\w$]*)(?![\w$'.:(])/i;
/** Several delays, or parameters after all. */
const NOT_ONE_DELAY = /,|^\(\s*(\.|parameter\b|\))|^[^?]*[^:]:[^:]/;
const LONGEST_DELAY = 400;

/** The delay at the start of `text`, or nothing if there is none that is safe to change. */
function delayAt(text: string): string | undefined {
  if (text[0] !== '(') return PLAIN_DELAY.exec(text)?.[0];
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1;
    if (depth > 0) continue;
    const delay = text.slice(0, index + 1);
    return NOT_ONE_DELAY.test(delay) ? undefined : delay;
  }
  return undefined;
}

export function withRealDelays(source: string): string {
  let result = '';
  let copied = 0;
  for (const { 0: found, 1: word, index } of source.matchAll(HASH)) {
    if (/^["/]/.test(found) || index < copied || (word !== undefined && !BEFORE_DELAY.test(word))) continue;
    const start = index + found.length;
    const delay = delayAt(source.slice(start, start + LONGEST_DELAY));
    if (delay === undefined) continue;
    result += `${source.slice(copied, start)}(${delay} + ${NOT_CONSTANT})`;
    copied = start + delay.length;
  }
  return result + source.slice(copied);
}

/** The design, with copies in `folder` in place of the sources that have delays. */
function copyWithRealDelays(rtl: Rtl, folder: string): Rtl {
  const sources = rtl.sources.map((file, index) => {
    const text = readFileSync(file, 'latin1');
    const changed = withRealDelays(text);
    if (changed === text) return file;
    const copy = join(folder, `${index}-${basename(file).replace(/[^\w.]/g, '_')}`);
    writeFileSync(copy, `\`line 1 ${verilogString(file)} 0\n${changed}`, 'latin1');
    return copy;
  });
  return { ...rtl, sources, includes: includeFolders(rtl) };
}

function mendCpp(folder: string): void {
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.cpp'))) {
    const text = readFileSync(join(folder, name), 'latin1');
    writeFileSync(
      join(folder, name),
      withoutRepeats(text.replaceAll('.delay(VL_RTOIROUND_I_D(', '.delay(VL_RTOIROUND_Q_D(')),
      'latin1',
    );
  }
}

/** Early versions wrap long delays, and scale a delay by the `timescale of the module that it was inlined into. */
export async function mistakesDelays(): Promise<boolean> {
  return Number(/\d+\.\d+/.exec(await version())?.[0]) < 5.02;
}

/** Turns a design that has delays into C++. */
export async function verilateTimed(
  rtl: Rtl,
  folder: string,
  args: readonly string[],
  dialects?: Dialect[],
): Promise<Reads> {
  if (!(await mistakesDelays())) return verilate(rtl, folder, args, dialects);
  const reads = await verilate(copyWithRealDelays(rtl, folder), folder, [...args, '-fno-inline'], dialects);
  mendCpp(folder);
  return { ...reads, files: [...reads.files, ...rtl.sources] };
}
