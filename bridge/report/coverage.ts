import type { Chip } from '../../models/chip.js';

export interface CoverageSummary {
  readonly hit: number;
  readonly total: number;
  readonly covered: readonly string[];
  readonly holes: readonly string[];
}

/** Which of a chip's points some scenario covered. */
export function coverageOf(chip: Chip, scenarios: readonly { readonly covered: readonly string[] }[]): CoverageSummary {
  const seen = new Set(scenarios.flatMap(({ covered }) => covered));
  const points = chip.points();
  const covered = points.filter((point) => seen.has(point));
  return { hit: covered.length, total: points.length, covered, holes: points.filter((point) => !seen.has(point)) };
}
