/** The least design that passes something: an S6B0728 that answers every status read with one byte. */

/** S6B0728, Read Status: after reset ADC and ON read 1, for the normal direction and the display off. */
export const RIGHT_STATUS = "8'h60";

/** The module `stub`. `body` starts on line 5. */
export const statusStub = (
  body = '',
  status = RIGHT_STATUS,
) => `module stub (input osc, resetb, cs1b, cs2, rs, rw_wr, e_rd,
    inout [7:0] db, output [127:0] com, output [131:0] seg);
  assign db = e_rd && rw_wr && cs2 && !cs1b ? ${status} : 8'bz;
  assign com = 0, seg = 0;
${body}
endmodule
`;

export const stubConfig = (sources = 'stub.v', rest = '') =>
  `chip: s6b0728\ntop: stub\nsources: ${sources}\nbuses: 6800-8\noutputs: logic\n${rest}\n`;

export const STUB_FILES = { 'stub.v': statusStub(), 'comseg.yaml': stubConfig(), 's.lcd': 'reset\nstatus\n' };
export const RUN_STUB = ['run', '--script', 's.lcd', '--waves', 'off', '--timeout', '60'];
