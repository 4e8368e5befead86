import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packagePath } from '../../base/paths.js';
import type { Config } from '../../config/config.js';
import type { Shard, ShardRecord } from '../../report/result.js';
import { includeFolders } from '../../sim/simulator.js';
import type { Scenario } from '../../stimulus/scenarios.js';

export const WHOLE: Shard = { index: 1, count: 1 };
/** Each shard writes to a folder of its own, so that they can share `--out`. */
export function shardFolder(out: string, { index, count }: Shard): string {
  return join(out, `shard-${index}-of-${count}`);
}

export function inShard<Item>(items: readonly Item[], { index, count }: Shard): Item[] {
  return items.filter((_, at) => at % count === index - 1);
}

/** Paths are left out, since the same script has another one on another machine. */
function digest(value: unknown): string {
  const text = JSON.stringify(value, (key, inner) => (key === 'where' || key === 'file' ? undefined : inner));
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Stands for the config, the sources, and the headers and memory images beside them, by content and not by path. */
function designDigest({ file, chip, rtl, font }: Config): string {
  const beside = includeFolders(rtl).flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /\.(s?vh?|h|inc|svi|hex|mem)$/i.test(name))
      .sort()
      .map((name) => join(folder, name))
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()),
  );
  const contents = [...rtl.sources, ...beside].map((path) => [basename(path), readFileSync(path, 'latin1')]);
  return digest([chip.name, readFileSync(file, 'latin1'), rtl.defines, rtl.parameters, font, contents]);
}

/** A generated scenario follows from its id and the version, and is not written out just to be digested. */
function contentOf(scenario: Scenario): unknown {
  return scenario.generated ? scenario.id : [scenario.id, scenario.actions];
}

/** `settings` holds whatever decides the results, besides the design and the scenarios of the whole run. */
export function recordShard(
  shard: Shard,
  config: Config,
  out: string,
  settings: object,
  scenarios: readonly Scenario[] = [],
): ShardRecord {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const plan = digest([version, settings, scenarios.map(contentOf)]);
  return { ...shard, design: designDigest(config), plan, ids: scenarios.map(({ id }) => id), out };
}
