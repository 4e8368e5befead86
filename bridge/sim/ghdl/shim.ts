/** Builds the shim for GHDL, and says what a simulation needs in order to load it. */
import { delimiter, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { packagePath } from '../../base/paths.js';
import { mustRun, needTool, runTool, toolIdentity } from '../../base/processes.js';
import type { Config } from '../../config/config.js';
import type { InnerNet } from '../../pins/inner-net.js';
import { cached, shimIdentity } from '../cache.js';
import type { Program } from '../simulator.js';
import { ghdlIdentity } from './library.js';

function compile(source: string, library: string, flags: () => Promise<string[]>): Promise<string> {
  return cached('shim', [source, ghdlIdentity(), toolIdentity(needTool('g++')), shimIdentity()], async (folder) => {
    const files = ['-o', join(folder, library), packagePath('hdl', 'shim', source)];
    await mustRun('g++', ['-std=c++17', '-O2', '-fPIC', '-shared', ...files, ...(await flags())]);
    return undefined;
  });
}

const buildShim = (): Promise<string> => compile('ghdl.cpp', 'libcomseg.so', async () => []);

/** The environment in which GHDL finds the shim. */
export async function shimEnvironment(): Promise<Record<string, string>> {
  return { LD_LIBRARY_PATH: [await buildShim(), process.env.LD_LIBRARY_PATH || []].flat().join(delimiter) };
}

async function buildFollower(): Promise<string> {
  const folder = await compile('ghdl-follow.cpp', 'follow.vpi', async () => {
    const printed = await Promise.all(['--vpi-cflags', '--vpi-ldflags'].map((option) => mustRun('ghdl', [option])));
    return [...printed.join(' ').split(/\s+/), `-L${await buildShim()}`, '-lcomseg'];
  });
  return join(folder, 'follow.vpi');
}

/** The same program, made to follow a clock of the design's own. */
export async function following(program: Program, { path, inverted }: InnerNet, config: Config): Promise<Program> {
  const [, name, bit = ''] = /^(.*?)(?:\[(\d+)\])?$/.exec(path.join('.').toLowerCase()) ?? [];
  const args = [...program.args, `--vpi=${await buildFollower()}`];
  const env = {
    ...program.env,
    // GHDL writes the index of a `generate` in round brackets.
    COMSEG_FOLLOWED: `comseg_harness.dut.${name.replace(/\[(\d+)\]/g, '($1)')}`,
    COMSEG_FOLLOWED_BIT: bit,
    COMSEG_FOLLOWED_HIGH: inverted ? '0L' : '1H',
  };
  // With no socket the shim ends the simulation as soon as the clock has been looked for.
  const { output } = await runTool('ghdl', args, { cwd: config.rtl.folder, env: { ...env, COMSEG_SOCKET: '' } });
  if (!output.includes('comseg shim: there is no such clock')) return { ...program, args, env };
  const problem = `${config.rtl.top} has no port or one-bit signal ${path.join('.')}`;
  const fix = "Write the instances' labels from the top down, as in u_osc.clk";
  throw new InputError(`${problem}. ${fix}`, config.locate('ports', config.chip.oscillator));
}

/** GHDL announces each VPI module that it loads. */
export const isChatter = (line: string): boolean => /^(loading VPI module .*|VPI module loaded!)$/.test(line);
