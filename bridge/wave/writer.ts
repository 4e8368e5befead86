import type { Drive } from '../../models/bus/drive.js';
import type { Chip, Model, Transfer } from '../../models/chip.js';
import { DB, EXTERNAL_CLOCK, RESET_N } from '../../models/pins.js';
import type { Probe, Span } from '../check/probe.js';
import type { WaveHeader } from './header.js';
import { dbBits, dbState, expectedDb, voltsOf } from './levels.js';
import { PanelTraces } from './panel-traces.js';
import type { Signals } from './signals.js';
import { VcdFile, vcdText } from './vcd-file.js';

export interface WaveOptions {
  readonly path: string;
  readonly chip: Chip;
  readonly header: WaveHeader;
  readonly signals: Signals;
  /** When DB is known to go wrong. The checker itself says so only once the stretch is over. */
  readonly busWrongAt?: number;
}

type Change = { readonly time: number } & (
  | { readonly of: 'inputs' | 'actual' | 'expected' | 'fault'; readonly value: number }
  | { readonly of: 'instruction'; readonly value: string }
);

/**
 * Writes everything that the scoreboard sees as a VCD. COM and SEG are drawn from the start of the half period at whose
 * end they are sampled, so all else waits in a queue until that sample has come.
 */
export class WaveWriter implements Probe {
  readonly file: VcdFile;
  private readonly signals: Signals;
  private readonly panel: PanelTraces;
  /** In time order. */
  private queue: Change[] = [];
  private readonly dbTexts = new Map<number, string>();
  private model: Model | undefined;
  private supplyChanged = true;
  /** The time of the last thing that the scoreboard told of. */
  private now: number;
  private lastPins = 0;
  private lastExpected = -1;
  /** The input word as far as the file has come. */
  private pins: number | undefined;
  private busWrong = false;
  private panelWrong = false;
  private flagged: boolean | undefined;

  /** A window starts after `edges` clock edges, at the time in its header. */
  constructor(
    private readonly options: WaveOptions,
    private edges = 0,
  ) {
    const { path, chip, header, signals, busWrongAt } = options;
    this.signals = signals;
    this.file = new VcdFile(path, header, signals.all);
    this.panel = new PanelTraces(chip, signals, this.file);
    this.now = header.from ?? 0;
    this.file.at(this.now);
    this.file.bit(signals.clock, edges & 1);
    this.hold({ time: this.now, of: 'actual', value: 0 });
    this.hold({ time: this.now, of: 'instruction', value: '-' });
    if (busWrongAt !== undefined) this.hold({ time: busWrongAt, of: 'fault', value: 1 });
  }

  start(model: Model): void {
    this.model = model;
  }

  inputs(pins: number, time: number, drive: Drive): void {
    this.now = time;
    if ((pins ^ this.lastPins) & RESET_N) this.supplyChanged = true;
    this.lastPins = pins;
    this.hold({ time, of: 'inputs', value: pins });
    this.expect(drive);
  }

  bus(time: number, value: number, driven: number, unknown: number): void {
    this.now = time;
    this.hold({ time, of: 'actual', value: dbState(value, driven, unknown) });
  }

  transfer({ time, read, data, text }: Transfer): void {
    if (!read && !data) this.supplyChanged = true;
    this.hold({ time: Math.max(time, this.now), of: 'instruction', value: vcdText(text) });
  }

  busFault(time: number): void {
    const opened = this.model?.drive.required ? this.model.drive.fromTime : 0;
    this.hold({ time: opened < time ? Math.max(opened, this.now) : this.now, of: 'fault', value: 1 });
    this.hold({ time, of: 'fault', value: 0 });
  }

  span(span: Span): void {
    const { file, model } = this;
    const { clock, external } = this.signals;
    if (this.supplyChanged && model) this.panel.supply(voltsOf(model, this.options.header.board));
    this.supplyChanged = false;
    this.panel.write(span);
    this.panelWrong = !span.matched;
    this.flag();
    for (let { time, count } = span; count > 0; count--, time += span.step) {
      if (this.queue.length > 0) this.release(time);
      const level = ++this.edges & 1;
      file.at(time);
      file.bit(clock, level);
      if (external && (this.pins ?? 0) & EXTERNAL_CLOCK) file.bit(external.clock, level);
    }
    this.now = file.time;
    if (model?.drive.required) this.expect(model.drive);
  }

  finish(time: number): void {
    this.flag();
    this.release(time);
    this.file.at(time);
  }

  /** Queues what DB must do from now on, which may include data that is due only after tD. */
  private expect(drive: Drive): void {
    const { now } = this;
    const value = expectedDb(drive, drive.requiredAt(this.edges));
    if (value === this.lastExpected) return;
    this.lastExpected = value;
    if ((this.queue.at(-1)?.time ?? 0) > now)
      this.queue = this.queue.filter(({ of, time }) => of !== 'expected' || time <= now);
    if (drive.required && drive.fromTime > now) this.hold({ time: now, of: 'expected', value: expectedDb(drive, 0) });
    this.hold({ time: drive.required ? Math.max(drive.fromTime, now) : now, of: 'expected', value });
  }

  private hold(change: Change): void {
    const { queue } = this;
    let place = queue.length;
    for (; place > 0 && queue[place - 1].time > change.time; place--) queue[place] = queue[place - 1];
    queue[place] = change;
  }

  /** Writes the changes up to and at `time`. */
  private release(time: number): void {
    const { queue, file, signals } = this;
    let done = 0;
    for (; done < queue.length && queue[done].time <= time; done++) {
      const change = queue[done];
      file.at(change.time);
      if (change.of === 'instruction') file.set(signals.instruction, change.value);
      else if (change.of === 'inputs') this.writeInputs(change.value);
      else if (change.of !== 'fault') file.set(signals[change.of].db, this.dbText(change.value));
      else {
        this.busWrong = change.value === 1;
        this.flag();
      }
    }
    if (done > 0) this.queue = queue.slice(done);
  }

  private writeInputs(pins: number): void {
    const { file } = this;
    const { hostDb, external } = this.signals;
    const changed = this.pins === undefined ? -1 : this.pins ^ pins;
    this.pins = pins;
    for (const { signal, mask } of this.signals.pins) if (changed & mask) file.set(signal, pins & mask ? '1' : '0');
    if (changed & DB) file.set(hostDb, this.dbText(pins & DB));
    if (!external || !(changed & EXTERNAL_CLOCK)) return;
    const runs = pins & EXTERNAL_CLOCK ? 1 : 0;
    file.set(external.runs, `${runs}`);
    file.bit(external.clock, runs & this.edges);
  }

  private dbText(state: number): string {
    let text = this.dbTexts.get(state);
    if (text === undefined) {
      text = dbBits(state);
      this.dbTexts.set(state, text);
    }
    return text;
  }

  private flag(): void {
    const wrong = this.panelWrong || this.busWrong;
    if (wrong !== this.flagged) this.file.set(this.signals.mismatch, wrong ? '1' : '0');
    this.flagged = wrong;
  }
}
