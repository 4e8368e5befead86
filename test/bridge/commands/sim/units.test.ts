import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeBenchMessage } from '../../../../bridge/link/bench-protocol.js';
import { RecordReader } from '../../../../bridge/monitor/live/records.js';
import { Tape } from '../../../../bridge/monitor/live/tape.js';
import { ghdlBench } from '../../../../bridge/sim/ghdl/bench.js';
import { withRealDelays } from '../../../../bridge/sim/verilator/long-delays.js';
import { attachModules } from '../../../../bridge/tools/attach-modules.js';
import { ROOT } from '../../../support/cli.js';

it('has the modules of hdl/attach up to date', () => {
  const folder = join(ROOT, 'hdl', 'attach');
  const generated = readdirSync(folder).filter((name) => !['comseg.vhd', 'comseg_pins.v'].includes(name));
  expect(new Map(generated.map((name) => [name, readFileSync(join(folder, name), 'utf8')]))).toEqual(attachModules());
});

describe("the delays of a bench on Verilator's early versions", () => {
  const real = (delay: string) => `(${delay} + $itor($c32("0")))`;

  it.each([
    ['initial #15_000_000 a = 1;', '15_000_000'],
    ['a = 1; #20ms;', '20ms'],
    ['always #18.5 c = !c;', '18.5'],
    ['begin # (2 * (T + 1)) end', '(2 * (T + 1))'],
    ['a <= #`WAIT b;', '`WAIT'],
    ['@(posedge c) #(fast ? 1 : 2);', '(fast ? 1 : 2)'],
  ])('changes %s', (text, delay) => expect(withRealDelays(text)).toBe(text.replace(delay, () => real(delay))));

  it.each([
    'module m #(parameter A = 1) ();',
    'module m import p::*; #(parameter A = 1) ();',
    'fifo #(8) u (); fifo #8 v (); fifo /* wide */ #(.W(8)) w ();',
    '$display("#5"); // #6',
    "initial #64'd5 a ##1 b;",
    'begin #(1:2:3); end',
  ])('leaves %s', (text) => expect(withRealDelays(text)).toBe(text));
});

describe('a failed assertion in VHDL', () => {
  const kindOf = (severity: string, text: string) =>
    ghdlBench.read(`tb.vhd:9:5:@2ms:(assertion ${severity}): ${text}`).kind;

  it.each(['NONE. End of simulation.', 'Simulation finished (not a failure)', 'Test done', 'All tests passed!'])(
    'ends the bench if it says %s',
    (text) => expect(kindOf('failure', text)).toBe('end'),
  );

  it.each(['Assertion violation', 'not done', 'timeout waiting for done', 'Test finished with 3 errors', 'test', ''])(
    'fails the bench if it says %s',
    (text) => expect(kindOf('failure', text)).toBe('failure'),
  );

  it('fails the bench whatever it says, with a severity that does not stop it', () => {
    expect(kindOf('error', 'done')).toBe('failure');
  });
});

describe('the records of an instance', () => {
  const db = { path: 'db', scope: '', name: 'db', width: 8, id: 'db', logic: true, at: 0 };
  function record(time: number, value: number) {
    const bytes = Buffer.alloc(16);
    bytes.writeDoubleLE(time);
    bytes.writeInt32LE(value, 8);
    return bytes;
  }

  it('come back whole from a tape that has gone to disk', async () => {
    const tape = new Tape([db], 0);
    for (let time = 0; time < 150_000; time++) tape.add(record(time, time & 0xff));
    let [value, agreeing] = [0, 0];
    await tape.stream([db], {
      change(_, bits) {
        value = bits.reduceRight((all, bit) => 2 * all + bit, 0);
      },
      step(time) {
        if (value === (time & 0xff)) agreeing++;
      },
    });
    tape.close();
    expect(agreeing).toBe(150_000);
  });

  it('are refused when cut short or out of order, as is a message of no known form', () => {
    const reader = () => new RecordReader(0, [], { change() {}, step() {} });
    expect(() => reader().play(record(1, 0).subarray(0, 12))).toThrow('half a record');
    expect(() => reader().play(Buffer.concat([record(2, 0), record(1, 0)]))).toThrow('out of order');
    expect(() => decodeBenchMessage(Buffer.from([0xc1]))).toThrow('not valid msgpack');
  });
});
