import { join } from 'node:path';
import { ROOT } from './cli.js';

export const LATIN_FONT = join(ROOT, 'hdl/fonts/latin.hex');
export const HELLO = join(ROOT, 'hdl/examples/hello.lcd');
/** What a design that instantiates the S6A0093 reference clone is compiled with. */
export const REFERENCE_FOLDERS = [join(ROOT, 'hdl/s6a0093'), join(ROOT, 'hdl/common')];

const RESTING = {
  ck_i: "1'b0",
  osc_i: 'osc',
  resetb_ni: 'resetb',
  csb_ni: 'csb',
  rs_i: 'rs',
  rw_wr_i: 'rw_wr',
  e_rd_i: 'e_rd',
};
const STRAPS = { ps_i: "1'b1", mi_i: "1'b1", ifsel_i: "1'b1", dirs_i: "1'b0", db_io: 'db', com_o: 'com', seg_o: 'seg' };

/** An instance of the S6A0093 reference clone on the 8-bit 6800 bus, with nets named as its pins but for `changes`. */
export function referenceInstance(changes: Record<string, string> = {}, font = JSON.stringify(LATIN_FONT)) {
  const list = Object.entries({ ...RESTING, ...STRAPS, ...changes }).map(([port, net]) => `.${port}(${net})`);
  return `s6a0093 #(.FONT_FILE(${font})) core (${list.join(', ')});`;
}

/** A config for the module `wrapper` in wrapper.v. */
export function wrapperConfig(rest: string) {
  const sources = ['wrapper.v', ...REFERENCE_FOLDERS.map((folder) => join(folder, '*.v'))];
  return `chip: s6a0093\ntop: wrapper\nsources: ${JSON.stringify(sources)}\npins: {dirs: 0}\n${rest}`;
}
