/** A user's own bench on Icarus Verilog. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { needTool, toolIdentity } from '../../base/processes.js';
import {
  type BenchSimulator,
  flagsFrom,
  LIBRARY_FLAGS,
  limitVariable,
  linkShim,
  moduleFolder,
  shimKey,
  shimObject,
  verilogParameters,
} from '../bench.js';
import { cached } from '../cache.js';
import { rtlKey } from '../inputs.js';
import { compile } from './compile.js';

const identity = (): string => toolIdentity(needTool('iverilog'));

function buildShim(bridge: readonly string[]): Promise<string> {
  return cached('attach-icarus', [identity(), ...shimKey(bridge)], async (folder) => {
    const includes = (await flagsFrom('iverilog-vpi', '--cflags')).filter((flag) => flag.startsWith('-I'));
    const glue = await shimObject('attach-icarus.cpp', includes, identity());
    const linking = await flagsFrom('iverilog-vpi', '--ldflags');
    await linkShim(folder, 'comseg.vpi', bridge, [glue, ...linking, ...LIBRARY_FLAGS]);
    // With no `timescale Icarus counts in seconds. Only a command file can set the default.
    writeFileSync(join(folder, 'options'), '+timescale+1ns/1ps\n');
    return undefined;
  });
}

/** The compiled program names the shim by its full path, so `vvp` needs no flag. */
const libraryFlags = async (shim: string): Promise<string[]> => [
  '-y',
  await moduleFolder(),
  '-m',
  join(shim, 'comseg.vpi'),
];

export const icarusBench: BenchSimulator = {
  name: 'icarus',

  async flags(bridge) {
    const shim = await buildShim(bridge);
    return { compile: ['-c', join(shim, 'options'), ...(await libraryFlags(shim))], run: [] };
  },

  async build(given, until) {
    const parameters = verilogParameters(given).map(([name, value]) => `-P${given.top}.${name}=${value}`);
    const flags = [...(given.flags?.icarus ?? []), ...parameters, ...(await libraryFlags(await buildShim([])))];
    const rtl = { ...given, flags: { icarus: flags } };
    const folder = await cached('icarus-bench', [identity(), ...rtlKey(rtl)], (scratch) =>
      compile(rtl, rtl.top, '', scratch),
    );
    // -n makes $stop end the simulation rather than open a prompt.
    return { command: needTool('vvp'), args: ['-n', join(folder, 'design.vvp')], env: limitVariable(until) };
  },

  read(line) {
    const [, message] = /(?:ERROR|FATAL): (.+:\d+:.*)/.exec(line) ?? [];
    return message === undefined ? { kind: 'plain' } : { kind: 'failure', message };
  },
};
