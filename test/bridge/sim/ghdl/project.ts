import { join } from 'node:path';
import { comseg, folderWith, ROOT } from '../../../support/cli.js';

export const CLONE = join(ROOT, 'test/clones/vhdl');
export const FONT = join(ROOT, 'hdl/fonts/latin.hex');

/** Two characters and an icon, shown for long enough to be compared, and then read back. */
export const SHORT = `reset
cmd 0E 80
data 48 69 20*62
cmd 40
data 15 00*15
cmd 29
frames 4
cmd 80
read 3
`;

const INPUTS = ['osc', 'ck', 'resetb', 'csb', 'rs', 'rw_wr', 'e_rd', 'ps', 'mi', 'ifsel', 'dirs'];

export interface Form {
  top?: string;
  context?: string;
  generics?: string;
  /** The chip's inputs that are not plain ports of their own name, with what the core gets in their place. */
  inputs?: Record<string, string>;
  /** All other ports. The core's DB is `db`, and its outputs are `levels_com` and `levels_seg`. */
  ports?: string;
  signals?: string;
  body?: string;
  /** Further lines of the config, and further files. */
  config?: string;
  files?: Record<string, string>;
}

export const PLAIN_DB = 'db : inout std_logic_vector(7 downto 0)';
export const PLAIN_PANEL = 'com : out levels(1 to 26); seg : out levels(1 to 80)';
export const PLAIN_BODY = 'com <= levels_com; seg <= levels_seg;';

/** An entity with other ports around the tests' clone. With BROKEN, a lit dot on SEG7 is dark in every other frame. */
export function wrapper({ context = '', generics, inputs = {}, signals = '', ...form }: Form) {
  const { ports = `${PLAIN_DB}; ${PLAIN_PANEL}`, body = PLAIN_BODY } = form;
  return `library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.text_lcd_pkg.all; ${context}
entity Wrapped is
  generic (BROKEN : boolean := false${generics ? `; ${generics}` : ''});
  port (${INPUTS.filter((name) => !(name in inputs))} : in std_logic;
        ${ports});
end;
architecture rtl of wrapped is
  signal core_in : std_logic_vector(0 to ${INPUTS.length - 1});
  signal levels_com : levels(1 to 26);
  signal levels_seg, core_seg : levels(1 to 80);
  ${signals}
begin
  ${INPUTS.map((name, index) => `core_in(${index}) <= ${inputs[name] ?? name};`).join(' ')}
  core : entity work.text_lcd generic map (FONT_FILE => "${FONT}")
    port map (${INPUTS.map((_, index) => `core_in(${index})`)}, db, levels_com, core_seg);
  process (core_seg, levels_com) begin
    levels_seg <= core_seg;
    if BROKEN and levels_com(3) = "000" then levels_seg(7) <= "011"; end if;
  end process;
  ${body}
end;
`;
}

export function projectOf(form: Form = {}) {
  return folderWith({
    'comseg.yaml': `chip: s6a0093\ntop: ${form.top ?? 'wrapped'}\nsources: ["*.vhd*", ${JSON.stringify(`${CLONE}/*.vhd`)}]\n${form.config ?? ''}\n`,
    'a_top.vhd': wrapper(form),
    'short.lcd': SHORT,
    ...form.files,
  });
}

export function runShort(cwd: string, ...more: string[]) {
  const bus = more.includes('--bus') ? [] : ['--bus', '6800-8'];
  return comseg(['run', '--script', 'short.lcd', '--waves', 'off', ...bus, ...more], { cwd });
}
