import type { Drive } from '../../../models/bus/drive.js';
import type { Chip, DecodedTransfer, Model } from '../../../models/chip.js';
import { DB, EXTERNAL_CLOCK, RESET_N } from '../../../models/pins.js';
import type { Step } from '../../../models/steps.js';
import type { WaveHeader } from '../../formats/run-header.js';
import { VcdFile, vcdText } from '../../formats/vcd-writer.js';
import type { Probe, Span } from '../../scoreboard/probe.js';
import { BusChanges } from './changes.js';
import { dbBits, voltsOf } from './levels.js';
import { ModelTraces } from './model-traces.js';
import { PanelTraces } from './panel-traces.js';
import type { Signals } from './signals.js';

export interface WaveOptions {
  readonly path: string;
  readonly chip: Chip;
  readonly header: WaveHeader;
  readonly signals: Signals;
  /** When DB is known to go wrong. The checker itself says so only once the stretch is over. */
  readonly busWrongAt?: number;
}

/**
 * Writes everything that the scoreboard sees as a VCD. COM and SEG are drawn from the start of the half period at whose
 * end they are sampled, so the bus's changes are held back until that sample has come.
 */
export class WaveWriter implements Probe {
  readonly file: VcdFile;
  private readonly signals: Signals;
  private readonly panel: PanelTraces;
  private readonly held: BusChanges;
  private readonly dbTexts = new Map<number, string>();
  private model: Model | undefined;
  private modelTraces: ModelTraces | undefined;
  private supplyChanged = true;
  /** A transfer or a reset may have changed the registers. */
  private registersChanged = true;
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
    this.held = new BusChanges(header.from, edges);
    this.file.at(header.from ?? 0);
    this.file.bit(signals.clock, edges & 1);
    if (busWrongAt !== undefined) this.held.add({ time: busWrongAt, of: 'fault', value: 1 });
  }

  start(model: Model): void {
    this.model = model;
    this.modelTraces = new ModelTraces(this.signals, this.held, model);
    this.modelTraces.step(this.file.time, undefined);
  }

  /** Unlike a probe's `step`, it must come in its turn. */
  beginStep(time: number, step: Step): void {
    this.modelTraces?.step(time, step);
  }

  inputs(pins: number, time: number, drive: Drive): void {
    const inReset = !(pins & RESET_N);
    if (inReset) this.supplyChanged = true;
    this.held.inputs(pins, time, drive);
    this.modelTraces?.inputs(time, this.edges);
    if (inReset || this.registersChanged) this.modelTraces?.registers(time);
    this.registersChanged = inReset;
  }

  bus(time: number, value: number, driven: number, unknown: number): void {
    this.held.bus(time, value, driven, unknown);
  }

  transfer(transfer: DecodedTransfer): void {
    if (!transfer.read && !transfer.data) this.supplyChanged = true;
    this.registersChanged = true;
    this.held.transfer(transfer);
  }

  busFault(time: number): void {
    this.held.busFault(time);
  }

  span(span: Span): void {
    const { file, model, held } = this;
    const { clock, external } = this.signals;
    if (this.supplyChanged && model) this.panel.supply(voltsOf(model, this.options.header.board));
    this.supplyChanged = false;
    this.panel.write(span);
    this.modelTraces?.span(span);
    this.panelWrong = !span.matched;
    this.flag();
    for (let { time, count } = span; count > 0; count--, time += span.step) {
      if (held.queue.length > 0 && held.queue[0].time <= time) this.release(time);
      const level = ++this.edges & 1;
      file.at(time);
      file.bit(clock, level);
      if (external && (this.pins ?? 0) & EXTERNAL_CLOCK) file.bit(external.clock, level);
    }
    held.span(span);
  }

  finish(time: number): void {
    this.flag();
    this.release(time);
    this.file.at(time);
  }

  private release(time: number): void {
    const { file, signals } = this;
    for (const change of this.held.take(time)) {
      file.at(change.time);
      if (change.of === 'instruction') file.set(signals.instruction, vcdText(change.value));
      else if (change.of === 'model') file.set(change.signal, change.value);
      else if (change.of === 'inputs') this.writeInputs(change.value);
      else if (change.of !== 'fault') file.set(signals[change.of].db, this.dbText(change.value));
      else {
        this.busWrong = change.value === 1;
        this.flag();
      }
    }
  }

  private writeInputs(pins: number): void {
    const { file } = this;
    const { hostDb, external } = this.signals;
    const changed = this.pins === undefined ? -1 : this.pins ^ pins;
    this.pins = pins;
    for (const { signal, mask } of this.signals.pins) if (changed & mask) file.bit(signal, pins & mask ? 1 : 0);
    if (changed & DB) file.set(hostDb, this.dbText(pins & DB));
    if (!external || !(changed & EXTERNAL_CLOCK)) return;
    const runs = pins & EXTERNAL_CLOCK ? 1 : 0;
    file.bit(external.runs, runs);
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
    if (wrong !== this.flagged) this.file.bit(this.signals.mismatch, wrong ? 1 : 0);
    this.flagged = wrong;
  }
}
