import { describe, expect, it } from 'vitest';
import { findBus, findChip } from '../../../bridge/base/names.js';
import { brokenRule } from '../../../bridge/commands/scenario/broken-rule.js';
import { findCulprit } from '../../../bridge/commands/scenario/culprit.js';
import { clockHalves } from '../../../bridge/config/config.js';
import type { Mismatch } from '../../../bridge/scoreboard/findings.js';
import { hintsFor } from '../../../bridge/stimulus/dissect.js';
import { effectsOf } from '../../../bridge/stimulus/effects.js';
import { formatStep, parseScript } from '../../../bridge/stimulus/script.js';
import { shrink } from '../../../bridge/stimulus/shrink.js';
import { CHIPS } from '../../../models/registry.js';
import type { Step } from '../../../models/steps.js';

const stepsOf = (script: string) => parseScript(`reset\n${script.replaceAll('; ', '\n')}`, 'test.lcd').steps;
const textOf = (steps: readonly Step[]) => steps.map(formatStep).join('; ');

function stageOf(name: string) {
  const chip = findChip(name);
  return { chip, bus: findBus(chip, '6800-8'), pins: {}, halves: clockHalves(chip) };
}

const symptom = { time: 0, message: '', expected: '', actual: '', guessed: true };
const dot = (rule: string): Mismatch => ({
  ...symptom,
  rule,
  pin: 'SEG1',
  around: { pins: '', expected: '', actual: '', what: '' },
});
const read: Mismatch = { ...symptom, rule: 'read-pipeline', pin: 'DB0' };
/** In every design here, DDRAM 23h has a stuck bit. */
const READS_WRONG = /cmd A3; data.*cmd A3; read/;

/** The step and the rule, for a design that fails on each script that `fails` matches, and that `waivers` would excuse. */
async function blamed(chip: string, script: string, fails: RegExp, mismatch: Mismatch, waivers: string[] = []) {
  const [stage, steps] = [stageOf(chip), stepsOf(script)];
  expect(textOf(steps)).toMatch(fails);
  const passes = async (other: readonly Step[]) => !fails.test(textOf(other));
  const mismatchOf = async (other: readonly Step[]) => (READS_WRONG.test(textOf(other)) ? read : undefined);
  const effects = await effectsOf(steps, stage);
  const subject = { stage, steps, effects, mismatch, passes, mismatchOf, expired: () => false };
  const culprit = await findCulprit(subject);
  const { rule, failsWaived } = await brokenRule({ curingWaivers: async () => waivers }, subject, culprit, mismatch);
  return `${culprit && formatStep(steps[culprit.index])}: ${rule}${failsWaived ? ', not waivable' : ''}`;
}

