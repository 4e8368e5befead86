/** Writes the modules of hdl/attach from the chips' own descriptions, so that their ports cannot drift from the models. */
import type { Chip, InputPin } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { CS2, E, RESET_N } from '../../models/pins.js';
import { ALL_CHIPS } from '../../models/registry.js';
import { EXTERNAL_BIT, FIRST_CONTROL_BIT, OSCILLATOR_BIT } from '../link/bench-protocol.js';

const NOTICE = 'Written by `make generated`. docs/your-bench.md describes the ports and parameters.';

interface Module {
  readonly name: string;
  readonly chip: Chip;
  readonly monitor: boolean;
}

const MODULES: readonly Module[] = ALL_CHIPS.flatMap((chip) => [
  { name: `comseg_${chip.name}`, chip, monitor: false },
  ...(chip.hostOnly ? [] : [{ name: `comseg_${chip.name}_monitor`, chip, monitor: true }]),
]);

function purpose({ chip, monitor }: Module): string {
  const name = chip.name.toUpperCase();
  if (monitor) return `Watches a clone of the ${name}, and holds it and its host to the model. It drives nothing.`;
  return `The model as the ${name}. It powers up at time 0, answers reads, and judges the host.`;
}

/** The 5 V parts are the ones with pull-ups on DB. */
const usualVdd = (chip: Chip): string => (chip.pullUps ? '5.0' : '3.0');

/** The one-bit inputs, each with its place in the word that the shim takes. */
function inputsOf({ chip, monitor }: Module): Pick<InputPin, 'name' | 'mask' | 'rest'>[] {
  const clocks = [{ name: chip.oscillator, mask: 1 << OSCILLATOR_BIT, rest: 0 as const }];
  if (chip.externalClock) clocks.push({ name: chip.externalClock, mask: 1 << EXTERNAL_BIT, rest: 0 });
  return [...(monitor ? clocks : []), ...chip.inputs];
}

/** The word's parts from the left: a port's name, or a number of unused bits. */
function wordParts(module: Module): (string | number)[] {
  const inputs = inputsOf(module);
  const parts: (string | number)[] = [];
  for (const bit of range(EXTERNAL_BIT + 1)
    .slice(8)
    .reverse()) {
    const name = bit >= FIRST_CONTROL_BIT ? inputs.find(({ mask }) => mask === 1 << bit)?.name : undefined;
    const last = parts.at(-1);
    if (name === undefined && typeof last === 'number') parts[parts.length - 1] = last + 1;
    else parts.push(name ?? 1);
  }
  return [...parts, 'db'];
}

function verilogPorts(module: Module, onVerilator: boolean): string[] {
  const { chip, monitor } = module;
  const hasReadStrobe = chip.buses.some(({ kind }) => kind === '8080');
  const idlesHigh = ({ name, mask, rest }: ReturnType<typeof inputsOf>[number]): boolean =>
    mask === RESET_N ||
    mask === CS2 ||
    (mask === E && hasReadStrobe) ||
    (rest === 1 && chip.inputs.some((pin) => pin.name === name && pin.strap));
  const inputs = inputsOf(module).map((pin) => `input ${onVerilator && idlesHigh(pin) ? 'tri1' : 'wire'} ${pin.name}`);
  const panel = [
    `input wire [${chip.com.length}*BITS-1:0] com`,
    `input wire [${chip.seg.length}*BITS-1:0] seg`,
    'input wire m',
  ];
  return [...inputs, `${onVerilator && !monitor ? 'inout' : 'input'} wire [7:0] db`, ...(monitor ? panel : [])];
}

/** Icarus works out all of DB again for each driver that changes, so there one driver serves the eight pins. */
function verilogDrivers({ chip: { pullUps } }: Module): string {
  return `
\`ifdef VERILATOR
  genvar pin;
  generate
    for (pin = 0; pin < 8; pin = pin + 1) begin : drivers
      assign db[pin] = driven[pin] ? answer[pin] : 1'bz;${pullUps ? '\n      pullup (db[pin]);' : ''}
    end
  endgenerate
\`else
  bufif1 drivers[7:0] (db, answer, driven);${pullUps ? "\n  assign (weak1, highz0) db = 8'hFF;" : ''}
\`endif
`;
}

