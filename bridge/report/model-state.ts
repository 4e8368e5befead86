/** What the waves and the page both show beside the pins: the model's registers, and the script's place. */
import type { Model } from '../../models/chip.js';
import type { Step } from '../../models/steps.js';
import type { Expected } from '../scoreboard/expected.js';

/** What is asked of COM and SEG, in the manual's words. */
export const REQUIRES: Readonly<Record<Expected['kind'], string>> = {
  open: 'nothing',
  dark: 'dark',
  parked: 'parked',
  held: 'held',
  line: 'picture',
  'any-line': 'any-line',
};

/** In the order of `Model.registers`. None is known before the first reset, or after a fault of the host. */
export function registerValues(model: Model): (number | undefined)[] {
  return model.registers().map(({ value }) => (model.screen.lost ? undefined : value));
}

/** Whether a host that does not poll must still wait, at this time and after this many clock edges. */
export function isBusy(
  { readyEdge, readyTime }: Pick<Model, 'readyEdge' | 'readyTime'>,
  time: number,
  edges: number,
): boolean {
  return edges < readyEdge || time < readyTime;
}

export interface TimedStep {
  readonly time: number;
  readonly step: Step;
}

/** The host tells of its steps early. This holds each until the scoreboard has come to it. */
export class StepQueue {
  private steps: TimedStep[] = [];
  private next = 0;

  add(time: number, step: Step): void {
    if (this.next > this.steps.length / 2) {
      this.steps = this.steps.slice(this.next);
      this.next = 0;
    }
    this.steps.push({ time, step });
  }

  /** Takes the next step, if it began before `time`. */
  takeBefore(time: number): TimedStep | undefined {
    const { steps, next } = this;
    return next < steps.length && steps[next].time < time ? steps[this.next++] : undefined;
  }
}
