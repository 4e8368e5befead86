/** The verdicts on survivors, and the score that follows from them. */
import { existsSync } from 'node:fs';
import { InputError } from '../../bridge/base/errors.js';
import { packagePath } from '../../bridge/base/paths.js';
import { readText } from '../../bridge/base/text.js';
import type { Trial } from './campaign.js';

export type Judgements = ReadonlyMap<string, 'harmless' | 'missed'>;

export function parseJudgements(text: string, file: string): Judgements {
  const judgements = new Map<string, 'harmless' | 'missed'>();
  for (const [index, line] of text.split('\n').entries()) {
    if (line.trim() === '' || line.startsWith('#')) continue;
    const [id, , verdict, reason] = line.split('\t');
    if ((verdict !== 'harmless' && verdict !== 'missed') || !reason?.trim()) {
      const fix = 'write four fields with tabs between: the id, the change, `harmless` or `missed`, and the reason';
      throw new InputError(fix, { file, line: index + 1 });
    }
    judgements.set(id, verdict);
  }
  return judgements;
}

export function readJudgements(chip: string): Judgements {
  const file = packagePath('test', 'mutation', 'survivors', `${chip}.tsv`);
  return parseJudgements(existsSync(file) ? readText(file) : '', file);
}

export interface Score {
  readonly caught: number;
  readonly stopped: number;
  readonly harmless: number;
  /** With the survivors that have no verdict. */
  readonly missed: number;
  /** The share caught or stopped, of the mutants that are not harmless. */
  readonly share: number;
}

export function scoreOf(trials: readonly Trial[], judgements: Judgements): Score {
  const of = (fate: Trial['fate']): Trial[] => trials.filter((trial) => trial.fate === fate);
  const [caught, stopped] = [of('caught').length, of('stopped').length];
  const harmless = of('survived').filter(({ mutant }) => judgements.get(mutant.id) === 'harmless').length;
  const missed = of('survived').length - harmless;
  return { caught, stopped, harmless, missed, share: missed ? (caught + stopped) / (caught + stopped + missed) : 1 };
}
