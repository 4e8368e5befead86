import { basename } from 'node:path';
import type { Model } from '../../../models/chip.js';
import { binary } from '../../../models/format.js';
import type { Step } from '../../../models/steps.js';
import { vcdText } from '../../formats/vcd-writer.js';
import type { Span } from '../../scoreboard/probe.js';
import { formatStep } from '../../stimulus/script.js';
import { isBusy, registerValues } from '../model-state.js';
import type { BusChanges } from './changes.js';
import type { Signal, Signals } from './signals.js';

const LONGEST_STEP = 60;

/** Works out the signals that come from the model and the script, and queues their changes among those of the bus. */
export class ModelTraces {
  private values: readonly (number | undefined)[] | undefined;
  private busy: boolean | undefined;
  /** When busy ends, as the model had it at the last change of the inputs. */
  private readyEdge = 0;
  private readyTime = 0;
  /** A step in a `repeat` comes many times, and may have many bytes. */
  private readonly stepTexts = new Map<Step, string>();

  constructor(
    private readonly signals: Signals,
    private readonly changes: BusChanges,
    private readonly model: Model,
  ) {}

  step(time: number, step: Step | undefined): void {
    const { script } = this.signals;
    this.set(time, script.line, step?.where?.line?.toString(2) ?? 'z');
    this.set(time, script.step, step ? this.textOf(step) : '-');
  }

  /** Call it whenever a register may have changed. */
  registers(time: number): void {
    const values = registerValues(this.model);
    for (const [place, value] of values.entries()) {
      if (this.values && this.values[place] === value) continue;
      const signal = this.signals.registers[place];
      if (signal.words) this.set(time, signal, value === undefined ? '?' : signal.words[value]);
      else this.set(time, signal, value === undefined ? 'x' : binary(value, signal.width));
    }
    this.values = values;
  }

  /** The model has taken a change of the inputs, after this many clock edges. */
  inputs(time: number, edges: number): void {
    if (this.busy && edges >= this.readyEdge && time >= this.readyTime) this.setBusy(this.readyTime, false);
    this.readyEdge = this.model.readyEdge;
    this.readyTime = this.model.readyTime;
    this.setBusy(time, isBusy(this.model, time, edges));
  }

  span({ edge, count, time, step }: Span): void {
    if (!this.busy) return;
    const end = Math.max(this.readyTime, time + (this.readyEdge - edge - 1) * step);
    if (end <= time + (count - 1) * step) this.setBusy(end, false);
  }

  private setBusy(time: number, busy: boolean): void {
    if (busy !== this.busy) this.set(time, this.signals.busy, busy ? '1' : '0');
    this.busy = busy;
  }

  private set(time: number, signal: Signal, value: string): void {
    this.changes.add({ time, of: 'model', signal, value });
  }

  private textOf(step: Step): string {
    const known = this.stepTexts.get(step);
    if (known !== undefined) return known;
    const place = step.where ? `${basename(step.where.file)}:${step.where.line} ` : '';
    const text = vcdText(place + formatStep(step).slice(0, LONGEST_STEP));
    this.stepTexts.set(step, text);
    return text;
  }
}
