/** Benches that play one of comseg's scenarios by themselves, as a user's own stimulus would. */
import { dirname, resolve } from 'node:path';
import { type Config, readConfig } from '../../../../bridge/config/config.js';
import { findSimulator, wireDesign } from '../../../../bridge/sim/design.js';
import { connections, harnessModule } from '../../../../bridge/sim/harness.js';
import { Host } from '../../../../bridge/stimulus/host.js';
import { type Scenario, scriptScenario } from '../../../../bridge/stimulus/scenarios.js';
import { EVENT_BYTES } from '../../../../bridge/stimulus/timeline.js';
import { EXTERNAL_CLOCK, SECOND_RATE } from '../../../../models/pins.js';

const pin = (mask: number) => `pins[${31 - Math.clz32(mask)}]`;
const hostDb = (net: string) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((bit) => `assign ${net}[${bit}] = pins[${8 + bit}] ? pins[${bit}] : 1'bz;`);
const inputPorts = ({ chip }: Pick<Config, 'chip'>) => chip.inputs.map(({ name, mask }) => `.${name}(${pin(mask)})`);

function stimulus({ chip, halves }: Pick<Config, 'chip' | 'halves'>, { bus, pins, actions }: Scenario) {
  const host = new Host({ chip, bus, pins, halves, referenceFrames: false });
  const work = host.play(actions);
  const lines = ['reg [31:0] pins;', 'initial begin'];
  let time = 0;
  for (let done = false; !done; ) {
    done = work.next(0).done === true;
    const events = Buffer.from(host.line.take()?.events ?? []);
    for (let at = 0; at < events.length; at += EVENT_BYTES) {
      lines.push(`#(64'd${events.readDoubleLE(at) - time}) pins = ${events.readUInt32LE(at + 8)};`);
      time = events.readDoubleLE(at);
    }
  }
  return [...lines, `#(64'd${host.line.now - time}) $finish;`, 'end'];
}

function scenarioOn({ chip, pins }: Pick<Config, 'chip' | 'pins'>, busName: string, script: string) {
  return scriptScenario(script, { chip, buses: chip.buses.filter(({ name }) => name === busName), fixed: pins, pins });
}

/** The model as the chip, under a script. */
export async function chipBench(config: Pick<Config, 'chip' | 'pins' | 'halves'>, bus: string, script: string) {
  return harnessModule('tb', [
    ...stimulus(config, await scenarioOn(config, bus, script)),
    'wire [7:0] db;',
    ...hostDb('db'),
    `comseg_${config.chip.name} lcd (${inputPorts(config).join(', ')}, .db(db));`,
  ]);
}

/**
 * A config's clone beside a monitor, under a script. Each edge of the clock is up to a tenth of a period off its
 * place. Returns the bench, and the other words and the folder for `comseg sim`.
 */
export async function monitorBench(file: string, bus: string, script: string) {
  const { config, wiring } = await wireDesign(readConfig(file), findSimulator('icarus'));
  const { chip, halves, coding, rtl } = config;
  const external = wiring.singleClock ? 'clock' : `clock & ${pin(EXTERNAL_CLOCK)}`;
  const ports = [
    `.${chip.oscillator}(clock)`,
    ...(chip.externalClock ? [`.${chip.externalClock}(${external})`] : []),
    ...inputPorts(config),
    `.db(db), .com(com), .seg(seg)${wiring.m ? ', .m(m)' : ''}`,
  ];
  const text = harnessModule('tb', [
    ...stimulus(config, await scenarioOn(config, bus, script)),
    'reg clock = 0;',
    'reg [63:0] half, off = 0, was;',
    'always begin',
    `  half = ${pin(SECOND_RATE)} === 1'b1 ? ${halves[1]} : ${halves[0]};`,
    '  was = off;',
    '  off = {$random} % (half / 50) * 10;',
    '  #(half + off - was) clock = !clock;',
    'end',
    ...Object.values(config.clocks).map(
      (half, n) => `reg clock${n} = 0; initial #2 forever #${half} clock${n} = !clock${n};`,
    ),
    `wire [7:0] db_in = pins[7:0] & pins[15:8]${chip.pullUps ? ' | ~pins[15:8]' : ''};`,
    ...connections(config, wiring, { clock: 'clock', otherClock: (n) => `clock${n}`, pin, hostDb, splitDb: 'db_in' }),
    ...(wiring.db.inout ? [] : hostDb('db')),
    `comseg_${chip.name}_monitor #(.CONFIG("${resolve(file)}"), .BITS(${coding.bits})) watch (${ports.join(', ')});`,
  ]);
  const words = [...rtl.sources, '--top', 'tb', ...rtl.includes.flatMap((folder) => ['--include', folder])];
  return { text, words, cwd: dirname(file) };
}
