/** Chooses and makes the vectors that are kept under vectors/<chip>/regression/. */
import { referenceConfig } from '../bridge/config/config.js';
import { packagePath } from '../bridge/files/package.js';
import { directedScenarios } from '../bridge/run/scenarios.js';
import { EXTENSION } from '../bridge/vectors/format.js';
import { writeFromModel } from '../bridge/vectors/from-model.js';
import type { Chip } from '../models/chip.js';

const BYTES_FOR_A_CHIP = 450_000;
/** What an edge costs beside a byte, so that a small file which simulates for long is not taken for a cheap one. */
const EDGE_COST = 0.1;

interface Candidate {
  readonly name: string;
  readonly text: string;
  readonly cost: number;
  readonly covered: readonly string[];
}

export function regressionFolder(chip: Chip): string {
  return packagePath('vectors', chip.name, 'regression');
}

async function candidates(chip: Chip): Promise<Candidate[]> {
  const config = referenceConfig(chip);
  const all: Candidate[] = [];
  for (const scenario of await directedScenarios({ chip, buses: chip.buses, fixed: {} })) {
    const parts: string[] = [];
    const { covered, tally } = await writeFromModel({ write: (part) => parts.push(part) }, scenario, config);
    const text = parts.join('');
    all.push({ name: scenario.id + EXTENSION, text, cost: text.length + EDGE_COST * tally.edges, covered });
  }
  return all;
}

/** The files by name. It takes the scenario that adds most coverage for its cost, until none that fits adds any. */
export async function regressionSet(chip: Chip): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  const hit = new Set<string>();
  const worth = ({ covered, cost }: Candidate): number => covered.filter((point) => !hit.has(point)).length / cost;
  const all = await candidates(chip);
  for (let room = BYTES_FOR_A_CHIP; ; ) {
    const useful = all.filter((candidate) => candidate.text.length <= room && worth(candidate) > 0);
    if (useful.length === 0) return files;
    const best = useful.reduce((leader, next) => (worth(next) > worth(leader) ? next : leader));
    files.set(best.name, best.text);
    room -= best.text.length;
    for (const point of best.covered) hit.add(point);
  }
}
