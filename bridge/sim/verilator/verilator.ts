import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../../models/format.js';
import { packagePath } from '../../base/paths.js';
import { mustRun } from '../../base/processes.js';
import type { Config, Rtl } from '../../config/config.js';
import { wordsFor } from '../../pins/coding.js';
import { arrayPort, type Port } from '../../pins/port.js';
import { totalWidth, type Wiring } from '../../pins/wiring.js';
import { cached, type Reads, shimIdentity } from '../cache.js';
import { VERILOG_LANGUAGES } from '../dialects.js';
import { connections, harnessModule, rootInstances } from '../harness.js';
import { type PrintedError, rtlKey, type Simulator } from '../simulator.js';
import { compile, identity, verilate } from './compile.js';
import { COVERAGE_FLAGS, rtlCoverage } from './coverage.js';
import { type DeclaredPort, netlistForm, portsInNetlist } from './netlist.js';

function portOf({ name, direction, left, right, type, unpacked }: DeclaredPort): Port {
  if (type !== 'bits') return { name, direction, left, right, type };
  if (unpacked.length > 1) return { name, direction, left, right, type: 'array of arrays' };
  if (unpacked.length > 0) return arrayPort(name, direction, unpacked[0], { left, right });
  return { name, direction, left, right };
}

/** Leaves `vl_stop` to the shim. */
const OWN_STOP = ['-CFLAGS', '-DVL_USER_STOP'];

/** Has Verilator list the design in `folder`. Its C++ header would not do, since that turns `[0:239]` into `[239:0]`. */
async function readPorts(rtl: Rtl, folder: string): Promise<{ ports: Port[]; reads: Reads }> {
  const form = netlistForm(await mustRun('verilator', ['--version']));
  const file = join(folder, `netlist.${form}`);
  const output = form === 'xml' ? ['--xml-only', '--xml-output', file] : ['--json-only', '--json-only-output', file];
  const parameters = Object.entries(rtl.parameters).map(([name, value]) => `-G${name}=${value}`);
  mkdirSync(folder);
  // Verilator has one top module, so the further roots go inside it.
  const roots = join(folder, 'roots.sv');
  writeFileSync(
    roots,
    rootInstances(rtl)
      .map((instance) => `bind ${rtl.top} ${instance}\n`)
      .join(''),
  );
  // With no C++ to write, only --skip-identical makes it record the files that it read.
  const reads = await verilate(rtl, folder, [
    '--top-module',
    rtl.top,
    ...parameters,
    '--skip-identical',
    ...output,
    roots,
  ]);
  const declared = portsInNetlist(readFileSync(file, 'utf8'), form, rtl.top);
  return { ports: declared.map(portOf), reads };
}

/** Verilator has no inout at the top, and loses writes to a design's own ports, so the shim drives the harness's. */
function harness(config: Config, wiring: Wiring): string {
  const padded = (name: 'com' | 'seg'): string[] => {
    const spare = 32 * wordsFor(totalWidth(wiring[name])) - totalWidth(wiring[name]);
    return spare > 0 ? [`${spare}'d0`, name] : [name];
  };
  const words = wordsFor(totalWidth(wiring.com)) + wordsFor(totalWidth(wiring.seg)) + 1;
  const ports = [
    'input wire [31:0] pins, input wire clock, input wire [31:0] other_clocks, input wire powered, output wire own_clock',
    `output wire [${32 * words - 1}:0] panel, output wire [7:0] db_value, output wire [7:0] db_floating`,
  ];
  return harnessModule(`comseg_harness (${ports.join(', ')})`, [
    `wire [7:0] db_in = (pins[7:0] & pins[15:8])${config.chip.pullUps ? ' | ~pins[15:8]' : ''};`,
    ...connections(config, wiring, {
      clock: 'clock',
      otherClock: (index) => `other_clocks[${index}]`,
      pin: (mask) => `pins[${31 - Math.clz32(mask)}]`,
      hostDb: (net) => range(8).map((bit) => `assign ${net}[${bit}] = pins[${8 + bit}] ? pins[${bit}] : 1'bz;`),
      splitDb: 'db_in',
      powered: 'powered',
    }),
    `assign panel = {${["31'd0", 'm', ...padded('seg'), ...padded('com')].join(', ')}};`,
    `assign own_clock = ${wiring.followed ? 'followed' : "1'b0"};`,
    'assign db_value = db;',
    ...range(8).map((bit) => `assign db_floating[${bit}] = db[${bit}] === 1'bz;`),
  ]);
}

