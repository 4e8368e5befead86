import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Detail } from '../../../bridge/report/detail/detail.js';
import { writePage } from '../../../bridge/report/page/page.js';
import type { RunResult, ScenarioResult } from '../../../bridge/report/result.js';
import { folderWith } from '../../support/cli.js';
import { onModel } from '../../support/model.js';
import { FAULT, runFaulty } from './waves/support.js';

const outcome = await onModel('s6a0093', 'reset\ncmd 0E 27 80\ndata 48*64\ncmd 29\nframes 4\n');
const passed: ScenarioResult = {
  ...outcome,
  id: 'a',
  name: 'a',
  bus: 'serial',
  verdict: 'pass',
  seconds: 0,
  files: {},
};

function pageOf(result: Partial<RunResult>) {
  const run = { chip: 's6a0093', exact: false, waived: [], notes: [], scenarios: [passed], ...result };
  return readFileSync(writePage(run, folderWith()), 'utf8');
}

/** The places where two pictures both have a value, and differ. */
function differences({ expected, actual }: NonNullable<Detail['glass']>) {
  return expected.flatMap((row, y) =>
    [...row].flatMap((dot, x) => (dot === actual[y][x] || dot === '?' ? [] : [[x, y]])),
  );
}

describe('the page of a failure', () => {
  it('marks a dot that was wrong for one edge on both glasses, and in the timing diagram', async () => {
    const { json, cwd } = await runFaulty(FAULT.oneDot);
    const [{ detail, mismatches }] = json.scenarios;
    const [{ time, scan }] = mismatches;
    expect(differences(detail.glass)).toEqual([[40, scan.line - 1]]);
    expect(detail.glass.expected[0]).toBe('#...#'.repeat(16));
    expect(detail.diagram.wrong).toEqual([[time - 18_382_350, time]]);
    expect(detail.diagram.lanes.slice(-2)).toMatchObject([{ name: `COM${scan.line}` }, { name: 'SEG41' }]);

    const page = readFileSync(join(cwd, 'out/report.html'), 'utf8');
    expect(page).toContain('<title>FAIL: faulty_lcd as s6a0093 on icarus</title>');
    // SEG41 follows eight characters and the gap after each.
    for (const style of ['extra', 'missing']) expect(page).toContain(`class="${style}" d="M48 ${scan.line - 1}h1"`);
    expect(page).toContain('aria-label="Timing diagram"');
    const markup = page.replace(/<script>.*<\/script>|data-playback="[^"]*"/gs, '');
    expect(markup).not.toMatch(/NaN|undefined[^-\s]|src=|url\(/);
  });

  it('shows the picture that a clone with stuck outputs should have had', async () => {
    const { json } = await runFaulty('01');
    const { expected, actual } = json.scenarios[0].detail.glass;
    expect([expected[0], actual[0]]).toEqual(['#...#'.repeat(16), '.'.repeat(80)]);
  });

  it('marks a SEG pin at a level that no SEG may have, down the whole frame', async () => {
    const { json } = await runFaulty(FAULT.badLevel);
    const rows = [...Array(16).keys(), 24, 25];
    expect(differences(json.scenarios[0].detail.glass)).toEqual(rows.map((row) => [40, row]));
  });

  it('draws the bus for a fault on DB, however much traffic came before', async () => {
    const { json } = await runFaulty(FAULT.lingers);
    const [{ detail, mismatches }] = json.scenarios;
    const { lanes, wrong, from }: Detail['diagram'] = detail.diagram;
    const [{ time }] = mismatches;
    const valueAt = (name: string) =>
      lanes.find((lane) => lane.name === name)?.changes.findLast(([at]) => at <= time)?.[1];
    expect(wrong[0]).toEqual([time, time + 20_000]);
    expect(['DB, expected', 'DB, actual', 'resetb'].map(valueAt)).toEqual(['z', '00h', '1']);
    expect(lanes.map(({ changes }) => changes[0][0])).toEqual(lanes.map(() => from));
  });
});

describe('the page', () => {
  it('lists waivers, open rules, warnings, voltages and the holes in coverage', () => {
    const warnings = [{ time: 0, rule: 'rating', message: 'too high', count: 2 }];
    const scenario = { ...passed, warnings, covered: ['write on serial'] };
    const page = pageOf({ waived: ['double-height'], scenarios: [scenario, scenario] });
    expect(page).toMatch(/Waived<\/h3><table><tr><td[^>]*>double-height/);
    expect(page).toMatch(/Open to the clone.*update-delay/);
    expect(page).toContain('rating</td><td>4</td><td>too high');
    expect(page).toContain('7.20 V');
    expect(page).toMatch(/Holes: \d+.*<li>write on 6800-8<\/li>.*Covered: 1<\/summary><ul[^>]*><li>write on serial/);
  });

  it("keeps users' text as text", () => {
    const text = '<img src="x">&\'`</code>`';
    const mismatch = {
      time: 1,
      rule: text,
      message: text,
      pin: text,
      expected: text,
      actual: text,
      after: { step: text },
    };
    const changes = [[0, text]] as const;
    const detail = { diagram: { from: 0, to: 9, wrong: [], lanes: [{ name: text, kind: 'text', changes } as const] } };
    const failed: ScenarioResult = {
      ...passed,
      ...{ name: text, verdict: 'error', error: text, log: text, again: [text], files: { gtkw: text, script: text } },
      ...{ mismatches: [mismatch, mismatch], warnings: [{ ...mismatch, count: 1 }], detail },
    };
    const page = pageOf({ subject: text, notes: [text], error: text, scenarios: [failed] });
    expect(page).not.toContain('<img');
    expect(page).toContain('&#60;img src=&#34;x&#34;&#62;&#38;');
  });

  it("links a scenario's files from the page's own folder", () => {
    const out = folderWith();
    const scenarios = [{ ...passed, files: { log: join(out, 'a #1/sim.log') } }];
    const path = writePage({ chip: 's6a0093', exact: false, waived: [], notes: [], scenarios }, out);
    expect(readFileSync(path, 'utf8')).toContain('<a href="a%20%231/sim.log">');
  });

  it('keeps the playbacks of the first scenarios only, once they would pass 4 MB', () => {
    const page = pageOf({ scenarios: Array(50).fill({ ...passed, playback: 'A'.repeat(500_000) }) });
    expect(page.match(/ data-playback="/g)).toHaveLength(8);
  });

  it('says why a run with no scenarios did not pass', () => {
    const page = pageOf({ scenarios: [], error: 'interrupted' });
    expect(page).toMatch(/<title>ERROR.*interrupted/s);
  });

  it('stays light for thousands of scenarios, with a late failure first', () => {
    const late: ScenarioResult = { ...passed, name: 'late', verdict: 'error', error: 'hung' };
    const page = pageOf({ scenarios: [...Array(5000).fill(passed), late] });
    expect(page.length).toBeLessThan(2_000_000);
    expect(/<details.*?<\/summary>/s.exec(page)?.[0]).toContain('late on serial');
    expect(page).toContain('And 3,001 more');
  });
});
