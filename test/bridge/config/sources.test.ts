import { join, relative } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { resolveConfig } from '../../../bridge/config/config.js';
import { folderWith } from '../../support/cli.js';

afterEach(() => vi.unstubAllEnvs());

/** What a config with these sources compiles, with paths relative to it. */
function compiled(files: Record<string, string>, sources: string, rest = '') {
  const folder = folderWith(files);
  const { rtl } = resolveConfig(`chip: s6a0093\ntop: top\nsources: ${sources}\n${rest}`, join(folder, 'c.yaml'));
  const short = (paths: readonly string[] = []) => paths.map((path) => relative(folder, path));
  return { ...rtl, sources: short(rtl.sources), includes: short(rtl.includes), controls: short(rtl.controls) };
}

describe('a file list', () => {
  it('gives paths, folders and macros, among comments and variables', () => {
    vi.stubEnv('PART', 'bus');
    const list = [
      '// The design',
      '+incdir+inc+../inc -I ../more # headers',
      '+define+FAST+WIDTH=8 -DNAME="a b" -D SLOW=1',
      '/* old.v',
      '   older.v */ top.v',
      '-sv $PART.v $(PART)/*.v "my file.v" sub\\core.v \\',
      'lint.vlt',
    ];
    const empty = [
      'top.v',
      'bus.v',
      'bus/a.v',
      'my file.v',
      'sub/core.v',
      'lint.vlt',
      'inc/x',
      '../inc/x',
      '../more/x',
    ];
    const files = { ...Object.fromEntries(empty.map((name) => [`rtl/${name}`, ''])), 'rtl/all.f': list.join('\r\n') };
    expect(compiled(files, 'rtl/all.f', 'defines: {SLOW: 0}')).toMatchObject({
      sources: ['rtl/top.v', 'rtl/bus.v', 'rtl/bus/a.v', 'rtl/my file.v', 'rtl/sub/core.v'],
      controls: ['rtl/lint.vlt'],
      includes: ['rtl/inc', 'inc', 'more'],
      defines: { FAST: '', WIDTH: '8', NAME: '"a b"', SLOW: '0' },
    });
  });

  it('takes paths from the list under -F, and from the config under -f', () => {
    const files = {
      'a/top.f': '-F b/own.f -f b/far.f',
      'a/b/own.f': 'x.v',
      'a/b/far.f': 'x.v',
      'a/b/x.v': '',
      'x.v': '',
    };
    expect(compiled(files, 'a/top.f').sources).toEqual(['a/b/x.v', 'x.v']);
  });

  it('takes from libraries only the modules that are used and missing', () => {
    const files = {
      'all.f': 'top.v -y cells +libext+.vlib -v pads.v -v spare.v',
      'top.v': 'module top; ram #(8) u (); own v (); endmodule module own; endmodule',
      'cells/ram.vlib': 'module ram; pad p (); endmodule',
      'cells/own.vlib': 'module own; endmodule',
      'pads.v': 'module pad; endmodule',
      'spare.v': 'module spare; endmodule',
    };
    expect(compiled(files, 'all.f').sources).toEqual(['top.v', 'cells/ram.vlib', 'pads.v']);
  });

  it.each([
    ['gone.v', /no file matches "gone.v"/],
    ['+incdir+gone', /"gone" is not a folder/],
    ['$COMSEG_NOT_SET/a.v', /COMSEG_NOT_SET is not set/],
    ['-F all.f', /includes itself/],
    ['--trace', /does not know the option "--trace".*`flags`/],
    ['+define+1x', /"1x" is not a Verilog name/],
    ['-y', /-y needs a name/],
  ])('is refused by its line for %s', (word, message) => {
    const read = () => compiled({ 'top.v': '', 'all.f': `top.v /* a\nb */\n${word}\n` }, 'all.f');
    expect(read).toThrow(message);
    expect(read).toThrow(/all.f:3: /);
  });
});

it('puts each package before its first user, and leaves a good order alone', () => {
  const files = {
    'macros.sv': '`define A // b::c',
    'top.sv': 'module top (output [a::W:0] x); endmodule',
    'a.sv': 'package a; import b::*; endpackage',
    'b.sv': 'package b; endpackage',
  };
  const good = ['macros.sv', 'b.sv', 'a.sv', 'top.sv'];
  expect(compiled(files, '[macros.sv, top.sv, a.sv, b.sv]').sources).toEqual(good);
  expect(compiled(files, `[${good}]`).sources).toEqual(good);
});

it('says how to get a list from a FuseSoC core', () => {
  const read = () => compiled({ 'lcd.core': 'CAPI=2:\nname: acme:ip:lcd:1.0\n' }, 'lcd.core');
  expect(read).toThrow(/lcd.core: this is a FuseSoC core[\s\S]*fusesoc .* --setup .* acme:ip:lcd:1.0/);
});
