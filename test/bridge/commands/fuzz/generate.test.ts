import { describe, expect, it } from 'vitest';
import { findBus, findChip } from '../../../../bridge/base/names.js';
import { runModel } from '../../../../bridge/commands/scenario/session-setup.js';
import { clockHalves } from '../../../../bridge/config/config.js';
import { coverageOf } from '../../../../bridge/report/result.js';
import { addTallies, comparedShare } from '../../../../bridge/scoreboard/outcome.js';
import { compile } from '../../../../bridge/stimulus/compile.js';
import { generate } from '../../../../bridge/stimulus/random-run.js';
import { rehearse, scriptText } from '../../../../bridge/stimulus/rehearse.js';
import { makeScenario } from '../../../../bridge/stimulus/scenarios.js';
import { formatStep, parseScript } from '../../../../bridge/stimulus/script.js';
import { range } from '../../../../models/format.js';
import { CHIPS } from '../../../../models/registry.js';

const stageOf = (name: string, bus: string) => {
  const chip = findChip(name);
  return { chip, bus: findBus(chip, bus), pins: {}, halves: clockHalves(chip) };
};

describe.each(CHIPS)('traffic for the $name', (chip) => {
  const scope = { chip, buses: chip.buses, fixed: {} };
  const runs = range(30).map((index) => generate(scope, 7, index + 1));

  it('depends only on the seed and the index', () => {
    expect(generate(scope, 7, 5)).toEqual(runs[4]);
    expect(generate(scope, 8, 5).steps).not.toEqual(runs[4].steps);
    expect(new Set(runs.map(({ steps }) => steps.map(formatStep).join())).size).toBe(runs.length);
  });

  it('is legal, on every bus', async () => {
    expect(new Set(runs.map(({ bus }) => bus)).size).toBe(chip.buses.length);
    for (const { bus, steps } of runs)
      expect((await rehearse(steps, stageOf(chip.name, bus.name))).objections).toEqual([]);
  });

  it('keeps to the buses and straps that a clone has', () => {
    const straps = chip.inputs.filter(({ strap }) => strap).map(({ name }) => name);
    const fixed = Object.fromEntries(straps.map((name) => [name, 0]));
    for (const index of range(20)) {
      const { bus, steps } = generate({ chip, buses: [chip.buses[1]], fixed }, 7, index + 1);
      expect(bus).toBe(chip.buses[1]);
      expect(steps.filter((step) => step.op === 'pin' && straps.includes(step.name))).toEqual([]);
    }
  });

  it('leaves much of the picture required, and reaches most coverage points', async () => {
    const outcomes = [];
    for (const { bus, steps } of runs) {
      const scenario = makeScenario('fuzz', 'fuzz.lcd', bus, {}, await compile(steps, chip));
      outcomes.push(await runModel(scenario, { chip, halves: clockHalves(chip) }));
    }
    const { hit } = coverageOf(chip, outcomes);
    expect(comparedShare(addTallies(outcomes.map(({ tally }) => tally)))).toBeGreaterThan(0.4);
    expect(hit / chip.points().length).toBeGreaterThan(0.7);
  });

  it('reads back from its script as the same pin changes', async () => {
    const { bus, steps } = runs[0];
    const text = await scriptText(steps, stageOf(chip.name, bus.name), ['a name with\ncmd 30 in it']);
    const script = parseScript(text, 'fuzz.lcd');
    const [generated, parsed] = await Promise.all(
      [steps, script.steps].map(async (list) =>
        runModel(makeScenario('fuzz', 'fuzz.lcd', bus, {}, await compile(list, chip)), {
          chip,
          halves: clockHalves(chip),
        }),
      ),
    );
    expect(script.directives['one-of']).toEqual([bus.name]);
    expect(script.steps).toHaveLength(steps.length);
    expect(parsed).toEqual(generated);
  });
});

describe('a rehearsal', () => {
  it.each([
    ['s6a0093', '6800-8', 'reset\ncmd 30', /undefined-code/],
    ['s6a0093', '6800-4', 'reset\ncut 1 data 41\ndata 42', /step 2 must be followed by a reset/],
    ['s6a0074', '6800-8', 'reset\ncmd A8', /outside every line/],
    ['s6a0093', '6800-4', 'reset\ncut 1 data 41\ncut 1 cmd 80', /step 2 must be followed by a reset/],
    ['s6a0074', '6800-8', 'reset\npin ie 0\ncmd 0C', /step 2 must be followed by a reset/],
    ['s6b0728', '8080-8', 'reset\ncmd 81\ndata 00', /second-byte/],
  ])('objects on the %s and %s to %j', async (chip, bus, script, objection) => {
    const { objections } = await rehearse(parseScript(script, 'test.lcd').steps, stageOf(chip, bus));
    expect(objections.join()).toMatch(objection);
  });

  it('gives each instruction its name in the script', async () => {
    const { steps } = parseScript('reset\ncmd 19 29\ndata 20 20 20 41', 'test.lcd');
    expect((await scriptText(steps, stageOf('s6a0093', 'serial'), ['Why.'])).split('\n')).toEqual([
      '# Why.',
      '#: one-of serial',
      'reset',
      'cmd 19 29        # Line Shift LS=01; Display Control C=0 B=0 D=1',
      'data 20*3 41',
      '',
    ]);
  });
});
