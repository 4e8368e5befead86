import type { Chip } from '../../../models/chip.js';
import { RESET_N } from '../../../models/pins.js';
import { InputError, quoted } from '../../base/errors.js';
import { plural } from '../../base/units.js';
import type { TraceEnd } from '../../formats/trace/trace.js';
import { type Answer, EXTERNAL_BIT, type ModuleSettings, OSCILLATOR_BIT } from '../../link/bench-protocol.js';
import { answerOf } from '../../monitor/live/answers.js';
import { busUsed, liveHookup } from '../../monitor/live/hookup.js';
import { type PinHistory, RecordReader, signalsOf } from '../../monitor/live/records.js';
import { Tape } from '../../monitor/live/tape.js';
import type { Player } from '../../monitor/player.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import { checkTrace, type TraceResult, type TraceSettings } from '../check/check-trace.js';
import { type LiveSettings, liveSettings } from './module-settings.js';

export interface InstanceOptions {
  readonly strict?: boolean;
  readonly mostTransfers: number;
}

/** An instance's result, and what it takes to go through its pins again. */
export interface Checked {
  readonly name: string;
  readonly result: TraceResult;
  readonly tape: Tape;
  readonly settings: TraceSettings;
}

/** `checkTrace`, held open in its first pass. */
interface Pass {
  readonly player: Player;
  readonly reader: RecordReader;
  /** The pins as the first time step left them. */
  readonly first: PinHistory;
  readonly settings: TraceSettings;
  finish(): Promise<TraceResult>;
}

const OSCILLATOR = 1 << OSCILLATOR_BIT;
const EXTERNAL = 1 << EXTERNAL_BIT;
const MOST_FAILED_TEXTS = 20;
const DEAF = { change: () => undefined, step: () => undefined };

/** One module of hdl/attach in a running bench. Its pins go through `checkTrace` as they come, as if from a file. */
export class Instance {
  readonly settings: LiveSettings;
  private readonly tape: Tape;
  private pass: Pass | undefined;
  private readonly failedTexts: Mismatch[] = [];

  constructor(
    private readonly module: ModuleSettings,
    private readonly options: InstanceOptions,
  ) {
    this.settings = liveSettings(module);
    this.tape = new Tape(signalsOf(this.chip, module), module.panelBits);
  }

  get chip(): Chip {
    return this.settings.chip;
  }

  async take(records: Uint8Array): Promise<void> {
    if (records.length === 0) return;
    this.pass ??= await this.start(records);
    this.tape.add(records);
    this.pass.reader.play(records);
  }

  /** What the chip puts on DB in the read that its pins have begun. */
  answer(): Answer {
    return answerOf((this.pass as Pass).player.scoreboard.model);
  }

  /** A line of the glass, from 1, less its trailing spaces. */
  line(time: number, number: number): string {
    if (!this.chip.charset) throw new InputError(`${this.module.name}: the ${this.chip.name} shows dots, not text`);
    if (!this.pass) return '';
    const lines = this.pass.player.scoreboard.outcome(time).text ?? [];
    if (number >= 1 && number <= lines.length) return lines[number - 1].replace(/ +$/, '');
    throw new InputError(
      `${this.module.name}: the bench asked for line ${number}, but the glass has ${plural(lines.length, 'line')}, counted from 1`,
    );
  }

  expect(time: number, number: number, text: string): void {
    const [expected, actual] = [text.replace(/ +$/, ''), this.line(time, number)];
    if (expected === actual || this.failedTexts.length >= MOST_FAILED_TEXTS) return;
    const message = `line ${number} shows ${quoted(actual)}, but the bench requires ${quoted(expected)}`;
    this.failedTexts.push({ time, rule: 'text', pin: `line ${number}`, expected, actual, message });
  }

  async finish(time: number): Promise<Checked> {
    const { tape, module, chip } = this;
    const pass = this.pass ?? (await this.start(new Uint8Array()));
    const { reader } = pass;
    tape.until = Math.max(time, reader.time);
    let { settings } = pass;
    let result = await pass.finish();
    const tied = this.tiedOff(reader) & pass.first.connected;
    if (tied !== 0) {
      settings = this.settingsFor({ ...pass.first, connected: pass.first.connected & ~tied });
      result = await checkTrace(tape, module.name, settings);
    }
    const [scenario] = result.scenarios;
    const mismatches = [...scenario.mismatches, ...this.failedTexts];
    const verdict = mismatches.length > 0 ? 'fail' : scenario.verdict;
    const bus = result.transferCount > 0 ? busUsed(chip, reader).name : scenario.bus;
    const names = { id: module.name, name: module.name, bus };
    const scenarios = [{ ...scenario, ...names, mismatches, verdict }];
    return { name: module.name, result: { ...result, subject: module.name, scenarios }, tape, settings };
  }

  /**
   * The pins of a monitor that turn out to stand for none of the clone's: an oscillator that never runs beside a `ck`
   * that does, and a reset that is never low on a chip that resets itself.
   */
  private tiedOff({ moved, levels }: PinHistory): number {
    if (!this.settings.coding) return 0;
    const oscillator = moved & EXTERNAL ? OSCILLATOR : 0;
    const reset = this.chip.resetsItself ? levels & RESET_N : 0;
    return (oscillator | reset) & ~moved;
  }

  private settingsFor(history: PinHistory): TraceSettings {
    const { chip, coding } = this.settings;
    const hookup = liveHookup(chip, this.tape.signals, history, coding);
    const powerOn = !coding || (chip.resetsItself === true && !(history.connected & RESET_N));
    return { ...this.settings, ...this.options, hookup, powerOn, modelAnswers: !coding };
  }

  /** The first time step shows which pins are connected, and how the straps are set. */
  private start(records: Uint8Array): Promise<Pass> {
    const { tape, module } = this;
    const first = new RecordReader(module.panelBits, [], DEAF);
    first.play(records, 1);
    const settings = this.settingsFor(first);
    return new Promise((started, failed) => {
      const feed = (player: Player): Promise<TraceEnd> =>
        new Promise((ended) => {
          const reader = new RecordReader(module.panelBits, player.levels.signals, player);
          const finish = (): Promise<TraceResult> => {
            ended(tape.end);
            return result;
          };
          started({ player, reader, first, settings, finish });
        });
      const result = checkTrace(tape, module.name, settings, feed);
      result.catch(failed);
    });
  }
}
