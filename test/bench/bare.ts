/** The same RTL and the same pin activity as a run, with nothing attached. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../bridge/base/paths.js';
import { cached } from '../../bridge/sim/cache.js';
import type { Design } from '../../bridge/sim/design.js';
import * as vhdl from '../../bridge/sim/ghdl/connections.js';
import { analyseAround, analyseTop } from '../../bridge/sim/ghdl/elaborate.js';
import { connections, harnessModule } from '../../bridge/sim/harness.js';
import * as icarus from '../../bridge/sim/icarus/compile.js';
import { rtlKey } from '../../bridge/sim/simulator.js';
import * as verilator from '../../bridge/sim/verilator/compile.js';
import { binary, range } from '../../models/format.js';
import { hostDriven } from '../../models/pins.js';
import type { Activity, Change } from './activity.js';

/** The words of the command that plays the start and then this many rounds. */
export type Bare = (rounds: number) => string[];

const bitOf = (mask: number): number => 31 - Math.clz32(mask);

/** Straight-line assignments with constant delays, which is the quickest that a Verilog bench can be. */
function statements({ config, wiring }: Design, changes: readonly Change[], before: number): string[] {
  const floating = wiring.db.inout ? 'z' : config.chip.pullUps ? '1' : '0';
  const db = (pins: number): string =>
    [...binary(pins & 0xff, 8)].map((bit, index) => ((hostDriven(pins) << index) & 0x80 ? bit : floating)).join('');
  return changes.map(([delay, pins], index) => {
    const changed = pins ^ (changes[index - 1]?.[1] ?? before);
    const controls = range(30).filter((bit) => bit >= 16 && (changed >> bit) & 1);
    const sets = controls.map((bit) => `pin${bit} = 1'b${(pins >> bit) & 1};`);
    return `#(64'd${delay}); ${sets.join(' ')} ${changed & 0xffff ? `host_db = 8'b${db(pins)};` : ''}`;
  });
}

async function onIcarus(design: Design, { start, round }: Activity, folder: string): Promise<Bare> {
  const { config, wiring } = design;
  const clock = (name: string, half: string): string =>
    `initial begin ${name} = 0; forever begin #(${half}) ${name} = 1; #(${half}) ${name} = 0; end end`;
  const [first, second] = config.halves;
  const text = harnessModule('bare', [
    `reg clock, other_clock, ${range(14).map((bit) => `pin${16 + bit}`)};`,
    'reg [7:0] host_db;',
    'integer rounds;',
    ...connections(config, wiring, {
      clock: 'clock',
      otherClock: () => 'other_clock',
      pin: (mask) => `pin${bitOf(mask)}`,
      hostDb: (net) => [`assign ${net} = host_db;`],
      splitDb: 'host_db',
    }),
    clock('clock', first === second ? `${first}` : `pin29 ? ${second} : ${first}`),
    ...Object.values(config.clocks).map((half) => clock('other_clock', `${half}`)),
    'initial begin',
    'if (!$value$plusargs("rounds=%d", rounds)) $fatal;',
    ...statements(design, start, ~start[0][1]),
    'repeat (rounds) begin',
    ...statements(design, round, start[start.length - 1][1]),
    'end',
    '$finish;',
    'end',
  ]);
  await icarus.compile(config.rtl, 'bare', text, folder);
  return (rounds) => ['vvp', '-n', join(folder, 'design.vvp'), `+rounds=${rounds}`];
}

async function onVerilator({ config, wiring }: Design, { start, round }: Activity, folder: string): Promise<Bare> {
  const outputs = { com: config.chip.com.length, seg: config.chip.seg.length };
  const ports = Object.entries(outputs).map(
    ([name, pins]) => `output wire [${pins * config.coding.bits - 1}:0] ${name}_o`,
  );
  const files = {
    'bare.sv': harnessModule(
      `bare (input wire [31:0] pins, input wire clock, other_clock, ${ports}, output wire [7:0] db_o)`,
      [
        ...connections(config, wiring, {
          clock: 'clock',
          otherClock: () => 'other_clock',
          pin: (mask) => `pins[${bitOf(mask)}]`,
          // The host drives all of DB or none of it on an 8-bit bus.
          hostDb: (net) => [`assign ${net} = pins[15] ? pins[7:0] : 8'bz;`],
          splitDb: 'pins[7:0]',
        }),
        'assign com_o = com, seg_o = seg, db_o = db;',
      ],
    ),
    'clocks.h': `constexpr uint64_t kHalves[] = {${config.halves}}, kOtherHalf = ${Object.values(config.clocks)[0] ?? 0};\n`,
    'bare.cpp': readFileSync(packagePath('test', 'bench', 'bare.cpp'), 'utf8'),
  };
  const built = await cached(
    'bare',
    [verilator.identity(), ...Object.values(files), ...rtlKey(config.rtl)],
    async (scratch) => {
      for (const [name, text] of Object.entries(files)) writeFileSync(join(scratch, name), text);
      const reads = await verilator.verilate(config.rtl, scratch, [
        '--top-module',
        'bare',
        join(scratch, 'bare.sv'),
        '--exe',
        join(scratch, 'bare.cpp'),
      ]);
      await verilator.compile(scratch);
      renameSync(join(scratch, 'Vharness'), join(scratch, 'bare'));
      return reads;
    },
  );
  const table = join(folder, 'changes');
  writeFileSync(table, [start, round].map((changes) => `${changes.length}\n${changes.flat().join(' ')}\n`).join(''));
  return (rounds) => [join(built, 'bare'), table, `${rounds}`];
}

/** Straight-line assignments again. The clocks never stop, so GHDL is told when to. */
async function onGhdl({ config, wiring }: Design, { start, round }: Activity): Promise<Bare> {
  const top = await analyseTop(config.rtl);
  const { declarations, statements } = vhdl.connections(config, wiring, top, 0);
  const play = (changes: readonly Change[], before: number): string[] =>
    changes.map(([delay, pins], index) => {
      const changed = range(30).filter((bit) => ((pins ^ (changes[index - 1]?.[1] ?? before)) >> bit) & 1);
      return `wait for ${delay} ps; ${changed.map((bit) => `pins(${bit}) <= '${(pins >> bit) & 1}';`).join(' ')}`;
    });
  const text = [
    ...vhdl.CONTEXT,
    'entity bare is generic (rounds : natural := 0); end;',
    'architecture plain of bare is',
    'signal pins : std_ulogic_vector(31 downto 0); signal clock : std_ulogic; signal db : std_logic_vector(7 downto 0);',
    ...declarations,
    'begin',
    ...statements,
    'process begin',
    ...play(start, ~start[0][1]),
    'for round in 1 to rounds loop',
    ...play(round, start[start.length - 1][1]),
    'end loop; wait; end process; end;',
  ];
  const { command, args } = await analyseAround(config.rtl, top, 'bare', { 'bare.vhd': text.join('\n') });
  const [lead, each] = [start, round].map((changes) => changes.reduce((sum, [delay]) => sum + delay, 0));
  return (rounds) => [
    command,
    ...args,
    `-grounds=${rounds}`,
    `--stop-time=${Math.ceil((lead + rounds * each) / 1e6)}us`,
  ];
}

export function buildBare(design: Design, activity: Activity, folder: string): Promise<Bare> {
  if (Object.keys(design.config.clocks).length > 1) throw new Error('the bare benches take at most one further clock');
  const builders: Record<string, typeof onIcarus> = { icarus: onIcarus, verilator: onVerilator, ghdl: onGhdl };
  return builders[design.simulator.name](design, activity, folder);
}
