import { describe, expect, it } from 'vitest';
import { findBus, findChip } from '../../bridge/base/names.js';
import { runModel } from '../../bridge/commands/scenario/session-setup.js';
import type { Scope } from '../../bridge/config/choose.js';
import { clockHalves } from '../../bridge/config/config.js';
import { generatedScenarios } from '../../bridge/stimulus/generated.js';
import { stepThatResets } from '../../bridge/stimulus/power-on.js';
import { rehearse } from '../../bridge/stimulus/rehearse.js';
import { type Scenario, scriptScenario } from '../../bridge/stimulus/scenarios.js';
import { formatStep, parseScript } from '../../bridge/stimulus/script.js';
import { hex, range } from '../../models/format.js';
import { Random } from '../../models/random.js';
import { allPairs } from '../../models/systematic/pairs.js';
import { onModel } from '../support/model.js';

function scopeFor(name: string, changes: Partial<Scope> = {}): Scope {
  const chip = findChip(name);
  return { chip, buses: chip.buses, fixed: {}, ...changes };
}

const stepsOf = (scenario: Scenario) => scenario.generated?.write().steps ?? [];
const named = (scope: Scope, pattern: RegExp) =>
  generatedScenarios(scope, false).filter(({ name }) => pattern.test(name));
const bytesSent = (scenarios: Scenario[], op: 'cmd' | 'data') =>
  new Set(scenarios.flatMap(stepsOf).flatMap((step) => (step.op === op ? step.bytes : [])));

/** The bytes of a list such as `00 02-03`. */
function byteRanges(text: string) {
  return text.split(' ').flatMap((word) => {
    const [first, last = first] = word.split('-').map((digits) => Number.parseInt(digits, 16));
    return range(last - first + 1).map((offset) => first + offset);
  });
}

/** The datasheets' opcodes. Icon addresses from 11h are reserved, and 00h is no instruction of the S6A0074. */
const OPCODES: Record<string, string> = {
  s6a0093: '00 02-03 08-2F 40-50 80-FF',
  st7093: '00 02-03 08-2F 40-50 80-FF',
  s6a0074: '01-FF',
  s6b0728: '00-2F 40-57 60-64 81 A0-A1 A4-A7 A9 AB AE-CF E0-E4 E8 EE',
};

describe.each(Object.keys(OPCODES))('the systematic set of the %s', (name) => {
  const scope = scopeFor(name);
  const { chip } = scope;

  it('sends every legal opcode in a plain run', () => {
    const steps = named(scope, /^(opcodes|operands|pairs|addresses|retention)/).flatMap(stepsOf);
    const sent = new Set(steps.flatMap((step) => (step.op === 'cmd' ? step.bytes : [])));
    expect(byteRanges(OPCODES[name]).filter((byte) => !sent.has(byte))).toEqual([]);
  });

  it('sends every data byte on every bus', () => {
    for (const bus of chip.buses) {
      const parts = named(scope, /^bytes/).filter((scenario) => scenario.bus === bus);
      expect([bus.name, bytesSent(parts, 'data').size]).toEqual([bus.name, 256]);
    }
  });

  it('is legal, and can be written as a script', async () => {
    for (const scenario of named(scope, /^(?!bursts|march).*-2$/)) {
      const steps = stepsOf(scenario);
      const { objections } = await rehearse(steps, { ...scenario, chip, halves: clockHalves(chip) });
      expect([scenario.id, objections]).toEqual([scenario.id, []]);
      const text = steps.map(formatStep).join('\n');
      expect(parseScript(text, 'part.lcd').steps.map(formatStep).join('\n')).toBe(text);
    }
  });

  it('gives the same steps when a part is named with its bus and straps', async () => {
    for (const scenario of named(scope, /^(opcodes|retention)-[2-5]$/)) {
      const alone = await scriptScenario(scenario.script, {
        ...scope,
        allBuses: scope.buses,
        buses: [scenario.bus],
        pins: scenario.pins,
      });
      expect([alone.id, stepsOf(alone)]).toEqual([scenario.id, stepsOf(scenario)]);
    }
  });

  it('holds the plain run within --thorough, under names that are unique', () => {
    const ids = generatedScenarios(scope, true).map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(ids).toEqual(expect.arrayContaining(generatedScenarios(scope, false).map(({ id }) => id)));
  });
});

