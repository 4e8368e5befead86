/** The terminal, the page and JUnit say the same of what was checked, and of how much. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import { toJunit } from '../../../bridge/report/junit.js';
import { writePage } from '../../../bridge/report/page/page.js';
import type { RunResult } from '../../../bridge/report/result.js';
import { runSummary } from '../../../bridge/report/text.js';
import { emptyTally } from '../../../bridge/scoreboard/outcome.js';
import { comseg, comsegJson, folderWith } from '../../support/cli.js';
import { hi, Vcd } from '../commands/check/traces.js';

const RUN: RunResult = { chip: 's6a0093', simulator: 'icarus', exact: false, waived: [], notes: [], scenarios: [] };
const pageOf = (result: RunResult) => readFileSync(writePage(result, folderWith()), 'utf8');
const hostFolder = () => folderWith({ 't.vcd': `${hi(new Vcd(['rs', 'rw', 'e', 'db[7:0]']).set({ e: 0 }, 50e6))}` });

it.each([
  [{ subject: 'my_lcd' }, 'my_lcd as s6a0093 on icarus'],
  [{ subject: 's6a0093' }, 's6a0093 on icarus'],
  [{ subject: 'S6A0093', exact: true }, 's6a0093 on icarus, exact'],
  [{ subject: 's6a0093', chip: 'st7093' }, 's6a0093 as st7093 on icarus'],
  [
    { subject: 's6a0093', chip: 'st7093', reference: true },
    "st7093 on icarus (comseg's reference clone, not your design)",
  ],
])('names %j alike in every report', (change, name) => {
  const result = { ...RUN, ...change };
  const chip = findChip(result.chip);
  expect(runSummary(chip, result)).toContain(`FAIL  ${name}: `);
  expect(pageOf(result).replaceAll('&#39;', "'")).toContain(`<title>FAIL: ${name}</title>`);
  expect(toJunit(chip, result)).toContain(`<testsuite name="${name}"`);
});

it("counts a host's transfers, where there are no pins to compare", async () => {
  const { stdout, cwd } = await comseg(['check', 't.vcd', '--chip', 'hd44780'], { cwd: hostFolder() });
  expect(stdout).toMatch(/^PASS {2}t.vcd as hd44780: 3 transfers judged$/m);
  const page = readFileSync(join(cwd, 'out/report.html'), 'utf8');
  expect(page).toContain('<span class="soft">3 transfers judged</span>');
  expect(page).not.toMatch(/nothing was compared|of pin-edges/);
});

it('gives no badge of a pass to a scenario that compared nothing', async () => {
  const { json } = await comsegJson(['check', 't.vcd', '--chip', 's6a0074'], { cwd: hostFolder() });
  const [passed] = json.scenarios;
  const page = pageOf({ ...RUN, chip: 's6a0074', scenarios: [passed, { ...passed, tally: emptyTally() }] });
  expect(page.match(/(?<=<summary><span class="badge">)\w+/g)).toEqual(['pass', 'empty']);
  expect(page).toContain('<b>1 of 2</b>');
});
