import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { range } from '../../../models/format.js';
import { ToolError } from '../../base/errors.js';
import { packagePath } from '../../base/paths.js';
import { findTool, mustRun, needTool, runTool, toolIdentity } from '../../base/processes.js';
import type { Config, Rtl } from '../../config/config.js';
import { wordsFor } from '../../pins/coding.js';
import type { Port } from '../../pins/port.js';
import { totalWidth, type Wiring } from '../../pins/wiring.js';
import { cached, shimIdentity } from '../cache.js';
import { connections, harnessModule } from '../harness.js';
import { compileError, includeFolders, rtlKey, type Simulator } from '../simulator.js';
import { netlistForm, portsInNetlist } from './netlist.js';

/** The user's warnings are not errors, delays work, and X becomes a random value rather than a convenient one. */
const FLAGS = [
  ...['--cc', '--prefix', 'Vharness', '--no-MMD', '-O3', '--timing', '--timescale', '1ns/1ps'],
  ...['-Wno-fatal', '-Wno-lint', '-Wno-style', '-Wno-BLKANDNBLK', '--x-assign', 'unique', '--x-initial', 'unique'],
];
const OPTIMISE = ['OPT_FAST=-O2', 'OPT_GLOBAL=-O2'];

export function identity(): string {
  const script = needTool('verilator');
  const program = [join(dirname(script), 'verilator_bin'), findTool('verilator_bin')].find(
    (path) => path && existsSync(path),
  );
  return JSON.stringify([toolIdentity(script), program && toolIdentity(program), FLAGS, OPTIMISE]);
}

/**
 * A path as Verilator needs it. Its messages cut a name at the first space, so one below the folder that it runs in is
 * given from there. It expands environment variables, so each `$` is written as one that holds it.
 */
function literalPath(path: string, folder: string): string {
  const short = /\s/.test(folder) && `${path}/`.startsWith(`${folder}/`) ? `.${path.slice(folder.length)}` : path;
  return short.replaceAll('$', '$(COMSEG_DOLLAR)');
}

