import type { Model } from '../../models/chip.js';
import type { Probe, Span } from './probe.js';
import { Need, type Row } from './rows.js';

/**
 * Counts looks: pauses in the traffic during which a whole frame matched, with no dot left free by a deadline and none
 * unknown. A generated scenario earns its coverage points only if it got as many as it planned.
 */
export class Witness implements Probe {
  looks = 0;
  private model: Model | undefined;
  /** The lines that have been wholly compared in this pause. */
  private readonly lines = new Set<number>();

  start(model: Model): void {
    this.model = model;
  }

  inputs(): void {
    if (this.lines.size > 0) this.lines.clear();
  }

  span({ expected: { kind, row, line }, matched }: Span): void {
    const { lines, model } = this;
    if (kind !== 'line' || !matched || row.until !== Infinity || lines.has(line) || hasUnknownDots(row)) return;
    lines.add(line);
    if (lines.size === model?.screen.state.layout.lines) this.looks++;
  }
}

function hasUnknownDots({ pins, requiredCount }: Row): boolean {
  return requiredCount < pins.length && pins.some((pin) => pin >> 4 === Need.litDarkOrX);
}
