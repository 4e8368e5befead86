import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { comseg, folderWith } from '../../support/cli.js';

const PANEL = `LIBRARY IEEE; USE IEEE.STD_LOGIC_1164.ALL; USE WORK.SIZES.ALL;
ENTITY Panel IS
  GENERIC (Columns : NATURAL; Rom_Path : STRING);
  PORT (Clk, CS_N, RS, RW, E : IN STD_LOGIC;
        Rst   : IN STD_LOGIC;
        Pace  : IN STD_LOGIC := '1';
        Data  : INOUT STD_LOGIC_VECTOR(7 DOWNTO 0);
        Com   : OUT STD_LOGIC_VECTOR(1 TO Rows);
        Seg   : OUT STD_LOGIC_VECTOR(Columns - 1 DOWNTO 0));
END Panel;
ARCHITECTURE Model OF Panel IS BEGIN END;
ARCHITECTURE Rtl OF Panel IS BEGIN
  PROCESS (Clk, Rst) BEGIN IF Rst = '0' THEN NULL; ELSIF RISING_EDGE(Clk) THEN NULL; END IF; END PROCESS;
END;`;
const FILES = { 'src/PANEL.VHD': PANEL, 'src/sizes.vhdl': 'package sizes is constant rows : natural := 26; end;' };

async function init(files: Record<string, string>, ...words: string[]) {
  const result = await comseg(['init', '--chip', 's6a0093', ...words], { cwd: folderWith(files) });
  return { ...result, config: () => readFileSync(join(result.cwd, 'comseg.yaml'), 'utf8') };
}

it('takes clues from a VHDL design, and marks what it chose', async () => {
  const config = (await init(FILES, 'src', '--parameter', 'columns=80')).config();
  const lines = [
    /^top: "Panel\(rtl\)" +# CHECK: the last of its architectures, which are model, rtl$/m,
    /^parameters:\n {2}columns: 80\n {2}Rom_Path: FILL_IN /m,
    /^ {2}resetb: Rst$/m,
    /^ {2}com: "Com\[26:1\]" +# CHECK/m,
    /^ {2}Pace: 1 /m,
  ];
  for (const line of lines) expect(config).toMatch(line);
});

it.each([
  [
    'a generic that the ports need',
    FILES,
    ['src'],
    /PANEL.VHD:3: the generic Columns has no default. Give --parameter/,
  ],
  [
    'a folder with both languages',
    { ...FILES, 'src/pll.v': '' },
    ['src'],
    /pll.v is Verilog, and \S*PANEL.VHD is VHDL/,
  ],
  ['a list with both', { ...FILES, 'all.f': 'a.v\nsrc/PANEL.VHD', 'a.v': '' }, ['all.f'], /mix two languages/],
  ['a Verilog simulator', FILES, ['src', '--sim', 'icarus'], /icarus does not take the language/],
  ['a missing package', FILES, ['src/PANEL.VHD'], /PANEL.VHD:1:\d+:.*"sizes" not found/],
])('refuses %s', async (_, files, words, message) => {
  const { status, stderr } = await init(files, ...words);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