/** As in `[1500] %Error: lcd.sv:12: Assertion failed in TOP.dut: overrun`. An `$error` is printed in the same way. */
function errorIn(text: string): PrintedError | undefined {
  const found = /\[\d+\] %(?:Error|Fatal): (.*?):(\d+): Assertion failed in \S+?(?:: (.*))?$/.exec(text);
  return found ? { file: found[1], line: Number(found[2]), message: found[3] ?? '' } : undefined;
}

export const verilator: Simulator = {
  name: 'verilator',
  fourState: false,
  forks: true,
  languages: VERILOG_LANGUAGES,
  tools: [
    { name: 'verilator', version: { flag: '--version', oldest: 5, newestTried: '5.048' } },
    { name: 'make', version: { flag: '--version', oldest: 3 } },
  ],
  rtlCoverage,
  dumpArguments: (file) => [`+comseg_dump=${file}`],
  errorIn,

  async ports(rtl) {
    const folder = await cached('typed-ports', [identity(), ...rtlKey(rtl)], async (scratch) => {
      const work = join(scratch, 'work');
      const { ports, reads } = await readPorts(rtl, work);
      writeFileSync(join(scratch, 'ports.json'), JSON.stringify(ports));
      rmSync(work, { recursive: true });
      return reads;
    });
    return JSON.parse(readFileSync(join(folder, 'ports.json'), 'utf8'));
  },

  async build(config, wiring, options) {
    const extras = [...(options.internals ? ['--trace'] : []), ...(options.rtlCoverage ? COVERAGE_FLAGS : [])];
    const text = harness(config, wiring);
    const settings = (timed: boolean): string =>
      `constexpr bool kSplitDb = ${!wiring.db.inout}, kPullUps = ${config.chip.pullUps}, kTimed = ${timed};\n` +
      `constexpr bool kFollows = ${wiring.followed !== undefined}, kBoardReset = ${wiring.resets.length > 0};\n` +
      `constexpr unsigned kOtherClocks = ${wiring.otherClocks.length};\n`;
    const key = [identity(), shimIdentity(), text, settings(false), ...extras, ...rtlKey(config.rtl)];
    const folder = await cached('verilator', key, async (scratch) => {
      // Everything that make sees is copied here, because it cannot take a path with a space.
      const work = join(scratch, 'work');
      cpSync(packagePath('hdl', 'shim'), work, { recursive: true });
      writeFileSync(join(work, 'harness.sv'), text);
      const sources = [join(work, 'harness.sv'), '--exe', join(work, 'verilator.cpp')];
      const args = ['--top-module', 'comseg_harness', ...OWN_STOP, ...extras, ...sources];
      const reads = await verilate(config.rtl, work, args);
      const timed = /^VM_TIMING = 1/m.test(readFileSync(join(work, 'Vharness_classes.mk'), 'utf8'));
      // Verilator 5.006 scales a delay by the `timescale of the module that it was inlined into.
      if (timed) await verilate(config.rtl, work, [...args, '-fno-inline']);
      writeFileSync(join(work, 'settings.h'), settings(timed));
      const headers = await compile(work);
      renameSync(join(work, 'Vharness'), join(scratch, 'simulation'));
      rmSync(work, { recursive: true });
      return { ...reads, files: [...reads.files, ...headers] };
    });
    return { command: join(folder, 'simulation'), args: [] };
  },
};
