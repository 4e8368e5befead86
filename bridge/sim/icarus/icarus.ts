import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '../../../models/format.js';
import { SECOND_RATE } from '../../../models/pins.js';
import { OTHER_CLOCK_PHASE } from '../../base/clock.js';
import { packagePath } from '../../base/paths.js';
import { mustRun, needTool, toolIdentity } from '../../base/processes.js';
import type { Config } from '../../config/config.js';
import { REMEMBERED } from '../../link/protocol.js';
import { totalWidth, type Wiring } from '../../pins/wiring.js';
import { cached, shimIdentity } from '../cache.js';
import { VERILOG_LANGUAGES } from '../dialects.js';
import { connections, harnessModule, rootInstances } from '../harness.js';
import { parameterList, rtlKey, type Simulator } from '../simulator.js';
import { compile } from './compile.js';
import { errorIn, markErrors } from './errors.js';
import { portsInProgram } from './ports.js';

const VERSION = { flag: '-V', oldest: 11, newestTried: '13' };

const identity = (): string => toolIdentity(needTool('iverilog'));

const pinName = (mask: number): string => `pin${31 - Math.clz32(mask)}`;

/** The harness's part in the shim's guess at COM and SEG: see `guess` in hdl/shim/icarus.cpp. */
function guessing(wiring: Wiring): string[] {
  const nets = Object.entries({ com: totalWidth(wiring.com), seg: totalWidth(wiring.seg), ...(wiring.m && { m: 1 }) });
  return [
    'reg [24:0] guess;',
    'reg guessed;',
    // In a scope of their own, because Icarus looks through every word of a memory for each name that the shim asks for.
    'always @(guess) begin : guessing',
    ...nets.map(([name, width]) => `  reg [${width - 1}:0] ${name}_states [0:${REMEMBERED - 1}];`),
    `  guessed = guess[23:12] != 0 && ${nets.map(([name]) => `${name} === ${name}_states[guess[11:0]]`).join(' && ')};`,
    `  if (!guessed) begin ${nets.map(([name]) => `${name}_states[guess[23:12]] = ${name};`).join(' ')} end`,
    'end',
  ];
}

/** The shim writes the `reg`s and reads the nets by name. The clocks run here, which is faster than through VPI. */
function harness(config: Config, wiring: Wiring): string {
  const [first, second] = config.halves;
  const delay = first === second ? `#(64'd${first})` : `#(${pinName(SECOND_RATE)} ? 64'd${second} : 64'd${first})`;
  const others = Object.values(config.clocks);
  const toggle = (name: string, wait: string): string =>
    `forever begin ${wait} ${name} = 1'b1; ${wait} ${name} = 1'b0; end`;
  const used = (text: string): string[] => [...new Set(text.match(/\bpin\d\d\b/g))];
  // It is set before the shim starts. An initial value could come after the shim's first write, in Verilog-2005.
  const hostDb = wiring.db.inout ? 'host_db' : 'db_in';
  const body = [
    ...connections(config, wiring, {
      clock: 'clock',
      otherClock: (index) => `clock${index}`,
      pin: pinName,
      hostDb: (net) => [`assign ${net} = host_db;`],
      splitDb: 'db_in',
    }),
    `initial begin clock = 1'b0; ${hostDb} = 8'd0; $comseg_start; ${toggle('clock', delay)} end`,
    ...others.map((half, index) => {
      const name = `clock${index}`;
      return `initial begin ${name} = 1'b0; #${OTHER_CLOCK_PHASE}; ${toggle(name, `#(64'd${half})`)} end`;
    }),
  ];
  return harnessModule('comseg_harness', [
    `reg ${['clock', ...range(others.length).map((index) => `clock${index}`), ...used(body.join(' '))].join(', ')};`,
    // Icarus drops a reg that nothing mentions, and the shim tells the kind of harness by which of these exist.
    `reg [7:0] ${hostDb};`,
    ...(config.chip.pullUps ? ["reg pull_ups = 1'b1;"] : []),
    ...body,
    ...guessing(wiring),
    'reg [8*4096-1:0] dump;',
    'initial if ($value$plusargs("comseg_dump=%s", dump)) begin $dumpfile(dump); $dumpvars(0, dut); end',
  ]);
}

async function buildShim(): Promise<string> {
  return cached('shim', [identity(), shimIdentity()], async (folder) => {
    const flags = async (option: string): Promise<string[]> =>
      (await mustRun('iverilog-vpi', [option])).split(/\s+/).filter(Boolean);
    const includes = (await flags('--cflags')).filter((flag) => flag.startsWith('-I'));
    const output = ['-o', join(folder, 'comseg.vpi'), packagePath('hdl', 'shim', 'icarus.cpp')];
    await mustRun('g++', ['-std=c++17', '-O2', '-fPIC', ...includes, ...output, ...(await flags('--ldflags'))]);
    return undefined;
  });
}

export const icarus: Simulator = {
  name: 'icarus',
  fourState: true,
  forks: true,
  languages: VERILOG_LANGUAGES,
  tools: [{ name: 'iverilog', version: VERSION }, { name: 'vvp', version: VERSION }, { name: 'iverilog-vpi' }],
  dumpArguments: (file) => [`+comseg_dump=${file}`],
  errorIn,

  async ports(rtl) {
    const folder = await cached('typed-ports', [identity(), ...rtlKey(rtl)], async (scratch) => {
      const probe = harnessModule('comseg_probe', [`${rtl.top}${parameterList(rtl)} dut ();`, ...rootInstances(rtl)]);
      const reads = await compile(rtl, 'comseg_probe', probe, scratch);
      writeFileSync(
        join(scratch, 'ports.json'),
        JSON.stringify(portsInProgram(readFileSync(join(scratch, 'design.vvp'), 'utf8'))),
      );
      return reads;
    });
    return JSON.parse(readFileSync(join(folder, 'ports.json'), 'utf8'));
  },

  async build(config, wiring) {
    const text = harness(config, wiring);
    const [shim, design] = await Promise.all([
      buildShim(),
      cached('icarus', [identity(), shimIdentity(), text, ...rtlKey(config.rtl)], async (folder) => {
        const reads = await compile(config.rtl, 'comseg_harness', text, folder);
        markErrors(join(folder, 'design.vvp'));
        return reads;
      }),
    ]);
    // -n makes $stop and Ctrl-C end the simulation rather than open a prompt.
    return { command: needTool('vvp'), args: ['-n', '-M', shim, '-m', 'comseg', join(design, 'design.vvp')] };
  },
};
