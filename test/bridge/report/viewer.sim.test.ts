/** The page in a real browser. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { openPage } from '../../support/browser.js';
import { comseg, comsegJson, folderWith, ROOT } from '../../support/cli.js';
import { hi, Vcd } from '../commands/check/traces.js';
import { FAULT, runFaulty, WAVES } from './waves/support.js';

const FAULTY = join(ROOT, 'test/clones/faulty');
const oneDot = await runFaulty(FAULT.oneDot);

async function openViewer(cwd: string) {
  const page = await openPage(join(cwd, 'out/report.html'));
  await page.locator('.viewer').first().waitFor();
  return page;
}

const status = (page: Page) => page.locator('.status strong').first().textContent();
const register = (page: Page, name: string) =>
  page
    .getByRole('button', { name: new RegExp(`^${name} `) })
    .locator('b')
    .textContent();
const currentLine = (page: Page) => page.locator('.script .now span').textContent();

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.getByRole('slider').press(key);
}

/** Reads a glass off the screen: `#` for a black dot, `!` for a red one, and `.` for any other. */
async function drawn(page: Page, caption: string) {
  const glass = page.getByRole('img', { name: caption });
  const { width, height, data, channels } = decode(await glass.screenshot());
  const box = await glass.evaluate((svg) => {
    const { x, y, width, height } = svg.viewBox.baseVal;
    return { x, y, width, height };
  });
  return (row: number, columns: number[]) =>
    columns
      .map((column) => {
        // A gap follows each five dots.
        const x = ((column + Math.floor(column / 5) + 0.43 - box.x) / box.width) * width;
        const y = ((row - box.y) / box.height) * height;
        const [red, green] = data.subarray((Math.floor(y) * width + Math.floor(x)) * channels);
        if (green > 80) return '.';
        return red > 200 ? '!' : '#';
      })
      .join('');
}

const cell = (index: number) => [0, 1, 2, 3, 4].map((dot) => 5 * index + dot);

describe("a failure's page", () => {
  it('opens at the first mismatch, with the wrong dot in red on the glass where it is lit', async () => {
    const page = await openViewer(oneDot.cwd);
    const [{ message, scan, expected }] = oneDot.json.mismatches;
    expect(await status(page)).toContain(message);
    expect(await currentLine(page)).toBe('frames 20');
    expect([await register(page, 'D'), await register(page, 'AC')]).toEqual(['1', '02h']);
    const isLit = expected === 'V0' || expected === 'VSS';
    const dots = [];
    for (const side of ['Expected', 'Actual']) dots.push((await drawn(page, side))(scan.line - 1, [40]));
    expect(dots).toEqual(isLit ? ['!', '.'] : ['.', '!']);
    await press(page, 'p');
    expect((await drawn(page, isLit ? 'Expected' : 'Actual'))(scan.line - 1, [40])).toBe('#');
  });

  it('moves the glass, the script, the transfers and the registers with the slider', async () => {
    const page = await openViewer(oneDot.cwd);
    expect((await drawn(page, 'Actual'))(0, cell(0))).toBe('#...#');
    await page.getByRole('slider').fill('8');
    // The start, the reset and three instructions come before the first data byte.
    expect([await status(page), await currentLine(page)]).toEqual(['Write Data 48h', 'data 48*64 00*64']);
    expect([await register(page, 'D'), await register(page, 'AC')]).toEqual(['0', '04h']);
    expect(await page.locator('.transfers .latest').getAttribute('data-transfer')).toBe('7');
    expect((await drawn(page, 'Actual'))(0, cell(0))).toBe('.....');
  });

  it('works by keyboard alone', async () => {
    const page = await openViewer(oneDot.cwd);
    const opening = await status(page);
    await press(page, 'Home', 'ArrowRight', 'ArrowRight');
    expect(await status(page)).toBe('Power Save OS=1 PS=0');
    await press(page, 'PageDown', 'PageDown');
    // After 7Fh the address counter goes back to 00h.
    expect([await status(page), await register(page, 'AC')]).toEqual(['Write Data 00h', '00h']);
    await press(page, 'ArrowLeft');
    expect([await register(page, 'RAM'), await register(page, 'AC')]).toEqual(['CGRAM', '7Fh']);
    await press(page, 'm');
    expect(await status(page)).toBe(opening);
    await press(page, ' ');
    await page.getByText('The end of what was recorded').waitFor();
  });

  it('goes to a line of the script, and back to where a register last changed', async () => {
    const page = await openViewer(oneDot.cwd);
    await page.getByRole('button', { name: /^D / }).click();
    expect(await status(page)).toBe('Display Control C=0 B=0 D=1');
    expect(await page.locator('.transfers .now small').textContent()).toBe('D\u00a00→1');
    await page.locator('.script').getByText('cmd 40').click();
    expect([await register(page, 'RAM'), await register(page, 'AC')]).toEqual(['ICONRAM', '00h']);
  });

  it('steps through the short script too, and marks the step that it blames in the long one', async () => {
    const cwd = folderWith({
      'long.lcd': `reset\ncmd 0E 27 80\ndata 48*16\ncmd 29\ndeselected cmd ${FAULT.badLevel}\nframes 4\n`,
    });
    const { json } = await comsegJson(['run', FAULTY, '--script', 'long.lcd', '--shrink-time', '60s'], { cwd });
    const { message, steps } = json.scenarios[0].shrunk;
    const page = await openViewer(cwd);
    expect(await page.locator('.script li:has(em) span').textContent()).toBe(`deselected cmd ${FAULT.badLevel}`);
    await page.getByText(`The same failure in ${steps} steps`).click();
    await page.getByText('long.6800-8.shrunk.lcd', { exact: true }).waitFor();
    expect(await status(page)).toBe(message);
  });

  it('shows the still pictures where scripts are off', async () => {
    const page = await openPage(join(oneDot.cwd, 'out/report.html'), { javaScriptEnabled: false });
    for (const name of ['Expected', 'Actual', 'Timing diagram'])
      expect(await page.getByRole('img', { name }).isVisible()).toBe(true);
    expect(await page.getByRole('slider').count()).toBe(0);
  });

  it('opens a fault on DB within the read that it spoils', async () => {
    const { cwd, json } = await runFaulty(FAULT.lingers);
    const page = await openViewer(cwd);
    expect([await status(page), await currentLine(page)]).toEqual([
      expect.stringContaining(json.mismatches[0].message),
      'read 2',
    ]);
  });
});

