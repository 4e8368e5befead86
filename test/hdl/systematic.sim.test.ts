import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { comseg, comsegJson, folderWith, ROOT } from '../support/cli.js';

const QUIET = ['--waves', 'off', '--timeout', '60'];
const env = { COMSEG_DIRECTED_ONLY: undefined };

it.each(['s6a0093', 's6a0074', 's6b0728'])('a plain run of the %s clone passes with every point', async (chip) => {
  const { json } = await comsegJson(['run', '--chip', chip, '--sim', 'verilator', ...QUIET], { env });
  expect(json).toMatchObject({ verdict: 'pass', warnings: [], coverage: { holes: [] } });
  expect(json.notes).toContainEqual(expect.stringContaining('--thorough'));
});

it('--thorough takes no script', async () => {
  const { status, stderr } = await comseg(['run', '--chip', 's6a0093', '--thorough', '--script', 'ram']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Drop --script')]);
});

it('a shard of --thorough runs its share of the random traffic', async () => {
  const flags = ['--chip', 's6a0093', '--sim', 'verilator', '--thorough', '--shard', '1/60', ...QUIET];
  const { status, stdout } = await comseg(['run', ...flags]);
  expect([status, stdout.match(/^pass {2}random-/gm)?.length]).toEqual([0, 1]);
});

/** Runs some parts on a copy of a correct S6A0093 clone, with one piece of its source replaced. */
async function runChanged(script: string, bus: string, [before, after]: string[], keys = {}) {
  const read = (name: string) =>
    readFileSync(join(ROOT, 'test/clones/s6a0093', name), 'utf8').replaceAll('../../../', ROOT);
  const source = read('contrary_lcd.v');
  expect(source).toContain(before);
  const yaml = stringify({ ...parse(read('comseg.yaml')), ...keys });
  const cwd = folderWith({ 'contrary_lcd.v': source.replace(before, after), 'comseg.yaml': yaml });
  return (await comsegJson(['run', '--script', script, '--bus', bus, '--bail', ...QUIET], { cwd })).json;
}

const WRITE = 'else ram[8*ac[6:0]+:8] = value;';
const POWER_SAVE = '{os, ps} = code[1:0];';
const ADVANCE = "if (!ac[7]) ac[6:0] = ac[6:0] + 7'd1;";

describe('a fault between the directed scenarios is caught', () => {
  // biome-ignore format: a table
  it.each([
    ['no wake on the 4-bit bus', 'opcodes-3', '8080-4', POWER_SAVE, `if (wide || !ps) ${POWER_SAVE}`],
    ['an early wrap in one mode', 'pairs-1', 'serial', ADVANCE, `if (ac == 8'h7F && dh == 2 && s) ac = 8'h40; else ${ADVANCE}`],
    ['a data byte that is an instruction in power save', 'bytes-3', 'serial', WRITE, `else if (ps && value == 8'h19) begin ls = 1; ram[8*ac[6:0]+:8] = value; end ${WRITE}`],
    ['a write that also lands higher', 'march-glass-1', 'serial', WRITE, `else if (ac == 8'h13) {ram[8*'h33+:8], ram[8*'h13+:8]} = {2{value}}; ${WRITE}`],
    ['a write that is lost at one clock of the frame', 'phases-1', '6800-8', WRITE, `else if (r == 11 && wait_clocks == 5 && ac[7:4] == 1) ; ${WRITE}`],
    ['a reset that keeps half a read', 'interruptions-2', '6800-4', 'bits   = 0;', 'if (is_read !== 1 || bits !== 4) bits = 0;'],
    ['a write of the byte just fetched that is skipped', 'echoes-1', '6800-8', `out = junk;\n        if (ac[7])`, 'if (out === value && out !== junk) ; else if (ac[7])'],
    ['a cut after seven bits that is not forgotten', 'cuts-1', 'serial', 'if (!par) bits = 0;', 'if (!par && bits != 7) bits = 0;'],
    ['a register that survives reset in power save', 'resets-1', 'serial', '{ac, dh, ls, os, ps, n, s, cg, c, b, d} = 0;', 'if (!ps) ls = 0; {ac, dh, os, ps, n, s, cg, c, b, d} = 0;'],
  ])('%s', async (_, script, bus, ...edit) => {
    expect((await runChanged(script, bus, [WRITE, WRITE])).verdict).toBe('pass');
    expect((await runChanged(script, bus, edit)).verdict).toBe('fail');
  });
});

it('a part earns no point if a waiver left something in it unknown', async () => {
  const covered = async (waive: string[]) =>
    (await runChanged('resets-1', '6800-8', [WRITE, WRITE], { waive })).coverage.covered;
  expect(await covered([])).toContain('reset on 6800-8');
  expect(await covered(['reset-defaults'])).not.toContain('reset on 6800-8');
});
