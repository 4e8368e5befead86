import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../../models/format.js';
import { packagePath } from '../../base/paths.js';
import type { Config, Rtl } from '../../config/config.js';
import { wordsFor } from '../../pins/coding.js';
import { arrayPort, type Port } from '../../pins/port.js';
import { totalWidth, type Wiring } from '../../pins/wiring.js';
import { cached, cacheFolder, type Reads, shimIdentity } from '../cache.js';
import { type Dialect, dialectsOf, VERILOG_LANGUAGES } from '../dialects.js';
import { connections, harnessModule, rootInstances } from '../harness.js';
import { type PrintedError, rtlKey, type Simulator } from '../simulator.js';
import { compile, identity, verilate, version } from './compile.js';
import { COVERAGE_FLAGS, rtlCoverage } from './coverage.js';
import { verilateTimed } from './long-delays.js';
import { type DeclaredPort, netlistForm, portsInNetlist, seemsTimed } from './netlist.js';

function portOf({ name, direction, left, right, type, unpacked }: DeclaredPort): Port {
  if (type !== 'bits') return { name, direction, left, right, type };
  if (unpacked.length > 1) return { name, direction, left, right, type: 'array of arrays' };
  if (unpacked.length > 0) return arrayPort(name, direction, unpacked[0], { left, right });
  return { name, direction, left, right };
}

/** Leaves `vl_stop` to the shim. */
const OWN_STOP = ['-CFLAGS', '-DVL_USER_STOP'];

/** What a listing of the design tells. With it, the build has to turn the design into C++ only once. */
interface Outline {
  readonly ports: Port[];
  readonly dialect: Dialect;
  readonly seemsTimed: boolean;
}

/** Has Verilator list the design in `folder`. Its C++ header would not do, since that turns `[0:239]` into `[239:0]`. */
async function listDesign(rtl: Rtl, folder: string): Promise<{ outline: Outline; reads: Reads }> {
  const form = netlistForm(await version());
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
  const { dialect, ...reads } = await verilate(rtl, folder, [
    '--top-module',
    rtl.top,
    ...parameters,
    '--skip-identical',
    ...output,
    roots,
  ]);
  const text = readFileSync(file, 'utf8');
  const ports = portsInNetlist(text, form, rtl.top).map(portOf);
  return { outline: { ports, dialect, seemsTimed: seemsTimed(text) }, reads };
}

async function outlineOf(rtl: Rtl): Promise<Outline> {
  const folder = await cached('verilator-outline', [identity(), ...rtlKey(rtl)], async (scratch) => {
    const work = join(scratch, 'work');
    const { outline, reads } = await listDesign(rtl, work);
    writeFileSync(join(scratch, 'outline.json'), JSON.stringify(outline));
    rmSync(work, { recursive: true });
    return reads;
  });
  return JSON.parse(readFileSync(join(folder, 'outline.json'), 'utf8'));
}

/** Turns the design and its harness into C++. The outline only says what to try first, so it cannot change the result. */
async function verilateHarness(rtl: Rtl, folder: string, args: readonly string[]): Promise<Reads & { timed: boolean }> {
  const outline = await outlineOf(rtl);
  const dialects = dialectsOf(rtl).slice(dialectsOf(rtl).indexOf(outline.dialect));
  const run = (timed: boolean): Promise<Reads> => (timed ? verilateTimed : verilate)(rtl, folder, args, dialects);
  const reads = await run(outline.seemsTimed);
  const timed = /^VM_TIMING = 1/m.test(readFileSync(join(folder, 'Vharness_classes.mk'), 'utf8'));
  return { ...(timed === outline.seemsTimed ? reads : await run(timed)), timed };
}

/** The C++ names the harness by its path, which is new for each build and would make every file new to ccache. */
function forgetFolder(folder: string): void {
  const lasting = join(cacheFolder(), 'harness.sv');
  for (const name of readdirSync(folder).filter((each) => /^Vharness.*\.cpp$/.test(each))) {
    const text = readFileSync(join(folder, name), 'latin1');
    writeFileSync(join(folder, name), text.replaceAll(join(folder, 'harness.sv'), lasting), 'latin1');
  }
}

/** The threads that the model was built for, which the user's flags can raise. Zero if it does not say. */
function threadsOf(folder: string): number {
  return Number(
    /::threads\(\) const \{ return (\d+);/.exec(readFileSync(join(folder, 'Vharness.cpp'), 'utf8'))?.[1] ?? 0,
  );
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

  ports: async (rtl) => (await outlineOf(rtl)).ports,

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
      const { timed, ...reads } = await verilateHarness(config.rtl, work, args);
      forgetFolder(work);
      writeFileSync(join(work, 'settings.h'), `${settings(timed)}constexpr unsigned kThreads = ${threadsOf(work)};\n`);
      const headers = await compile(work, 'verilator');
      renameSync(join(work, 'Vharness'), join(scratch, 'simulation'));
      rmSync(work, { recursive: true });
      return { ...reads, files: [...reads.files, ...headers] };
    });
    return { command: join(folder, 'simulation'), args: [] };
  },
};
