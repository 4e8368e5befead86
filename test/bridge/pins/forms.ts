/** Configs for the designs in test/clones/forms, which have clocks, resets, ports and sources as real projects do. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { comseg, folderWith, ROOT } from '../../support/cli.js';

export const FORMS = join(ROOT, 'test/clones/forms');
const HDL = join(ROOT, 'hdl');
const fontOf = (name: string) => JSON.stringify(join(HDL, 'fonts', name));
const reference = (chip: string) => [join(HDL, chip, '*.v'), join(HDL, 'common/*.v')];

export const REAL_CHIP = {
  chip: 's6a0093',
  top: 'real_chip',
  sources: [...['real_chip.v', 'rc_oscillator.v', 'glbl.v'].map((name) => join(FORMS, name)), ...reference('s6a0093')],
  roots: 'glbl',
  defines: { FONT: fontOf('latin.hex') },
  ports: { osc: 'u_osc.clk' },
  tie: { VDD: 1, VSS: 0 },
};

export const BOARD = {
  chip: 's6a0093',
  top: 'board_lcd',
  // Each package comes after the file that needs it.
  sources: [...['board_lcd.sv', 'sizes.sv', 'levels.sv'].map((name) => join(FORMS, name)), ...reference('s6a0093')],
  defines: { FONT: fontOf('latin.hex') },
  buses: ['6800-8', 'serial'],
  pins: { dirs: 0 },
  clock: '200kHz',
  clocks: { clk: '1MHz' },
  resets: { sys_rst_n: 0 },
  outputs: 'one-hot',
  ports: {
    ...{ osc: 'tick', resetb: 'lcd_res_n', csb: 'ctl[0]', rs: '\\ctl[1] ', rw_wr: 'strobes[1]', e_rd: 'strobes[2]' },
    ...{ scl: 'spi_clk', si: 'spi_mosi' },
  },
};

export const NO_RESET = {
  chip: 's6a0074',
  top: 'no_reset_lcd',
  sources: [join(FORMS, 'no_reset_lcd.v'), ...reference('s6a0074')],
  defines: { FONT: fontOf('ks0074.hex') },
  buses: ['6800-8', 'serial'],
  pins: { ie: 1 },
  resets: { por: 1 },
  ports: { reset: 'none' },
};

/** Fills both of an S6A0093's lines, reads a byte back, and shows a picture that is not its own mirror image. */
export const PICTURE =
  'reset\ncmd 0E 80\ntext "Fg"\ndata 20*62\ncmd 80\nread 2\ncmd 40\ndata 00*16\ncmd 29\nframes 4\n';

/** A folder in which one build serves every config that differs only in its plusargs. */
export function project(files: Record<string, string> = {}) {
  const cwd = folderWith({ 'picture.lcd': PICTURE, ...files });
  const run = async (config: object, args: string[], command = 'run') => {
    writeFileSync(join(cwd, 'comseg.yaml'), stringify(config));
    const result = await comseg([command, ...args, '--json'], { cwd });
    return { ...result, json: JSON.parse(result.stdout) };
  };
  return { cwd, run };
}
