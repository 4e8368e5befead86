/**
 * Clones that read a datasheet otherwise than the reference does, each made by editing the reference clone. One that the
 * text allows must pass, with at most the waiver that names its reading. One that the text forbids must not.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { comseg, comsegJson, folderWith, ROOT } from '../support/cli.js';

type Edit = [from: string, to: string];

interface Clone {
  chip: string;
  edits: Edit[];
}

const PARAMETERS: Record<string, object> = {
  s6a0093: { FONT_FILE: join(ROOT, 'hdl/fonts/latin.hex') },
  st7093: { FONT_FILE: join(ROOT, 'hdl/fonts/latin.hex'), ST7093: 1 },
  s6a0074: { FONT_FILE: join(ROOT, 'hdl/fonts/ks0074.hex') },
  s6b0728: {},
};

function folderOf({ chip, edits }: Clone, waive: string[] = []) {
  const top = chip === 'st7093' ? 's6a0093' : chip;
  const files = [top, 'common'].flatMap((name) => readdirSync(join(ROOT, 'hdl', name)).map((file) => join(name, file)));
  let source = files
    .filter((file) => file.endsWith('.v'))
    .map((file) => readFileSync(join(ROOT, 'hdl', file), 'utf8'))
    .join('');
  for (const [from, to] of edits) {
    expect(source).toContain(from);
    source = source.replace(from, to);
  }
  const config = { chip, top, sources: ['clone.v'], parameters: PARAMETERS[chip], waive };
  return folderWith({ 'clone.v': source, 'comseg.yaml': stringify(config) });
}

/** `pass`, or the rule of the first mismatch. `what` is a directed scenario and any further flags. */
async function result(clone: Clone, what: string, waive: string[] = []) {
  const flags = ['--script', ...what.split(' '), '--sim', 'icarus', '--waves', 'off', '--timeout', '60'];
  const { json } = await comsegJson(['run', ...flags], { cwd: folderOf(clone, waive) });
  expect(json.warnings).toEqual([]);
  return json.mismatches[0]?.rule ?? json.verdict;
}

const clone = (chip: string, ...edits: Edit[]): Clone => ({ chip, edits });

const LOW_PINS: Edit = ['drive && eight_bit_i ? read_data_i', 'drive ? read_data_i'];
const SLOW_READ: Edit = ['assign db_io = drive ?', 'wire #(300, 0) late = drive;\n  assign db_io = late ?'];
const SPARE_AT_VSS: Edit[] = [
  [
    '.com_o(com_o), .seg_o(seg_o)\n  );',
    ".com_o(com), .seg_o(seg_o)\n  );\n  assign com_o = three_lines ? com : {com[77:72], {8{3'd5}}, com[47:0]};",
  ],
  ['  wire scan_clk;', '  wire scan_clk;\n  wire [77:0] com;'],
];
const SWAPPED_DARK: Edit = [".OFF_M1(3'd2), .ON_M0(3'd5), .OFF_M0(3'd3)", ".OFF_M1(3'd3), .ON_M0(3'd5), .OFF_M0(3'd2)"];
const DORMANT: Edit[] = [
  ['instruction = write & ~rs_i;', "instruction = write & ~rs_i & (~u_registers.ps_o | write_data[7:2] == 6'd3);"],
  [
    '.write_i(write & rs_i), .read_i(read & rs_i)',
    '.write_i(write & rs_i & ~power_save), .read_i(read & rs_i & ~power_save)',
  ],
];
const PARKS_HIGH: Edit = [".PARKED(3'd5)) u_drive_levels", ".PARKED(3'd0)) u_drive_levels"];
const serialLevel = (level: number): Edit => [
  '  assign db_io[3:0] =',
  `  assign (pull0, pull1) db_io[5:0] = parallel_i ? 6'bz : {6{1'b${level}}};\n  assign db_io[3:0] =`,
];

