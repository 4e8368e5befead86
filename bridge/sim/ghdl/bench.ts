/** A user's own bench on GHDL. */
import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileError, ToolError } from '../../base/errors.js';
import {
  attachFiles,
  type BenchSimulator,
  flagsFrom,
  LIBRARY_FLAGS,
  linkShim,
  type PrintedLine,
  shimKey,
  shimObject,
} from '../bench.js';
import { cached } from '../cache.js';
import { analyse, ghdlIdentity, keepTexts } from './library.js';
import { isChatter } from './shim.js';

const LIBRARY = 'libcomseg.so';

function buildShim(bridge: readonly string[]): Promise<string> {
  return cached('attach-ghdl', [ghdlIdentity(), ...shimKey(bridge)], async (folder) => {
    const glue = await shimObject('attach-ghdl.cpp', await flagsFrom('ghdl', '--vpi-cflags'), ghdlIdentity());
    await linkShim(folder, LIBRARY, bridge, [glue, ...(await flagsFrom('ghdl', '--vpi-ldflags')), ...LIBRARY_FLAGS]);
    return undefined;
  });
}

/** GHDL takes a library's path only up to 32 characters, so this makes a link to it in a folder of the user's own. */
function shortPathTo(library: string): string {
  const uid = process.getuid?.() ?? 0;
  const folder = `/tmp/comseg-${uid}`;
  const link = join(folder, createHash('sha256').update(library).digest('hex').slice(0, 9));
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid: owner, mode } = lstatSync(folder);
    if (owner !== uid || mode & 0o022) throw new ToolError(`others can write to ${folder}. Remove it, and run again`);
    symlinkSync(library, link);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw fileError(error, 'write', link);
  }
  return link;
}

/** The entities of hdl/attach, in the order of analysis, calling the shim by this path. */
function entityFiles(library: string): Promise<string[]> {
  const files = attachFiles('.vhd').map(([name, text]) => [name, text.replaceAll(LIBRARY, library)]);
  return keepTexts(Object.fromEntries(files));
}

/** The words of a message such as `NONE. End of simulation.`, and those of them that say it is over. */
const OVER =
  /^(end|ended|ends|done|finish|finished|complete|completed|over|stop|stopped|passed|success|successful|ok)$/;
const FILLER =
  /^(none|of|the|all|is|has|sim|simulation|test|tests|testbench|bench|tb|run|normal|normally|successfully)$/;

/** VHDL-93 has no `finish`, so its benches end with a failed assertion. One counts as an end if it says only that. */
function saysItIsOver(text: string): boolean {
  const plain = text.toLowerCase().replace(/\b(this is )?not (a|an) (real )?(failure|error)\b|\bno errors?\b/g, '');
  const words = plain.match(/[a-z\d]+/g) ?? [];
  return words.some((word) => OVER.test(word)) && words.every((word) => OVER.test(word) || FILLER.test(word));
}

function read(line: string): PrintedLine {
  if (isChatter(line)) return { kind: 'noise' };
  const [, place, severity, text] =
    /(\S+:\d+):\d+:@\w+:\((?:psl )?(?:assertion|report) (error|failure)\): (.*)/.exec(line) ?? [];
  if (text !== undefined) {
    return { kind: severity === 'failure' && saysItIsOver(text) ? 'end' : 'failure', message: `${place}: ${text}` };
  }
  // GHDL gives up on a zero-delay loop with a mere note, and a status of 0.
  const [, loop] = /info: (simulation stopped .*--stop-delta.*)/.exec(line) ?? [];
  return loop === undefined ? { kind: 'plain' } : { kind: 'hang', message: `${loop}. Look for a zero-delay loop` };
}

export const ghdlBench: BenchSimulator = {
  name: 'ghdl',
  read,

  async flags(bridge) {
    const library = join(await buildShim(bridge), LIBRARY);
    return { compile: await entityFiles(shortPathTo(library)), run: [`--vpi=${library}`] };
  },

  async build(rtl, until) {
    const shim = await buildShim([]);
    const sources = [...(await entityFiles(LIBRARY)), ...rtl.sources];
    const { top, language, folder } = rtl;
    const { command, args } = await analyse({ sources, top, language, folder });
    const options = [
      // Newer versions refuse a variable of over 128 kB, and a frame buffer is more.
      ...['--max-stack-alloc=0', `--vpi=${join(shim, LIBRARY)}`],
      ...Object.entries(rtl.parameters).map(([name, value]) => `-g${name}=${value}`),
      ...(until === undefined ? [] : [`--stop-time=${until}ps`]),
    ];
    const path = [shim, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
    return { command, args: [...args, ...options], env: { LD_LIBRARY_PATH: path } };
  },
};
