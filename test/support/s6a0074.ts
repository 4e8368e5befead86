import type { Model } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { Canvas, FREE, LIT, UNKNOWN, UNUSED } from '../../models/lcd/canvas.js';
import { type Options, onModel } from './model.js';

export interface Setup extends Options {
  ie?: number;
}

/** By the blink states in which a dot is lit: the cursor's second phase lights `c` and darkens `C`, and BE's darkens `B`. */
const STATES: Record<number, string> = { 0: '.', 15: '#', 10: 'c', 5: 'C', 3: 'B' };

function symbol(dot: number) {
  if (dot & UNUSED) return '-';
  if (dot & UNKNOWN) return 'x';
  return dot & FREE ? '?' : STATES[dot & LIT];
}

/**
 * Runs a script on the S6A0074's model; `;` parts its steps. `dots(line)` is what that line of the scan requires once
 * every change has shown, before BID: `x` is unknown, `?` open, and `-` an unused pin.
 */
export async function run(script: string, { ie = 1, ...options }: Setup = {}) {
  const models: Model[] = [];
  const probe = { ...options.probe, start: (model: Model) => void models.push(model) };
  const outcome = await onModel('s6a0074', script.replaceAll(';', '\n'), { ...options, pins: { ie }, probe });
  const [model] = models;
  const dots = (line: number) => {
    const canvas = new Canvas(80);
    canvas.begin(Number.MAX_SAFE_INTEGER);
    model.paint(line, canvas);
    return range(80)
      .map((dot) => symbol(canvas.dots[dot]))
      .join('');
  };
  return {
    ...outcome,
    model,
    dots,
    lines: outcome.text?.map((line) => line.trimEnd()),
    warned: outcome.warnings.map(({ rule }) => rule),
  };
}
