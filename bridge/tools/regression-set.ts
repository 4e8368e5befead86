/** Chooses and makes the vectors that are kept under vectors/<chip>/regression/. */

import type { Chip } from '../../models/chip.js';
import { packagePath } from '../base/paths.js';
import { runModel } from '../commands/scenario/session-setup.js';
import { writeFromModel } from '../commands/vectors/vectors.js';
import { referenceConfig } from '../config/config.js';
import { EXTENSION } from '../formats/vectors/format.js';
import { directedScenarios, type Scenario } from '../stimulus/scenarios.js';

const BYTES_FOR_A_CHIP = 480_000;
/** A scenario's cost in rough bytes. Edges count too, so that a small file which simulates for long is not cheap. */
const COST = { file: 10_000, input: 22, edge: 0.1 };

interface Candidate {
  readonly scenario: Scenario;
  readonly cost: number;
  readonly covered: readonly string[];
}

export function regressionFolder(chip: Chip): string {
  return packagePath('vectors', chip.name, 'regression');
}

/** The directed scenarios, cheapest first. */
async function candidates(chip: Chip): Promise<Candidate[]> {
  const { halves } = referenceConfig(chip);
  const all: Candidate[] = [];
  for (const scenario of await directedScenarios({ chip, buses: chip.buses, fixed: {} })) {
    let inputs = 0;
    const { covered, tally } = await runModel(scenario, { chip, halves, exact: true }, { inputs: () => inputs++ });
    all.push({ scenario, covered, cost: COST.file + COST.input * inputs + COST.edge * tally.edges });
  }
  return all.sort((a, b) => a.cost - b.cost);
}

/**
 * The files by name. While there is room it takes: the cheapest scenario on each bus; then whichever adds most coverage
 * for its cost; then the cheapest of each script that it has not used.
 */
export async function regressionSet(chip: Chip): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  const taken: Scenario[] = [];
  const hit = new Set<string>();
  const worth = ({ covered, cost }: Candidate): number => covered.filter((point) => !hit.has(point)).length / cost;
  const isNew = (key: 'bus' | 'name') => (candidate: Candidate) =>
    taken.every((scenario) => scenario[key] !== candidate.scenario[key]);
  let left = await candidates(chip);
  for (let room = BYTES_FOR_A_CHIP; ; ) {
    left = left.filter(({ cost }) => cost <= room);
    const [richest] = left.filter((candidate) => worth(candidate) > 0).sort((a, b) => worth(b) - worth(a));
    const best = left.find(isNew('bus')) ?? richest ?? left.find(isNew('name'));
    if (!best) return files;
    left = left.filter((candidate) => candidate !== best);
    const parts: string[] = [];
    await writeFromModel({ write: (part) => parts.push(part) }, best.scenario, referenceConfig(chip));
    const text = parts.join('');
    if (text.length > room) continue;
    room -= text.length;
    files.set(best.scenario.id + EXTENSION, text);
    taken.push(best.scenario);
    for (const point of best.covered) hit.add(point);
  }
}