describe('a reading that a rule names', () => {
  // biome-ignore format: a table
  it.each<[string, string, Clone]>([
    ['read-delay',      'status',                        clone('s6b0728', SLOW_READ)],
    ['spare-com',       'volume',                        clone('s6a0093', ...SPARE_AT_VSS)],
    ['spare-com',       'wake --exact',                  clone('s6a0093', ...SPARE_AT_VSS)],
    ['drive-levels',    'volume',                        clone('s6a0093', SWAPPED_DARK)],
    ['sleep-access',    'sleep',                         clone('s6a0093', ...DORMANT)],
    ['sleep',           'wake',                          clone('st7093', PARKS_HIGH)],
    ['bus-release',     'nibble-order',                  clone('st7093', LOW_PINS)],
    ['cgram-off',       'cgram',                         clone('st7093', ['.write_i(write & rs_i)', '.write_i(write & rs_i), .enable_i(cgram_on)'],
                                                                         ['    input  wire         instruction_i,', '    input  wire instruction_i, enable_i,'],
                                                                         ['(ac_o[6]) cgram[ac_o[5:0]] <= data_i[4:0];', '(ac_o[6]) begin if (enable_i) cgram[ac_o[5:0]] <= data_i[4:0]; end'])],
    ['volume-read',     'volume',                        clone('st7093', ['ac_o[4] ? ev_q :', "ac_o[4] ? 5'd0 :"])],
    ['line-wrap',       'line-shift',                    clone('s6a0093', ['= line_shift_i + text_row[4:3];', "= {1'b0, line_shift_i} + text_row[4:3] > 3'd3 ? 2'd3 : line_shift_i + text_row[4:3];"])],
  ])('%s fails in %s until it is waived', async (rule, what, other) => {
    expect(await result(other, what)).toBe(rule);
    expect(await result(other, what, [rule])).toBe('pass');
  });

  it.each<[string, string, Clone]>([
    ['spare-com', 'volume', clone('s6a0093', ...SPARE_AT_VSS)],
    ['drive-levels', 'volume', clone('s6a0093', SWAPPED_DARK)],
    ['read-delay', 'status', clone('s6b0728', SLOW_READ)],
  ])('%s is left out of the vectors that are made with it waived', async (rule, script, other) => {
    const cwd = folderOf(other, [rule]);
    expect((await comseg(['vectors', '--script', script, '--out', 'made'], { cwd })).status).toBe(0);
    expect((await comseg(['replay', 'made', '--sim', 'icarus', '--waves', 'off'], { cwd })).status).toBe(0);
  });
});

describe('a waiver frees no more than its reading', () => {
  // biome-ignore format: a table
  it.each<[string, string, Clone, string]>([
    ['bus-release',  'nibble-order', clone('s6a0093', LOW_PINS),                                                 'bus-release'],
    ['read-delay',   'status',       clone('s6b0728', SLOW_READ, ['~adc, ~display_on', 'adc, ~display_on']),     'status'],
    ['read-delay',   'status',       clone('s6b0728', [SLOW_READ[0], SLOW_READ[1].replace('300', '600')]),       'read-window'],
    ['spare-com',    'wake',         clone('s6a0093', [SPARE_AT_VSS[0][0], SPARE_AT_VSS[0][1].replace("'d5", "'d0")], SPARE_AT_VSS[1]), 'sleep'],
    ['drive-levels', 'volume',       clone('s6a0093', SWAPPED_DARK, ['.lit_i(lit),', '.lit_i(lit | display_on),']),       'ddram'],
    ['sleep',        'sleep',        clone('st7093', ['.park_i(wake_req != wake_ack)', '.park_i(~resetb_ni)']),  'dark'],
  ])('with %s waived, %s still fails another fault', async (rule, what, faulty, broken) => {
    expect(await result(faulty, what, [rule])).toBe(broken);
  });
});

describe('with no waiver', () => {
  // biome-ignore format: a table
  it.each<[string, string, Clone, string]>([
    ['CK must be still while OS = 1',        'clock-source',      clone('s6a0093', ['osc_i & osc_open_q | ck_i', '(osc_i ^ ck_i) & osc_open_q | ck_i']), 'pass'],
    ['the ST7093 may pull its spare pins up', 'wake --bus serial', clone('st7093', serialLevel(1)),  'pass'],
    ['but not down',                         'wake --bus serial', clone('st7093', serialLevel(0)),  'bus-release'],
    ['and the S6A0093 may not',              'wake --bus serial', clone('s6a0093', serialLevel(1)), 'bus-release'],
    ['sleep must end on the 4-bit bus too',  'wake --bus 6800-4', clone('s6a0093', ['instruction = write & ~rs_i;', 'instruction = write & ~rs_i & (ifsel_i | ~u_registers.ps_o);']), 'scan-start'],
    ['BUSY must read 1 in reset',            'status',            clone('s6b0728', ['status = {~resetb_ni,', "status = {1'b0,"]), 'status'],
    ['a shift may fail in power down',       'sleep',             clone('s6a0074', ["ir[7:3] == 5'd3 && !re_q;", "ir[7:3] == 5'd3 && !re_q && !power_down_o;"]), 'pass'],
    ['RESET may need all of its 10 ms',      'reset-writes',      clone('s6a0074', ['  wire rst_n = reset_ni &', '  integer low = 0;\n  always @(posedge osc1_i) low <= reset_ni ? 0 : low + 1;\n  wire rst_n = low < 2700 &']), 'pass'],
  ])('%s', async (_title, what, other, expected) => {
    expect(await result(other, what)).toBe(expected);
  });
});
