/** A user's own bench on Verilator. */
import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BenchSimulator,
  limitVariable,
  linkShim,
  moduleFolder,
  shimFile,
  shimKey,
  verilogParameters,
} from '../bench.js';
import { cached } from '../cache.js';
import { rtlKey } from '../inputs.js';
import { compile, identity } from './compile.js';
import { mistakesDelays, verilateTimed } from './long-delays.js';

/** These are compiled with the bench, since they need its Verilator's headers and settings. */
const SOURCES = ['attach.h', 'attach-verilator.cpp', 'attach-main.cpp'];

function buildShim(bridge: readonly string[]): Promise<string> {
  return cached('attach-verilator', shimKey(bridge), async (folder) => {
    for (const name of SOURCES) copyFileSync(shimFile(name), join(folder, name));
    await linkShim(folder, 'comseg.o', bridge, ['-r', '-nostdlib']);
    return undefined;
  });
}

async function libraryFlags(shim: string): Promise<string[]> {
  return ['-y', await moduleFolder(), join(shim, 'attach-verilator.cpp'), '-LDFLAGS', join(shim, 'comseg.o')];
}

/** Verilator ignores $dumpvars unless it is told to trace, which makes a build slower. */
const dumps = (sources: readonly string[]): boolean =>
  sources.some((file) => readFileSync(file, 'latin1').includes('$dumpvars'));

export const verilatorBench: BenchSimulator = {
  name: 'verilator',

  async flags(bridge) {
    const timescale = (await mistakesDelays()) ? '1ns/1ns' : '1ns/1ps';
    return {
      compile: ['--timing', '--timescale', timescale, ...(await libraryFlags(await buildShim(bridge)))],
      run: [],
    };
  },

  async build(rtl, until) {
    const shim = await buildShim([]);
    const args = [
      ...['--top-module', rtl.top, '--assert', '--exe', join(shim, 'attach-main.cpp'), ...(await libraryFlags(shim))],
      ...verilogParameters(rtl).map(([name, value]) => `-G${name}=${value}`),
      ...(dumps(rtl.sources) ? ['--trace'] : []),
    ];
    const folder = await cached('verilator-bench', [identity(), ...args, ...rtlKey(rtl)], async (scratch) => {
      const work = join(scratch, 'work');
      mkdirSync(work);
      const reads = await verilateTimed(rtl, work, args);
      const headers = await compile(work);
      renameSync(join(work, 'Vharness'), join(scratch, 'simulation'));
      rmSync(work, { recursive: true });
      return { ...reads, files: [...reads.files, ...headers] };
    });
    return { command: join(folder, 'simulation'), args: [], env: limitVariable(until) };
  },

  read(line) {
    if (line.endsWith('Second verilog $finish, exiting')) return { kind: 'noise' };
    const [, message] = /%(?:Error|Fatal)[\w-]*: (.*)/.exec(line) ?? [];
    if (message === undefined) return { kind: 'plain' };
    if (message.includes('did not converge')) return { kind: 'hang', message: `${message} Look for a zero-delay loop` };
    // It follows each $error and $fatal too, which have a line of their own.
    return message.endsWith('Verilog $stop') ? { kind: 'noise' } : { kind: 'failure', message };
  },
};
