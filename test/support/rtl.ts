import { join, relative } from 'node:path';
import { findChip } from '../../bridge/base/names.js';
import { referenceConfig } from '../../bridge/config/config.js';
import { folderWith, start } from './cli.js';

const rtlOf = (chip: string) => referenceConfig(findChip(chip)).rtl;

async function complaints(command: string, args: string[], cwd: string) {
  const { status, stdout, stderr } = await start(command, args, { cwd }).ended;
  return { status, output: stdout + stderr };
}

/** What both `lint` and `synthesize` give for a design with nothing wrong. */
export const CLEAN = { status: 0, output: '' };

/** Lints a chip's reference clone, as its comseg.yaml configures it, with every Verilator warning on. */
export function lint(chip: string) {
  const { top, sources, parameters, folder } = rtlOf(chip);
  const overrides = Object.entries(parameters).map(([name, value]) => `-G${name}=${value}`);
  // Verilator cuts a file's name at a space, and would then find that it is not the module's.
  const files = sources.map((source) => relative(folder, source));
  return complaints('verilator', ['--lint-only', '-Wall', '--top-module', top, ...overrides, ...files], folder);
}

/**
 * Runs Yosys's synth_ice40 on a chip's reference clone, and checks the netlist for loops and for wires with no driver
 * or two. `until` names a label of synth_ice40 to stop at, such as `map_gates`, where the whole flow is too slow.
 */
export function synthesize(chip: string, until?: string) {
  const { top, sources, parameters, folder } = rtlOf(chip);
  const script = [
    `read_verilog -sv -defer ${sources.map((source) => `"${source}"`).join(' ')}`,
    ...Object.entries(parameters).map(([name, value]) => `chparam -set ${name} ${value} $abstract\\${top}`),
    `synth_ice40 -top ${top}${until ? ` -run :${until}` : ''}`,
    'check -assert',
  ].join('\n');
  // The flow has no other way to build a pad, so its note on tri-state logic is no fault of the design.
  const quiet = ['-q', '-w', 'limited support for tri-state'];
  return complaints('yosys', [...quiet, '-s', join(folderWith({ 'synth.ys': script }), 'synth.ys')], folder);
}