const VERILOG_CALLS = `
  function [1023:0] line(input integer number);
    line = core.line(number);
  endfunction

  task expect_line(input integer number, input [1023:0] text);
    core.expect_line(number, text);
  endtask
`;

function verilogModule(module: Module): string {
  const { name, chip, monitor } = module;
  const list = (items: string[]): string => items.map((item) => `    ${item}`).join(',\n');
  const parameters = ['GLASS = ""', `real VDD = ${usualVdd(chip)}`, 'integer OSC_HZ = 0'];
  const settings = [`.CHIP("${chip.name}")`, '.GLASS(GLASS)', '.VDD(VDD)', '.OSC_HZ(OSC_HZ)'];
  if (monitor) {
    parameters.push('CONFIG = ""', 'integer BITS = 3');
    settings.push('.CONFIG(CONFIG)', '.BITS(BITS)', `.PANEL(${chip.com.length + chip.seg.length} * BITS + 1)`);
  }
  const word = wordParts(module).map((part) => (typeof part === 'number' ? `${part}'d0` : part));
  const coerced = '    // Icarus makes db an inout where the bench has a net, and so takes a reg or a constant too.\n';
  return `// ${purpose(module)}
// ${NOTICE}
\`timescale 1ns / 1ns
module ${name} #(
${list(parameters.map((parameter) => `parameter ${parameter}`))}
) (
\`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
${list(verilogPorts(module, true))}
\`else
${monitor ? '' : coerced}${list(verilogPorts(module, false))}
\`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      ${settings.join(', ')}
  ) core (
      .word_i({${word.join(', ')}}),
      .panel_i(${monitor ? '{m, seg, com}' : "1'b0"}), .answer_o(answer), .driven_o(driven)
  );
${monitor ? '' : verilogDrivers(module)}${chip.charset ? VERILOG_CALLS : ''}endmodule
`;
}

function vhdlEntity(module: Module): string {
  const { name, chip, monitor } = module;
  const list = (items: string[]): string => items.map((item) => `    ${item}`).join(';\n');
  const generics = ['GLASS : string := ""', `VDD : real := ${usualVdd(chip)}`, 'OSC_HZ : natural := 0'];
  const settings = [`CHIP => "${chip.name}"`, 'GLASS => GLASS', 'VDD => VDD', 'OSC_HZ => OSC_HZ'];
  const ports = inputsOf(module).map((pin) => `${pin.name} : in std_logic := 'Z'`);
  const word = wordParts(module).map((part) => (typeof part === 'number' ? `"${'0'.repeat(part)}"` : part));
  const signals = ['signal word : std_logic_vector(29 downto 0);'];
  const statements = [`word <= ${word.join(' & ')};`];
  if (monitor) {
    generics.push('CONFIG : string := ""', 'BITS : positive := 3');
    settings.push('CONFIG => CONFIG', 'BITS => BITS', "PANEL => panel'length");
    ports.push(
      "db : in std_logic_vector(7 downto 0) := (others => 'Z')",
      `com : in std_logic_vector(${chip.com.length} * BITS - 1 downto 0)`,
      `seg : in std_logic_vector(${chip.seg.length} * BITS - 1 downto 0)`,
      "m : in std_logic := 'Z'",
    );
    signals.push("signal panel : std_logic_vector(com'length + seg'length downto 0);");
    statements.push('panel <= m & seg & com;');
  } else {
    if (chip.pullUps) settings.push("IDLE => 'H'");
    ports.push("db : inout std_logic_vector(7 downto 0) := (others => 'Z')");
  }
  return `
library ieee;
use ieee.std_logic_1164.all;

-- ${purpose(module)}
entity ${name} is
  generic (
${list(generics)}
  );
  port (
${list(ports)}
  );
end entity;

architecture shim of ${name} is
  ${signals.join('\n  ')}
begin
  ${statements.join('\n  ')}

  core : entity work.comseg_pins
    generic map (${settings.join(', ')})
    port map (word_i => word, ${monitor ? 'panel_i => panel' : 'drive_o => db'});
end architecture;
`;
}

/** The text of each generated file, by its name. */
export function attachModules(): Map<string, string> {
  return new Map([
    ...MODULES.map((module) => [`${module.name}.v`, verilogModule(module)] as const),
    ['comseg_chips.vhd', `-- ${NOTICE}\n${MODULES.map(vhdlEntity).join('')}`],
  ]);
}
