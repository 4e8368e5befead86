import type { Step } from '../../models/steps.js';
import { formatStep } from './script.js';

/** Well over the steps that can be in flight, so that a long script costs no more memory than a short one. */
const KEPT = 65_536;
const LONGEST = 60;

export function causeOf(step: Step): Cause {
  const text = formatStep(step);
  return { ...step.where, step: text.length > LONGEST ? `${text.slice(0, LONGEST)}...` : text };
}

/** When each recent step began, so that a mismatch can name the step behind it. */
export class StepLog {
  private times: number[] = [];
  private steps: Step[] = [];

  add(time: number, step: Step): void {
    if (this.times.length === 2 * KEPT) {
      this.times = this.times.slice(KEPT);
      this.steps = this.steps.slice(KEPT);
    }
    this.times.push(time);
    this.steps.push(step);
  }

  /** The last step that began before `time`. */
  at(time: number): Cause | undefined {
    const step = this.steps[this.times.findLastIndex((start) => start < time)];
    return step && causeOf(step);
  }
}

/** The script step, and the instruction, that a mismatch most likely comes from. */
export interface Cause {
  readonly file?: string;
  readonly line?: number;
  readonly step?: string;
  readonly instruction?: string;
}
