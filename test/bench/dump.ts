/** Large VCDs of an S6A0093, written by the model. */
import { closeSync, openSync, writeSync } from 'node:fs';
import { findChip } from '../../bridge/base/names.js';
import { clockHalves } from '../../bridge/config/config.js';
import { NoDevice } from '../../bridge/link/device.js';
import { Session } from '../../bridge/link/session.js';
import type { Probe, Span } from '../../bridge/scoreboard/probe.js';
import { type Action, compile } from '../../bridge/stimulus/compile.js';
import { parseScript } from '../../bridge/stimulus/script.js';
import { range } from '../../models/format.js';
import { hostDriven } from '../../models/pins.js';

const chip = findChip('s6a0093');
const START = 'reset\ncmd 0E 27 80\ndata 20*64\ndata 00*64\ncmd 40\ndata 00*16\nwait 20ms\ncmd 29';
const REWRITE = 'cmd 80\ntext "Pressure 1013hPa"\ntext "Humidity 47 %   "\ncmd 80\ntext "Wind 12 km/h NNE"';

export const TRACES: Readonly<Record<string, { round: string; device: boolean; systemHalf?: number }>> = {
  // The chip's pins, with the text rewritten every four frames.
  pins: { round: `${REWRITE}\nframes 4`, device: true },
  // The same among other signals: a 1 MHz system clock and a counter.
  system: { round: `${REWRITE}\nframes 4`, device: true, systemHalf: 500_000 },
  // A host alone that never pauses, so that every byte of the file has to be checked.
  host: { round: `repeat 20\n${REWRITE}\nend`, device: false },
};

const idOf = (index: number): string => String.fromCharCode(0x25 + index);
const [DB, CLOCK, COM, SEG, SYSTEM, COUNTER] = range(6).map((index) => idOf(chip.inputs.length + index));

/** Writes the reference's pins as a simulator would. */
class Dump implements Probe {
  bytes = 0;
  private text = '';
  private time = -1;
  private pins = -1;
  private ticks = 0;
  private readonly shown = new Map<string, string>();
  private readonly file: number;

  constructor(
    path: string,
    private readonly device: boolean,
    private readonly systemHalf = Infinity,
  ) {
    this.file = openSync(path, 'w');
    const outputs = [
      `1 ${CLOCK} osc`,
      `78 ${COM} com [77:0]`,
      `240 ${SEG} seg [239:0]`,
      `1 ${SYSTEM} clk`,
      `16 ${COUNTER} count [15:0]`,
    ];
    const signals = [
      ...chip.inputs.map(({ name }, index) => `1 ${idOf(index)} ${name}`),
      `8 ${DB} db [7:0]`,
      ...(device ? outputs : []),
    ];
    this.text = `$timescale 1ps $end\n$scope module tb $end\n${signals.map((signal) => `$var wire ${signal} $end\n`).join('')}$upscope $end\n$enddefinitions $end\n`;
    if (device) this.put(0, `0${CLOCK}\n`);
  }

  inputs(pins: number, time: number): void {
    const changed = this.pins < 0 ? -1 : pins ^ this.pins;
    for (const [index, { mask }] of chip.inputs.entries())
      if (changed & mask) this.put(time, `${pins & mask ? 1 : 0}${idOf(index)}\n`);
    if (changed & 0xffff) this.put(time, `b${hostDriven(pins) ? (pins & 0xff).toString(2) : 'z'} ${DB}\n`);
    this.pins = pins;
  }

  span({ edge, count, time, step, expected }: Span): void {
    if (!this.device) return;
    for (const [id, first, pins] of [
      [COM, 0, chip.com.length],
      [SEG, chip.com.length, chip.seg.length],
    ] as const) {
      const value = range(pins)
        .map((pin) => (8 + expected.level(chip, first + pins - 1 - pin)).toString(2).slice(1))
        .join('');
      if (this.shown.get(id) !== value) this.put(this.time, `b${value} ${id}\n`);
      this.shown.set(id, value);
    }
    for (let index = 0; index < count; index++) this.put(time + index * step, `${(edge + index + 1) & 1}${CLOCK}\n`);
  }

  finish(): void {
    writeSync(this.file, this.text);
    closeSync(this.file);
  }

  private put(time: number, change: string): void {
    while ((this.ticks + 1) * this.systemHalf < time) {
      const counter = ++this.ticks & 1 ? `b${((this.ticks >> 1) & 0xffff).toString(2)} ${COUNTER}\n` : '';
      this.write(this.ticks * this.systemHalf, `${this.ticks & 1}${SYSTEM}\n${counter}`);
    }
    this.write(time, change);
  }

  private write(time: number, change: string): void {
    this.text += time > this.time ? `#${time}\n${change}` : change;
    this.time = time;
    if (this.text.length < 1 << 16) return;
    this.bytes += writeSync(this.file, this.text);
    this.text = '';
  }
}

const actionsOf = (script: string): Promise<Action[]> => compile(parseScript(script, 'bench.lcd').steps, chip);

export async function writeTrace(path: string, name: string, bytes: number): Promise<void> {
  const { round, device, systemHalf } = TRACES[name];
  const probe = new Dump(path, device, systemHalf);
  const session = new Session(new NoDevice(), {
    chip,
    hostBus: chip.buses[0],
    pins: {},
    halves: clockHalves(chip),
    probe,
  });
  await session.play(await actionsOf(START));
  const actions = await actionsOf(round);
  while (probe.bytes < bytes) await session.play(actions);
  await session.finish();
}
