import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import * as api from '../../../bridge/index.js';
import { formatStep } from '../../../bridge/stimulus/script.js';
import type { Step } from '../../../models/steps.js';
import { folderWith, SIMULATORS } from '../../support/cli.js';
import { HELLO, referenceInstance, wrapperConfig } from '../../support/wrapper.js';

const { MismatchError, openDut, openModel, steps } = api;
const { reset, cmd, data, text, read, status, frames, include } = steps;

/** This worker's child processes. */
const children = () =>
  readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8').split(' ').filter(Boolean);

it('exports only what the manual lists', () => {
  expect(Object.keys(api).sort()).toEqual(['MismatchError', 'openDut', 'openModel', 'steps']);
});

it('makes the steps that a script would', () => {
  const { bits, wait, pin, clock, host, deselected, cut, repeat, script, image } = steps;
  const made = [
    ...[
      reset(),
      cmd(1, [2, 3]),
      data(new Uint8Array([255])),
      text('a"'),
      read(),
      status(),
      bits('1 0'),
      image('/a.png'),
    ],
    ...[wait('2 ms'), wait('3 clocks'), frames(1.5), pin('DIRS', 1), clock('external'), host('busy', 'poll')],
    ...[deselected(data(4)), cut(5, read(2)), repeat(6, reset()), script('cmd 07')],
  ];
  expect((made as unknown as Step[]).map(formatStep)).toEqual([
    ...['reset', 'cmd 01 02 03', 'data FF', 'text "a\\""', 'read 1', 'status', 'bits 10', 'image "/a.png"'],
    ...['wait 2ms', 'wait 3 clocks', 'frames 1.5', 'pin dirs 1', 'clock external', 'host busy poll'],
    ...['deselected data 04', 'cut 5 read 2', 'repeat 6\n  reset\nend', 'repeat 1\n  cmd 07\nend'],
  ]);
  expect(() => wait('soon')).toThrow(/not a time/);
  expect(() => repeat(1.5)).toThrow(/not a count/);
});

it.each(SIMULATORS)('drives a clone step by step on %s, and leaves no process', async (sim) => {
  const before = children();
  const lcd = await openDut({ chip: 's6a0093', sim: sim as 'icarus', bus: '6800-4', pins: { dirs: 1 } });
  expect(children()).toHaveLength(before.length + 1);
  await lcd.run(include(HELLO));
  expect(lcd.text[0]).toBe('Hello, S6A0093! ');
  // With DIRS high the first cell is on the last SEG pins.
  expect(lcd.glass[3].slice(-5)).toBe('#####');
  // Calls that are not awaited still run in order.
  const [, answered] = await Promise.all([lcd.run(cmd(0x80)), lcd.run(read(3))]);
  expect(answered.data.slice(1)).toEqual([0x48, 0x65]);
  await lcd.close();
  await lcd.close();
  expect([lcd.mismatches, children()]).toEqual([[], before]);
  await expect(lcd.run(reset())).rejects.toThrow(/closed/);
});

it('runs the model alone, and keeps polls apart from data', async () => {
  const lcd = await openModel({ chip: 'ks0074' });
  await lcd.run(reset(), steps.host('busy', 'poll'), cmd(0x38, 0x0c), text('Hi'), frames(3));
  expect(lcd.text[0].trimEnd()).toBe('Hi');
  const answered = await lcd.run(cmd(0x80), read(2), steps.wait('1ms'), status());
  expect(answered.data).toEqual([0x48, 0x69]);
  // BF is 0, and AC has moved on by two.
  expect(answered.status.at(-1)).toBe(0x02);
  await lcd.close();
});

it('refuses bad options and steps, and goes on after a bad step', async () => {
  await expect(openDut({ chip: 's6a0093', bus: 'seriel' })).rejects.toThrow(/Did you mean "serial"/);
  await expect(openDut({ chip: 's6a0093', timeout: 0 })).rejects.toThrow(/timeout takes a whole number/);
  const lcd = await openModel({ chip: 's6a0093' });
  await expect(lcd.run(cmd(256))).rejects.toThrow(/256 is not a byte/);
  await expect(lcd.run(reset as never)).rejects.toThrow(/run takes steps/);
  expect((await lcd.run(cmd(0x80), data(0x41), cmd(0x80), read(2))).data[1]).toBe(0x41);
});

describe('a broken clone', () => {
  const config = join(
    folderWith({
      'comseg.yaml': wrapperConfig('buses: 6800-8'),
      'wrapper.v': `module wrapper (input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db, output [77:0] com, output [239:0] seg);
        wire [239:0] s; ${referenceInstance({ seg_o: 's' })}
        \`ifdef QUITS initial #1_000_000 $finish; assign seg = s; \`else assign seg = {s[239:3], s[5:3]}; \`endif
      endmodule`,
    }),
    'comseg.yaml',
  );

  it('rejects the call in which a pin differs, with the report', async () => {
    const lcd = await openDut({ config });
    onTestFinished(() => lcd.close());
    const error = await lcd.run(include(HELLO)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MismatchError);
    expect(error.message).toMatch(/^FAIL +wrapper on 6800-8.*\n +SEG1/);
    expect(error.mismatches[0].pin).toBe('SEG1');
    expect(lcd.mismatches).toEqual(error.mismatches);
    await expect(lcd.run(frames(1))).rejects.toThrow(MismatchError);
  });

  it('does not close quietly after steps that proved nothing', async () => {
    const lcd = await openDut({ config });
    await lcd.run(reset());
    await expect(lcd.close()).rejects.toThrow(/nothing was compared/);
  });

  it('rejects when the simulator ends early', async () => {
    const before = children();
    const lcd = await openDut({ config, defines: { QUITS: 1 } });
    await expect(lcd.run(include(HELLO))).rejects.toThrow(/\$finish/);
    expect(children()).toEqual(before);
  });
});