describe('the page of', () => {
  it("a host's trace shows its display fill", async () => {
    const cwd = folderWith({ 't.vcd': `${hi(new Vcd(['rs', 'rw', 'e', 'db[7:0]']).set({ e: 0 }, 50e6))}` });
    await comseg(['check', 't.vcd', '--chip', 'hd44780'], { cwd });
    const page = await openViewer(cwd);
    const tops = async () => (await drawn(page, 'The glass, by the model'))(0, [...cell(0), ...cell(1)]);
    await page.locator('[data-transfer="3"]').click();
    expect([await status(page), await tops()]).toEqual(['Write Data 69h', '#...#..#..']);
    await press(page, 'ArrowLeft');
    expect([await status(page), await tops()]).toEqual(['Write Data 48h', '#...#.....']);
    await press(page, 'ArrowLeft');
    expect(await tops()).toBe('..........');
  });

  it("a run's VCD opens at the same mismatch", async () => {
    const { cwd } = await comseg(['check', join(oneDot.cwd, WAVES, 'waves.vcd')]);
    expect(await status(await openViewer(cwd))).toContain(oneDot.json.mismatches[0].message);
  });

  it("merged shards steps through a failure, and keeps its script's text as text", async () => {
    const text = '</script><img src=x onerror="document.title=1">&amp; <!--';
    const name = '<b>&"x".lcd';
    const script = `reset # ${text}\ncmd 0E 27 29\ndeselected cmd ${FAULT.badLevel}\nframes 4\n`;
    const cwd = folderWith({ [name]: script });
    await comseg(['run', FAULTY, '--script', name, '--shard', '1/1', '--out', 'part'], { cwd });
    // Only the results reach the machine that merges.
    renameSync(join(cwd, 'part/shard-1-of-1/results.json'), join(cwd, 'results.json'));
    writeFileSync(join(cwd, name), '');
    const { json } = await comsegJson(['merge', 'results.json'], { cwd });
    const page = await openViewer(cwd);
    expect(await status(page)).toContain(json.mismatches[0].message);
    await press(page, 'Home', 'ArrowRight');
    expect(await currentLine(page)).toBe(`reset # ${text}`);
    expect(await page.locator('.script .file').textContent()).toBe(name);
    expect([await page.locator('img').count(), await page.title()]).toEqual([0, expect.stringMatching(/^FAIL/)]);
  });

  it('a pass has a viewer only with --waves all, and opens it at the end', async () => {
    const plain = await runFaulty(FAULT.none, [], {}, 'frames 4');
    expect(readFileSync(join(plain.cwd, 'out/report.html'), 'utf8')).not.toContain('<script');
    const all = await runFaulty(FAULT.none, ['--waves', 'all'], {}, 'frames 4');
    const page = await openViewer(all.cwd);
    expect(await status(page)).toBe('The end of what was recorded');
    expect((await drawn(page, 'Actual'))(0, cell(15))).toBe('#...#');
  });
});
