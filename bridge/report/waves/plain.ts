/** A second form of the waves, for sigrok and PulseView, which read only one-bit signals and keep every sample. */
import { range } from '../../../models/format.js';
import { OutputFile } from '../../base/output.js';
import { openRawVcd } from '../../formats/trace/vcd.js';
import { codeOf, TOP_SCOPE } from '../../formats/vcd-writer.js';
import type { Signal, Signals } from './signals.js';

export const PLAIN_START = '$comment Written by comseg, with one-bit signals only $end';
/** sigrok makes a sample of each unit of time, so at 1 ps a frame would take hours to open. */
const UNIT_PS = 10_000;

/** One bit of a signal. */
interface Channel {
  readonly name: string;
  readonly code: string;
  level: string;
}

/** sigrok ignores scopes, so all but the chip's inputs have theirs in their names. Bit 0 comes first. */
function channelNames({ scope, name, width }: Signal): string[] {
  const whole = scope === 'inputs' || scope === 'decoded' ? name : `${scope.replace(/_pins$/, '')}_${name}`;
  return width === 1 ? [whole] : range(width).map((bit) => `${whole}_${bit}`);
}

/** Every pin on its own would be hundreds of channels, so only those of the failing cell are kept. */
function chosen({ all, cell }: Signals): Signal[] {
  const isNarrow = ({ type, width, scope }: Signal): boolean =>
    type === 'wire' && width <= 8 && !scope.endsWith('_pins');
  return [...all.filter(isNarrow), ...cell];
}

/** Writes the plain form of a VCD of comseg's. It has only 0 and 1, so X and Z become 0. */
export async function writePlainVcd(vcd: string, path: string, signals: Signals): Promise<void> {
  const source = await openRawVcd(vcd);
  if (!source) return;
  const channels = new Map<string, Channel[]>();
  let count = 0;
  for (const signal of chosen(signals)) {
    const bits = channelNames(signal).map((name) => ({ name, code: codeOf(count++), level: '' }));
    channels.set(signal.id, bits);
  }
  const file = new OutputFile(path);
  try {
    const declared = [...channels.values()].flat().map(({ name, code }) => `$var wire 1 ${code} ${name} $end\n`);
    file.write(`${PLAIN_START}\n$timescale 10 ns $end\n$scope module ${TOP_SCOPE} $end\n${declared.join('')}`);
    file.write('$upscope $end\n$enddefinitions $end\n');
    let written = -1;
    for await (const { stamp, changes } of source.steps) {
      const time = Math.floor(stamp / UNIT_PS);
      if (time > written) file.write(`#${time}\n`);
      written = time;
      for (const { value, id } of changes) file.write(bitChanges(channels.get(id) ?? [], value));
    }
    file.commit();
  } finally {
    file.discard();
  }
}

/** `value` is as a VCD has it: `1`, or `b101 ` with perhaps fewer digits than bits. */
function bitChanges(channels: readonly Channel[], value: string): string {
  const digits = value.trimEnd();
  let lines = '';
  for (const [bit, channel] of channels.entries()) {
    const level = digits.at(-1 - bit) === '1' ? '1' : '0';
    if (level !== channel.level) lines += `${level}${channel.code}\n`;
    channel.level = level;
  }
  return lines;
}
