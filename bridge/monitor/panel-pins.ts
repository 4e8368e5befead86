import type { Chip } from '../../models/chip.js';
import { SEG_DARK } from '../../models/lcd/levels.js';
import type { PanelWires } from '../pins/trace-wiring.js';
import { Sample, SampleDecoder } from '../scoreboard/sample.js';
import type { Levels } from './levels.js';

/** A steady picture has two states for each line, and twice that while it blinks. */
const REMEMBERED = 2048;

/** COM and SEG as the last time step left them. Decoding is dear, so it waits for an edge, and is remembered. */
export class PanelPins {
  readonly words: number;
  private readonly decoder: SampleDecoder;
  /** The value words, then the unknown words. */
  private readonly state: Int32Array;
  private readonly keys: Int32Array;
  private readonly samples: (Sample | undefined)[] = Array.from({ length: REMEMBERED });
  private readonly value: Int32Array;
  private readonly unknown: Int32Array;
  private current: Sample | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly wires: PanelWires,
  ) {
    this.decoder = new SampleDecoder(chip, wires.coding, wires.m !== undefined);
    this.words = this.decoder.words;
    this.state = new Int32Array(2 * this.words);
    this.value = this.state.subarray(0, this.words);
    this.unknown = this.state.subarray(this.words);
    this.keys = new Int32Array(REMEMBERED * this.state.length);
  }

  /** Takes the pins from `levels`, where they start at word `first`. */
  take({ value, unknown }: Levels, first: number): void {
    const { state, words } = this;
    for (let word = 0; word < words; word++) {
      state[word] = value[first + word];
      state[words + word] = unknown[first + word];
    }
    this.current = undefined;
  }

  get sample(): Sample {
    this.current ??= this.lookUp();
    return this.current;
  }

  private lookUp(): Sample {
    const { state, keys, samples } = this;
    let hash = 0;
    for (let word = 0; word < this.words; word++) hash = Math.imul(hash ^ (hash >>> 15) ^ state[word], 0x2545f491);
    const slot = (hash >>> 16) % REMEMBERED;
    const start = slot * state.length;
    let same = 0;
    while (same < state.length && keys[start + same] === state[same]) same++;
    const known = samples[slot];
    if (known && same === state.length) return known;
    keys.set(state, start);
    samples[slot] = this.decode();
    return samples[slot];
  }

  /** COM pins alone are judged as if every SEG pin were dark. */
  private decode(): Sample {
    const { chip } = this;
    const sample = this.decoder.decode(this.value, this.unknown);
    if (this.wires.seg) return sample;
    const { levels, m, mUnknown } = sample;
    const parked = levels.subarray(0, chip.com.length).every((level) => level === chip.parkedLevel);
    return Object.assign(new Sample(levels.fill(parked ? chip.parkedLevel : SEG_DARK[m], chip.com.length), chip), {
      mUnknown,
    });
  }
}
