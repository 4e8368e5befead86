/** Rewrites the generated files that its arguments name. `make generated` and `make vectors` run it. */
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ks0074, latin } from '../../models/font/charset.js';
import { fontToHex } from '../../models/font/hex.js';
import { CHIPS } from '../../models/registry.js';
import { writeFileAtomic } from '../base/output.js';
import { packagePath } from '../base/paths.js';
import { vectorFiles } from '../commands/vectors/stored.js';
import { configJsonSchema } from '../config/schema.js';
import { attachModules } from './attach-modules.js';
import { regressionFolder, regressionSet } from './regression-set.js';

function fonts(): void {
  for (const charset of [latin, ks0074]) {
    writeFileAtomic(packagePath('hdl', 'fonts', `${charset.name}.hex`), fontToHex(charset.font(), charset));
  }
}

function schema(): void {
  writeFileAtomic(packagePath('bridge', 'config', 'comseg.schema.json'), configJsonSchema());
}

function modules(): void {
  for (const [name, text] of attachModules()) writeFileAtomic(packagePath('hdl', 'attach', name), text);
}

async function vectors(): Promise<void> {
  for (const chip of CHIPS) {
    const folder = regressionFolder(chip);
    const files = await regressionSet(chip);
    for (const [name, text] of files) writeFileAtomic(join(folder, name), text);
    for (const file of vectorFiles(folder)) if (!files.has(basename(file))) rmSync(file);
    console.log(`${chip.name}: ${files.size} files, ${[...files.values()].join('').length} bytes`);
  }
}

const GENERATORS: Readonly<Record<string, () => void | Promise<void>>> = { fonts, schema, modules, vectors };
for (const name of process.argv.slice(2)) await GENERATORS[name]();
