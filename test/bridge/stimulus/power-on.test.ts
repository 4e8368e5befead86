import { expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import type { Scope } from '../../../bridge/config/choose.js';
import { compile } from '../../../bridge/stimulus/compile.js';
import { stepThatResets } from '../../../bridge/stimulus/power-on.js';
import { generate } from '../../../bridge/stimulus/random-run.js';
import { directedScenarios } from '../../../bridge/stimulus/scenarios.js';
import { parseScript } from '../../../bridge/stimulus/script.js';
import { range } from '../../../models/format.js';

const chip = findChip('s6a0074');
const scope = (resetBy: Scope['resetBy']): Scope => ({ chip, buses: chip.buses, fixed: {}, resetBy });

it.each([
  ['pin ie 0\nreset\ncmd 01', undefined],
  ['reset\ncmd 01\nreset', 3],
  ['cmd 01\nreset', 2],
  ['repeat 2\nreset\nend', 2],
  ['reset\npin reset 0', 2],
])('finds the line of %j that needs a reset pin', async (text, line) => {
  const actions = await compile(parseScript(text, 'a.lcd').steps, chip);
  expect(stepThatResets(actions)?.where?.line).toBe(line);
});

it.each([
  ['pin', ['cursor', 'reset']],
  ['power', ['cursor', 'power-on']],
  ['both', ['cursor', 'power-on', 'reset']],
] as const)('chooses the scenarios for a clone that is reset by %s', async (resetBy, expected) => {
  const names = (await directedScenarios(scope(resetBy))).map(({ name }) => name);
  expect(['cursor', 'power-on', 'reset'].filter((name) => names.includes(name))).toEqual(expected);
});

it('fuzzes a clone with no reset pin with no later reset', async () => {
  const resetting = async (resetBy: Scope['resetBy']) => {
    const runs = await Promise.all(range(20).map((run) => compile(generate(scope(resetBy), 1, run + 1).steps, chip)));
    return runs.filter(stepThatResets).length;
  };
  expect(await resetting('pin')).toBeGreaterThan(0);
  expect(await resetting('power')).toBe(0);
});
