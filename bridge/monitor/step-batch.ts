/** Time steps of `Levels`, in memory that two threads share: one writes a batch while the other plays an earlier one. */
import type { TraceListener } from '../formats/trace/trace.js';
import { LAST_WORD_BIT, type Levels } from './levels.js';

const MOST_STEPS = 1 << 14;
/** These stand in place of a step's `changed`, which is never negative. */
const RECORDING_OFF = -1;
const RECORDING_ON = -2;

export class StepBatch {
  count = 0;
  private readonly times: Float64Array;
  /** For each step, `changed`, and then the value and the unknown bits of each word that it names. */
  private readonly words: Int32Array;
  private used = 0;

  constructor(
    readonly memory: SharedArrayBuffer,
    private readonly levels: Levels,
  ) {
    this.times = new Float64Array(memory, 0, MOST_STEPS);
    this.words = new Int32Array(memory, this.times.byteLength);
  }

  static memoryFor({ value }: Levels): SharedArrayBuffer {
    return new SharedArrayBuffer(8 * MOST_STEPS + 4 * (4 * MOST_STEPS + 2 * value.length));
  }

  /** Another step might not fit. */
  get full(): boolean {
    return this.count === MOST_STEPS || this.used >= 4 * MOST_STEPS;
  }

  clear(): void {
    this.count = this.used = 0;
  }

  /** Takes what has changed in the levels. */
  addStep(time: number): void {
    const { levels, words } = this;
    const { changed, value, unknown } = levels;
    levels.changed = 0;
    this.times[this.count++] = time;
    let at = this.used;
    words[at++] = changed;
    for (let word = 0, rest = changed; rest !== 0 && word < value.length; word++) {
      if (rest & 1) {
        words[at++] = value[word];
        words[at++] = unknown[word];
      }
      if (word < LAST_WORD_BIT) rest >>= 1;
    }
    this.used = at;
  }

  addRecording(on: boolean, time: number): void {
    this.times[this.count++] = time;
    this.words[this.used++] = on ? RECORDING_ON : RECORDING_OFF;
  }

  /** Puts the first `count` steps into the levels one by one, and tells the listener of each. */
  play(count: number, listener: Omit<TraceListener, 'change'>): void {
    const { levels, words, times } = this;
    const { value, unknown } = levels;
    for (let step = 0, at = 0; step < count; step++) {
      const changed = words[at++];
      if (changed < 0) {
        listener.recording?.(changed === RECORDING_ON, times[step]);
        continue;
      }
      for (let word = 0, rest = changed; rest !== 0 && word < value.length; word++) {
        if (rest & 1) {
          value[word] = words[at++];
          unknown[word] = words[at++];
        }
        if (word < LAST_WORD_BIT) rest >>= 1;
      }
      levels.changed |= changed;
      listener.step(times[step]);
    }
  }
}
