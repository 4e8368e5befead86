/** Builds mutants of a design in a scratch folder, with a build cache of their own. */
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative } from 'node:path';
import { InputError } from '../../bridge/base/errors.js';
import { packagePath } from '../../bridge/base/paths.js';
import { onExit } from '../../bridge/base/processes.js';
import { cacheFolder } from '../../bridge/sim/cache.js';
import type { Design } from '../../bridge/sim/design.js';
import { type Mutant, mutantsOf, plant } from './mutants.js';

/** Stands for an Icarus build, without the addresses, file names, line numbers and parameter lists in it. */
export function fingerprint({ program }: Design): string {
  const labels = new Map<string, number>();
  const text = readFileSync(program.args.find((arg) => arg.endsWith('.vvp')) ?? '', 'utf8')
    .replace(/^:file_names[\s\S]*|^P_0x.*\n/gm, '')
    .replace(/^(S_\w+ \.scope \w+, "[^"]*").*/gm, '$1')
    .replace(/0x[\da-f]{6,}/g, (label) => {
      if (!labels.has(label)) labels.set(label, labels.size);
      return `#${labels.get(label)}`;
    });
  return createHash('sha256').update(text).digest('hex');
}

export class Workshop {
  /** Removes the scratch folder, and goes back to the user's cache. */
  readonly close: () => void;
  private readonly folder = mkdtempSync(join(tmpdir(), 'comseg-mutants-'));
  /** Read once, so that editing the clone during a run does no harm. */
  private readonly sources: ReadonlyMap<string, string>;

  /** Build the design itself first: that leaves the shim and Verilator's runtime in the user's cache, to be copied. */
  constructor(files: readonly string[]) {
    this.sources = new Map(files.map((file) => [relative(packagePath('hdl'), file), readFileSync(file, 'utf8')]));
    const [shared, own] = [cacheFolder(), join(this.folder, 'cache')];
    for (const name of readdirSync(shared).filter((name) => /^(shim|runtime)-/.test(name))) {
      cpSync(join(shared, name), join(own, name), { recursive: true });
    }
    process.env.COMSEG_CACHE = own;
    this.close = onExit(() => {
      process.env.COMSEG_CACHE = shared;
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    });
  }

  mutants(): Mutant[] {
    return [...this.sources].flatMap(([file, source]) => mutantsOf(file, source));
  }

  /** The design with one fault in it, or nothing if its simulator refuses that. */
  async build(original: Design, mutant: Mutant): Promise<Design | undefined> {
    const folder = join(this.folder, mutant.id);
    mkdirSync(folder, { recursive: true });
    const sources = [...this.sources].map(([file, source]) => {
      const copy = join(folder, basename(file));
      writeFileSync(copy, file === mutant.file ? plant(source, mutant) : source);
      return copy;
    });
    const config = { ...original.config, rtl: { ...original.config.rtl, sources } };
    try {
      return { ...original, config, program: await original.simulator.build(config, original.wiring, {}) };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}
