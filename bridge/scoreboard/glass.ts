import type { Chip, Model } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { Rows } from './rows.js';
import type { Sample } from './sample.js';

const LIT_DOT = '#'.charCodeAt(0);

/** What a panel wired to the device's pins would show. It knows nothing of the model's picture. */
export class Glass {
  private readonly samples: (Sample | undefined)[];
  private readonly edges: Float64Array;

  constructor(private readonly chip: Chip) {
    this.samples = chip.com.map(() => undefined);
    this.edges = new Float64Array(chip.com.length);
  }

  /** The pins held this sample up to `edge`. */
  show(sample: Sample, edge: number): void {
    if (!sample.regular) {
      for (let pin = 0; pin < this.edges.length; pin++)
        if (sample.levels[pin] % 5 === 0) this.select(pin, sample, edge);
      return;
    }
    if (sample.first >= 0) this.select(sample.first, sample, edge);
    if (sample.second >= 0) this.select(sample.second, sample, edge);
  }

  /** One string for each COM pin: `#` where, when the pin was last selected after `since`, a SEG was five levels away. */
  rows(since: number): string[] {
    const coms = this.edges.length;
    return this.samples.map((sample, pin) => {
      const levels = this.edges[pin] > since ? sample?.levels : undefined;
      const dots = Buffer.alloc(this.chip.seg.length, '.');
      for (let seg = 0; levels && seg < dots.length; seg++)
        if (levels[coms + seg] === 5 - levels[pin]) dots[seg] = LIT_DOT;
      return dots.toString('latin1');
    });
  }

  private select(pin: number, sample: Sample, edge: number): void {
    this.samples[pin] = sample;
    this.edges[pin] = edge;
  }
}

/** Whether the glass shows a picture at all. */
export function isShowing({ screen: { state } }: Model): boolean {
  return state.on && state.clocked && !state.asleep;
}

/** The glass as the model would have it once every change has shown. */
export function modelGlass(chip: Chip, model: Model, blinkState: number): string[] {
  const { layout } = model.screen.state;
  const rows = new Rows(model, chip.seg.length, true);
  const glass = chip.com.map(() => '.'.repeat(chip.seg.length));
  for (const line of range(isShowing(model) ? layout.lines : 0)) {
    const row = rows.get(line, 0);
    glass[layout.com[line]] = chip.seg.map((_, seg) => (row.isLit(seg, blinkState) ? '#' : '.')).join('');
  }
  if (layout.iconLine) glass[layout.secondIconCom] = glass[layout.com[layout.lines - 1]];
  return glass;
}