describe('the step and the rule to blame', () => {
  it('are those of a mode, and not of the steps that show it', async () => {
    const script = 'cmd 3C; cmd 1F; cmd 85; cmd 38; data 41; cmd 0C; frames 3';
    const waivers = ['function-set', 'dot-scroll'];
    expect(await blamed('s6a0074', script, /cmd 85/, dot('dot-scroll'), waivers)).toBe('cmd 85: dot-scroll');
  });

  it('are those of a write that reads back wrong, and not of the mode that brings it into view', async () => {
    const script = 'cmd A3; data 48; cmd 0E; cmd 19; cmd 29; frames 3';
    expect(await blamed('s6a0093', script, /data 48/, dot('line-shift'), ['line-wrap'])).toBe('data 48: ddram');
  });

  it('are those of a write that fails only after a mode is set', async () => {
    const script = 'cmd 07; cmd 3C; cmd 44; data 1F; cmd 38; cmd 85; data 41; cmd 0C; frames 3';
    expect(await blamed('s6a0074', script, /cmd 07.*data 1F/, dot('layout'))).toBe(
      'data 1F: display-shift, not waivable',
    );
  });

  it('are those of an address that does harm in its place, and not of the write that carries the harm', async () => {
    const script = 'cmd E0; cmd B2; read 1; data 18; cmd AF; cmd AB; frames 3';
    expect(await blamed('s6b0728', script, /E0.*B2.*read.*data/, dot('ddram'))).toBe('cmd B2: modify-read');
  });

  it('are those of a write in power save, and not of the waking', async () => {
    const script = 'cmd 29; cmd 0D; data 41; cmd 0E; frames 3';
    expect(await blamed('s6a0093', script, /0D.*data.*0E/, dot('ddram'), ['sleep-access'])).toBe(
      'data 41: sleep-access',
    );
  });

  it('are those of a later reset, whatever other waiver would hide its fault', async () => {
    const script = 'cmd 11; cmd 0D; data 01; reset; cmd 29; cmd 0E; frames 3';
    const found = await blamed('s6a0093', script, /0D.*reset/, dot('ddram'), ['sleep-access']);
    expect(found).toBe('reset: reset-defaults, not waivable');
  });

  it('are those of a step that is too slow for the next', async () => {
    const script = 'cmd 07; data A6; cmd 0E; frames 3';
    expect(await blamed('s6a0074', script, /A6; cmd 0E/, dot('layout'))).toBe('data A6: status');
  });

  it('are those of a step that fails at one moment', async () => {
    const script = 'cmd 0E; cmd 29; data 41; cmd 19; frames 3';
    expect(await blamed('s6a0093', script, /^reset(; cmd ..)*; data/, dot('ddram'))).toMatch(/^data 41/);
  });

  it('are those of a read that the model has no use for', async () => {
    const script = 'data 69 6A; cmd 80; read 1; status; read 1';
    expect(await blamed('st7093', script, /status/, read)).toBe('status: read-pipeline');
  });

  it('take in a counter that a burst runs to its stop', async () => {
    const script = `cmd AB; cmd AF; data ${'9A '.repeat(132)}; cmd 03; data 77; frames 3`;
    expect(await blamed('s6b0728', script, /data 77/, dot('ddram'))).toBe('data 77: column-lock');
  });

  it.each([
    [/cmd 10.*read/, 'cmd 10: read-pipeline'],
    [/cmd 10/, 'cmd 10: ac-wrap'],
  ])('name the address counter only if a status read finds it wrong: %s', async (fails, expected) => {
    expect(await blamed('s6a0074', 'cmd 10; read 1', fails, read, ['ac-wrap'])).toBe(expected);
  });
});

describe('shrinking', () => {
  it('clears the fields that a failure does not need', async () => {
    const [stage, steps] = [stageOf('s6a0093'), stepsOf('cmd 17; frames 3')];
    const fails = async (other: readonly Step[]) => /^reset; cmd 1[2367]/.test(textOf(other));
    const shrunk = await shrink(steps, fails, () => false, await hintsFor(steps, stage));
    expect(textOf(shrunk.steps)).toBe('reset; cmd 12');
  });
});

it.each(CHIPS.filter(({ hostOnly }) => !hostOnly))('the blame table of the $name names only what it has', (chip) => {
  const { showing = [], address = [], pictureModes, accessModes, actions = {}, framing = {} } = chip.blame ?? {};
  const modes = { ...pictureModes, ...accessModes };
  const registers = chip.create({}).registers();
  const instructions = chip.instructions.flatMap(({ rows }) => rows);
  const namesOf = (items: readonly { name: string }[]) => items.map(({ name }) => name);
  expect(showing).not.toEqual([]);
  expect(namesOf(registers)).toEqual(expect.arrayContaining([...showing, ...address, ...Object.keys(modes)]));
  expect(['reset', ...namesOf(instructions)]).toEqual(expect.arrayContaining(Object.keys(actions)));
  expect(namesOf(chip.buses)).toEqual(expect.arrayContaining(Object.keys(framing)));
  const rules = [modes, actions, framing].flatMap((table) => Object.values(table)).filter(Boolean);
  expect(Object.keys(chip.rules)).toEqual(expect.arrayContaining(rules));
});