describe('the set adapts to the clone', () => {
  it('gives a serial-only clone all but the March test by reads, and moves no fixed strap', () => {
    const all = scopeFor('s6a0093');
    const serial = { ...all, buses: [findBus(all.chip, 'serial')], fixed: { dirs: 1 } };
    const names = (scope: Scope) => named(scope, /./).map(({ name }) => name);
    expect(names(serial)).toEqual(names(all).filter((name) => !/^march-\d/.test(name)));
    const steps = named(serial, /^(pairs|bytes|march)/).flatMap(stepsOf);
    expect(steps.filter(({ op }) => op === 'read' || op === 'pin')).toEqual([]);
  });

  it('gives a clone with a system clock fewer parts, which still bring each of its buses to each state', () => {
    const all = scopeFor('s6a0093');
    const scope = { ...all, buses: all.buses.slice(0, 2), systemClock: true };
    const parts = named(scope, /^opcodes/).map(({ bus, generated }) => {
      const state = generated?.write().points.find((point) => point.startsWith('Line Shift with'));
      return `${bus.name} ${state}`;
    });
    expect([parts.length, new Set(parts).size]).toEqual([12, 12]);
  });

  it('resets a clone with no reset pin only at the start', () => {
    const scenarios = generatedScenarios(scopeFor('s6a0074', { resetBy: 'power' }), true);
    const sample = scenarios.filter(({ name }) => /^(random|resets|retention-1$)/.test(name));
    expect(sample.filter(({ actions }) => stepThatResets(actions)).map(({ id }) => id)).toEqual([]);
  });

  it('keeps out of a mode whose rule is waived', () => {
    const sent = bytesSent(named(scopeFor('s6a0093', { waive: ['double-height'] }), /^(opcodes|pairs)-1$/), 'cmd');
    expect([0x09, 0x0a, 0x0b, 0x19].map((byte) => sent.has(byte))).toEqual([false, false, false, true]);
  });
});

it('writes at each of the 256 clocks of an S6B0728 frame', async () => {
  const scope = scopeFor('s6b0728');
  const halves = clockHalves(scope.chip);
  const clocks = new Set<number>();
  await runModel(
    named(scope, /^phases-1$/)[0],
    { ...scope, halves },
    {
      transfer: ({ time, data, read }) => {
        if (data && !read) clocks.add(Math.floor(time / (2 * halves[0])) % 256);
      },
    },
  );
  expect(clocks.size).toBe(256);
});

it('sets N-line inversion, releases it, and sets the same value again', () => {
  const sent = named(scopeFor('s6b0728'), /^returns-1$/)
    .flatMap(stepsOf)
    .flatMap((step) => (step.op === 'cmd' ? step.bytes.map((byte) => hex(byte)) : []));
  expect(sent.join(' ')).toMatch(/(4[C-F] \w\w) (?:(?!4[C-F])\w\w )*E4 (?:(?!4[C-F])\w\w )*\1/);
});

describe('pauses', () => {
  const stepsOn = (chip: string, bus: string) =>
    named(scopeFor(chip), /^pauses/)
      .filter((scenario) => scenario.bus.name === bus)
      .flatMap(stepsOf);

  it('stop past a 12-bit count with a strobe active', () => {
    expect(stepsOn('st7093', '6800-4').map(formatStep).join('\n')).toMatch(/^pin e_rd 1\nwait 4200 clocks$/m);
  });

  it("never stop the S6A0074's serial clock inside a byte or after a start byte", () => {
    const lengths = stepsOn('s6a0074', 'serial').flatMap((step) => (step.op === 'bits' ? [step.bits.length] : []));
    expect(new Set(lengths)).toEqual(new Set([8 + 16, 16]));
  });
});

describe('wait until clock', () => {
  it('ends at that clock of the next period', async () => {
    const period = 2 * clockHalves(findChip('s6a0074'))[0];
    const { time } = await onModel('s6a0074', 'wait 450 clocks\nwait until clock 7 of 400');
    expect(Math.floor(time / period)).toBe(807);
  });

  it.each([
    ['wait until clock 400 of 400', /no clock 400 of 400/],
    ['wait until 7', /names no clock/],
  ])('refuses %s', (script, message) => expect(onModel('s6a0074', script)).rejects.toThrow(message));
});

it('allPairs brings any two choices together, in few rows', () => {
  const sizes = [4, 2, 3, 2, 2, 4, 1];
  const rows = allPairs(sizes, new Random(1, 0));
  for (const b of range(sizes.length)) {
    for (const a of range(b)) expect(new Set(rows.map((row) => `${row[a]} ${row[b]}`)).size).toBe(sizes[a] * sizes[b]);
  }
  expect(rows.length).toBeLessThan(24);
});