/** Turns the design into C++ in `folder`. Returns the files that were read. */
export async function verilate(rtl: Rtl, folder: string, extra: readonly string[]): Promise<string[]> {
  const args = [
    ...[...FLAGS, '--Mdir', folder],
    ...includeFolders(rtl).map((include) => `-I${literalPath(include, rtl.folder)}`),
    ...Object.entries(rtl.defines).map(([name, value]) => `-D${name}=${value || '1'}`),
    ...rtl.sources.map((source) => literalPath(source, rtl.folder)),
    ...extra,
  ];
  const options = { cwd: rtl.folder, env: { COMSEG_DOLLAR: '$' } };
  const first = await runTool('verilator', args, options);
  if (/Invalid option: --timing/.test(first.output))
    throw new ToolError('this Verilator is too old. Install version 5 or later');
  // Plain Verilog may use words that SystemVerilog reserves.
  if (!first.ok && !(await runTool('verilator', ['+1364-2005ext+v', ...args], options)).ok) {
    throw compileError('Verilator', first.output.replaceAll(join(folder, 'harness.sv'), 'the harness'));
  }
  const record = readFileSync(join(folder, 'Vharness__verFiles.dat'), 'utf8');
  const files = [...record.matchAll(/^S [^"]*"(.*)"$/gm)].map(([, file]) => resolve(rtl.folder, file));
  return files.filter((file) => existsSync(file) && !file.endsWith('verilator_bin'));
}

/** Has Verilator list the design in `folder`. Its C++ header would not do, since that turns `[0:239]` into `[239:0]`. */
async function readPorts(rtl: Rtl, folder: string): Promise<{ ports: Port[]; reads: string[] }> {
  const form = netlistForm(await mustRun('verilator', ['--version']));
  const file = join(folder, `netlist.${form}`);
  const output = form === 'xml' ? ['--xml-only', '--xml-output', file] : ['--json-only', '--json-only-output', file];
  const parameters = Object.entries(rtl.parameters).map(([name, value]) => `-G${name}=${value}`);
  mkdirSync(folder);
  // With no C++ to write, only --skip-identical makes it record the files that it read.
  const reads = await verilate(rtl, folder, ['--top-module', rtl.top, ...parameters, '--skip-identical', ...output]);
  const declared = portsInNetlist(readFileSync(file, 'utf8'), form, rtl.top);
  // The harness connects only vectors of bits.
  const vectors = declared.filter(({ type, unpacked }) => type === 'bits' && unpacked.length === 0);
  return { ports: vectors.map(({ name, direction, left, right }) => ({ name, direction, left, right })), reads };
}

/** Verilator has no inout at the top, and loses writes to a design's own ports, so the shim drives the harness's. */
function harness(config: Config, wiring: Wiring): string {
  const padded = (name: 'com' | 'seg'): string[] => {
    const spare = 32 * wordsFor(totalWidth(wiring[name])) - totalWidth(wiring[name]);
    return spare > 0 ? [`${spare}'d0`, name] : [name];
  };
  const words = wordsFor(totalWidth(wiring.com)) + wordsFor(totalWidth(wiring.seg)) + 1;
  const ports = [
    'input wire [31:0] pins, input wire clock, input wire [31:0] other_clocks',
    `output wire [${32 * words - 1}:0] panel, output wire [7:0] db_value, output wire [7:0] db_floating`,
  ];
  return harnessModule(`comseg_harness (${ports.join(', ')})`, [
    `wire [7:0] db_in = (pins[7:0] & pins[15:8])${config.chip.pullUps ? ' | ~pins[15:8]' : ''};`,
    ...connections(config, wiring, {
      clock: 'clock',
      otherClock: (index) => `other_clocks[${index}]`,
      pin: (mask) => `pins[${31 - Math.clz32(mask)}]`,
      hostDb: range(8).map((bit) => `assign db[${bit}] = pins[${8 + bit}] ? pins[${bit}] : 1'bz;`),
      splitDb: 'db_in',
    }),
    `assign panel = {${["31'd0", 'm', ...padded('seg'), ...padded('com')].join(', ')}};`,
    'assign db_value = db;',
    ...range(8).map((bit) => `assign db_floating[${bit}] = db[${bit}] === 1'bz;`),
  ]);
}

const isRuntimeObject = (name: string): boolean => /^verilated\w*\.o$/.test(name);

/** Compiles the C++. Verilator's own runtime takes longest and is the same for every design, so it is kept apart. */
export async function compile(folder: string, runtimeKind: string): Promise<void> {
  let made = false;
  const make = async (): Promise<void> => {
    needTool('g++');
    // The flags of a make that started comseg must not reach this one.
    const env = { MAKEFLAGS: '', MFLAGS: '' };
    await mustRun('make', ['-f', 'Vharness.mk', `-j${availableParallelism()}`, ...OPTIMISE], { cwd: folder, env });
    made = true;
  };
  const runtime = await cached('runtime', [identity(), toolIdentity(needTool('g++')), runtimeKind], async (scratch) => {
    await make();
    for (const name of readdirSync(folder).filter(isRuntimeObject))
      copyFileSync(join(folder, name), join(scratch, name));
    return undefined;
  });
  if (made) return;
  for (const name of readdirSync(runtime)) copyFileSync(join(runtime, name), join(folder, name));
  await make();
}

export const verilator: Simulator = {
  name: 'verilator',
  fourState: false,

  async ports(rtl) {
    const folder = await cached('declared-ports', [identity(), ...rtlKey(rtl)], async (scratch) => {
      const work = join(scratch, 'work');
      const { ports, reads } = await readPorts(rtl, work);
      writeFileSync(join(scratch, 'ports.json'), JSON.stringify(ports));
      rmSync(work, { recursive: true });
      return reads;
    });
    return JSON.parse(readFileSync(join(folder, 'ports.json'), 'utf8'));
  },

  async build(config, wiring, { internals }) {
    const trace = internals ? ['--trace'] : [];
    const text = harness(config, wiring);
    const settings = (timed: boolean): string =>
      `constexpr bool kSplitDb = ${!wiring.db.inout}, kPullUps = ${config.chip.pullUps}, kTimed = ${timed};\n` +
      `constexpr unsigned kOtherClocks = ${wiring.otherClocks.length};\n`;
    const key = [identity(), shimIdentity(), text, settings(false), ...trace, ...rtlKey(config.rtl)];
    const folder = await cached('verilator', key, async (scratch) => {
      // Everything that make sees is copied here, because it cannot take a path with a space.
      const work = join(scratch, 'work');
      cpSync(packagePath('hdl', 'shim'), work, { recursive: true });
      writeFileSync(join(work, 'harness.sv'), text);
      const sources = [join(work, 'harness.sv'), '--exe', join(work, 'verilator.cpp')];
      const args = ['--top-module', 'comseg_harness', ...trace, ...sources];
      const reads = await verilate(config.rtl, work, args);
      const timed = /^VM_TIMING = 1/m.test(readFileSync(join(work, 'Vharness_classes.mk'), 'utf8'));
      // Verilator 5.006 scales a delay by the `timescale of the module that it was inlined into.
      if (timed) await verilate(config.rtl, work, [...args, '-fno-inline']);
      writeFileSync(join(work, 'settings.h'), settings(timed));
      await compile(work, `${timed} ${trace}`.trim());
      renameSync(join(work, 'Vharness'), join(scratch, 'simulation'));
      rmSync(work, { recursive: true });
      return reads;
    });
    return { command: join(folder, 'simulation'), args: [] };
  },
};
