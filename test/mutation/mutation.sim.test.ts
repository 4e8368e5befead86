import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findChip } from '../../bridge/base/names.js';
import { referenceConfig } from '../../bridge/config/config.js';
import { cacheFolder } from '../../bridge/sim/cache.js';
import { buildDesign } from '../../bridge/sim/design.js';
import { icarus } from '../../bridge/sim/icarus/icarus.js';
import { ROOT } from '../support/cli.js';
import { runCampaign, type Trial } from './campaign.js';
import { inSeededOrder, mutantsOf, plant } from './mutants.js';
import { parseJudgements, readJudgements, scoreOf } from './score.js';
import { fingerprint, Workshop } from './workshop.js';

const planted = (source: string) => mutantsOf('a.v', source).map((mutant) => plant(source, mutant));

describe('the operators', () => {
  it('tell an assignment from a comparison', () => {
    expect(planted('begin q <= a <= b; end')).toEqual(['begin ; end', 'begin q <= a < b; end']);
  });

  it('negate a condition, and stick it at each level', () => {
    expect(planted('if (f(a)) t;')).toEqual(['if (!(f(a))) t;', "if (1'b0) t;", "if (1'b1) t;"]);
    expect(planted('assign y = s ? a : b;')).toEqual(['assign y = (!s) ? a : b;']);
  });

  it('change each binary digit, and move other numbers by one within their width', () => {
    expect(planted("f(3'b1_0?)")).toEqual(["f(3'b0_0?)", "f(3'b1_1?)", "f(3'b1_00)"]);
    expect(planted("f(a[2], 4'hF, 4'd9)")).toEqual([
      "f(a[3], 4'hF, 4'd9)",
      "f(a[2], 4'hE, 4'd9)",
      "f(a[2], 4'hF, 4'd10)",
    ]);
  });

  it("leave comments, strings, attributes, declarations' ranges and loop heads alone", () => {
    const source = `// a + 1\n/* b & 2 */ (* keep = 1 *) reg [7:0] ram[0:2*W-1];
      always @(*) for (i = 0; i < 8; i = i + 1) $display("1 + 1"); always @* t;`;
    expect(planted(source)).toEqual([]);
  });
});

describe('the sample', () => {
  const source = 'assign x = a & b & c;\nassign y = ~a + 1;\nassign y = ~a + 1;\n';
  const ids = (text: string, seed = 1) => inSeededOrder(mutantsOf('a.v', text), seed).map(({ id }) => id);

  it('has an id for each mutant, in an order that the seed chooses', () => {
    expect(new Set(ids(source)).size).toBe(8);
    expect(ids(source, 2)).not.toEqual(ids(source));
  });

  it('stays put when other lines, comments and spacing change', () => {
    const edited = ids(`assign z = p | q;\n${source.replace('c;', 'c;  // why').replace('x =', 'x   =')}`);
    expect(edited.filter((id) => ids(source).includes(id))).toEqual(ids(source));
  });
});

describe('the score', () => {
  it('leaves out harmless survivors, and counts unjudged ones as missed', () => {
    const mutants = mutantsOf('a.v', 'f(1, 2, 3, 4, 5, 6)');
    const fates: Trial['fate'][] = ['caught', 'caught', 'stopped', 'survived', 'survived', 'survived'];
    const trials = mutants.map((mutant, index) => ({ mutant, fate: fates[index] }));
    const text = `# note\n${mutants[3].id}\tx\tharmless\tunused\n${mutants[4].id}\tx\tmissed\tno scenario\n`;
    const score = scoreOf(trials, parseJudgements(text, 'a.tsv'));
    expect(score).toEqual({ caught: 2, stopped: 1, harmless: 1, missed: 2, share: 0.6 });
  });

  it('refuses a verdict with no reason', () => {
    expect(() => parseJudgements('\n12345678\tx\tharmless\t\n', 'a.tsv')).toThrow(/a\.tsv:2: write four fields/);
  });

  it.each(readdirSync(join(ROOT, 'test/mutation/survivors')))('has only mutants that still exist in %s', (name) => {
    const chip = name.replace('.tsv', '');
    const known = referenceConfig(findChip(chip)).rtl.sources.flatMap((file) =>
      mutantsOf(file.slice(join(ROOT, 'hdl/').length), readFileSync(file, 'utf8')).map(({ id }) => id),
    );
    expect([...readJudgements(chip).keys()].filter((id) => !known.includes(id))).toEqual([]);
  });
});

describe('on the S6B0728 clone', () => {
  const chip = findChip('s6b0728');
  const plan = { count: 6, seed: 1, jobs: 1, icarusOnly: true, timeout: 60 };

  it('tells a changed design from one that is the same or does not compile', async () => {
    const design = await buildDesign(referenceConfig(chip), icarus);
    const shared = cacheFolder();
    const workshop = new Workshop(design.config.rtl.sources);
    try {
      expect(cacheFolder()).not.toBe(shared);
      const [mutant] = workshop.mutants();
      const printOf = async (change: object) => {
        const built = await workshop.build(design, { ...mutant, ...change });
        return built && fingerprint(built);
      };
      expect(await printOf({ from: 0, to: 0, text: '\n\n' })).toBe(fingerprint(design));
      expect(await printOf({ text: ')' })).toBeUndefined();
      expect([undefined, fingerprint(design)]).not.toContain(await printOf({}));
    } finally {
      workshop.close();
    }
    expect(cacheFolder()).toBe(shared);
  });

  it('catches a quick sample', async () => {
    const scripts = ['picture-modes', 'initial-line', 'soft-reset'];
    const { trials } = await runCampaign(chip, { ...plan, scripts });
    expect(trials.map(({ fate }) => fate)).toEqual(Array(6).fill('caught'));
  });

  it('lets a mutant through when no scenario looks at its effect', async () => {
    const { trials } = await runCampaign(chip, { ...plan, count: 1, scripts: ['status'] });
    expect(trials).toMatchObject([{ fate: 'survived', mutant: { change: expect.stringContaining('initial_line') } }]);
  });
});
