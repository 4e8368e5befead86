import { join } from 'node:path';
import { type CheckFlags, traceOptions } from '../../../../bridge/cli/check.js';
import { Terminal } from '../../../../bridge/cli/terminal.js';
import { check } from '../../../../bridge/commands/check/check.js';
import { folderWith } from '../../../support/cli.js';

type Value = number | string;

/** A VCD in nanoseconds, written a step at a time. Signals are declared as `tb.dut.db[7:0]`, `db[3]` or `e`. */
export class Vcd {
  now = 0;
  private body = '#0\n';

  constructor(
    private readonly signals: readonly string[],
    private readonly preamble = '',
  ) {}

  /** Changes every signal with each of these names, whatever its scope, and then lets time pass. */
  set(values: Record<string, Value>, wait = 0): this {
    for (const [index, signal] of this.signals.entries()) {
      const path = signal.replace(/\[\d+:\d+\]$/, '');
      const value = values[path] ?? values[path.split('.').at(-1) ?? ''];
      if (value !== undefined) this.body += `b${value.toString(2)} s${index}\n`;
    }
    return this.wait(wait);
  }

  wait(nanoseconds: number): this {
    this.now += nanoseconds;
    return nanoseconds > 0 ? this.raw(`#${this.now}`) : this;
  }

  raw(line: string): this {
    this.body += `${line}\n`;
    return this;
  }

  toString(): string {
    const declarations = this.signals.map((signal, index) => {
      const scopes = signal.split('.');
      const name = scopes.pop() ?? '';
      const [, left = 0, right = 0] = /\[(\d+):(\d+)\]$/.exec(name) ?? [];
      const declared = `$var wire ${Math.abs(Number(left) - Number(right)) + 1} s${index} ${name} $end\n`;
      return (
        scopes.map((scope) => `$scope module ${scope} $end\n`).join('') +
        declared +
        '$upscope $end\n'.repeat(scopes.length)
      );
    });
    return `${this.preamble}$timescale 1ns $end\n${declarations.join('')}$enddefinitions $end\n${this.body}`;
  }
}

/** What sigrok-cli writes at the top of a VCD. */
export const sampledAt = (rate: string): string =>
  `$version libsigrok 0.5.2 $end\n$comment Acquisition with 8/8 channels at ${rate} $end\n`;

export const SLOW = { setup: 1000, high: 1000, hold: 1000, gap: 60_000 };

/** One 6800 write on signals named `rs`, `e` and `db`, or as `rename` has them. */
export function write(
  vcd: Vcd,
  rs: number,
  db: Value,
  { setup, high, hold, gap } = SLOW,
  rename = (values: Record<string, Value>) => values,
): Vcd {
  vcd
    .set(rename({ rs, db }), setup)
    .set(rename({ e: 1 }), high)
    .set(rename({ e: 0 }), hold);
  return vcd.set(rename({ rs: 1 - rs, db: 0 }), gap);
}

/** Turns an S6A0074's display on, and writes `Hi`. */
export function hi(vcd: Vcd, rename = (values: Record<string, Value>) => values): Vcd {
  vcd.set(rename({ e: 0, rw: 0, rs: 0, db: 0 }), 1000);
  for (const [rs, byte] of [
    [0, 0x0c],
    [1, 0x48],
    [1, 0x69],
  ])
    write(vcd, rs, byte, SLOW, rename);
  return vcd;
}

class Captured extends Terminal {
  text = '';
  object: object = {};

  override say(text: string): void {
    this.text += `${text}\n`;
  }

  override result(make: () => object): void {
    this.object = make();
  }
}

/** Checks a file as the command does, and gives its status, its JSON and what it says. */
export async function checkFile(file: string, flags: Partial<CheckFlags>) {
  const output = new Captured(false);
  const status = await check(output, file, traceOptions({ out: folderWith(), ...flags }));
  const json = JSON.parse(JSON.stringify(output.object));
  const each = (list: string, key: string): string[] =>
    (json[list] ?? []).map((item: Record<string, string>) => item[key]);
  return {
    status,
    json,
    said: output.text,
    bytes: each('transfers', 'byte').join(' '),
    warned: each('warnings', 'rule'),
    failed: each('mismatches', 'rule'),
  };
}

export function checkVcd(vcd: Vcd | string, flags: Partial<CheckFlags> = {}) {
  return checkFile(join(folderWith({ 't.vcd': `${vcd}` }), 't.vcd'), { chip: 's6a0074', ...flags });
}
