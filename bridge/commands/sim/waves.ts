/** The waveforms of an instance, written from its tape once the bench has ended. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { OutputFile } from '../../base/output.js';
import { streamUntil } from '../../formats/trace/trace.js';
import type { Tape } from '../../monitor/live/tape.js';
import { Player } from '../../monitor/player.js';
import { removeWaves } from '../../report/waves/folder.js';
import { extentAround, Recording } from '../../report/waves/recording.js';
import { playerOptions } from '../check/check-trace.js';
import type { Checked } from './instance.js';

export type WavesChoice = 'all' | 'failure' | 'off';

const PINS_FILE = 'pins.vcd';
const LEVELS = '01xz';

/** A monitor gets the waves of `run`: the model's pins beside the clone's, and a view for GTKWave. */
async function panelWaves(
  { result, tape, settings }: Checked,
  folder: string,
  whole: boolean,
): Promise<Record<string, string>> {
  const { hookup } = settings;
  const [outcome] = result.scenarios;
  const options = playerOptions(tape, settings);
  const session = {
    ...options,
    ...{ hostBus: hookup.bus, pins: hookup.straps, singleClock: hookup.singleClock },
    panel: { showsM: hookup.showsM },
  };
  const mismatches = outcome.tally.differing > 0 ? outcome.mismatches.slice(0, 1) : [];
  const extent = whole ? undefined : extentAround(session, outcome.mismatches[0]?.time ?? outcome.time);
  const recording = new Recording(folder, session, { mismatch: mismatches[0], extent });
  try {
    const player = new Player(options, recording.probe);
    player.finish(await streamUntil(tape, player.levels.signals, player, (time) => time > (extent?.until ?? Infinity)));
    await recording.save({ outcome: { ...outcome, mismatches } });
    return recording.files;
  } finally {
    recording.discard();
  }
}

/** The model as the chip has only the host's pins to show. */
async function pinWaves(tape: Tape, folder: string): Promise<Record<string, string>> {
  const file = new OutputFile(join(folder, PINS_FILE));
  const idOf = (slot: number): string => String.fromCharCode(97 + slot);
  const declared = tape.signals.map(({ name, width }, slot) => `$var wire ${width} ${idOf(slot)} ${name} $end\n`);
  file.write(`$timescale 1ps $end\n$scope module lcd $end\n${declared.join('')}$upscope $end\n$enddefinitions $end\n`);
  let changes = '';
  const { timePs } = await tape.stream(tape.signals, {
    change(slot, bits) {
      const text = bits.reduce((left, bit) => LEVELS[bit] + left, '');
      changes += bits.length > 1 ? `b${text} ${idOf(slot)}\n` : `${text}${idOf(slot)}\n`;
    },
    step(time) {
      file.write(`#${time}\n${changes}`);
      changes = '';
    },
  });
  file.write(`#${timePs}\n`);
  file.commit();
  return { vcd: file.path };
}

/** Returns the files written, by kind. */
export function writeWaves(checked: Checked, out: string, choice: WavesChoice): Promise<Record<string, string>> {
  const folder = join(out, checked.name.replace(/[^\w.-]/g, '_'));
  removeWaves(folder);
  rmSync(join(folder, PINS_FILE), { force: true });
  const failed = checked.result.scenarios[0].verdict !== 'pass';
  if (choice === 'off' || (choice === 'failure' && !failed)) return Promise.resolve({});
  return checked.settings.hookup.panel ? panelWaves(checked, folder, choice === 'all') : pinWaves(checked.tape, folder);
}
