import { expect, it } from 'vitest';
import { comseg } from '../../support/cli.js';

const run = (...words: string[]) =>
  comseg(['run', '--chip', 's6a0093', '--script', 'instruction-read', '--bus', '8080-8', '--waves', 'off', ...words]);

it("sets a Verilog parameter over the config's, and repeats it in the command to run again", async () => {
  // Only the ST7093 answers an instruction read, and its lines are longer than 16 clocks.
  const { status, stdout } = await run('--parameter', 'ST7093=1');
  expect(stdout).toMatch(/again .* --parameter ST7093=1/);
  expect(status).toBe(1);
});

it.each([
  ['ST7039=1', /unknown parameter "ST7039". Did you mean "ST7093"/],
  ['ST7093', /--parameter takes NAME=VALUE/],
  ['A(1)=1', /is not a Verilog name/],
])('refuses --parameter %s', async (given, message) => {
  const { status, stderr } = await run('--parameter', given);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
