/** Rewrites vectors/<chip>/regression/. Run it with `make vectors`. */
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeFileAtomic } from '../bridge/files/output.js';
import { vectorFiles } from '../bridge/vectors/stored.js';
import { CHIPS } from '../models/registry.js';
import { regressionFolder, regressionSet } from './regression-set.js';

for (const chip of CHIPS) {
  const folder = regressionFolder(chip);
  const files = await regressionSet(chip);
  for (const [name, text] of files) writeFileAtomic(join(folder, name), text);
  for (const file of vectorFiles(folder)) if (!files.has(basename(file))) rmSync(file);
  console.log(`${chip.name}: ${files.size} files, ${[...files.values()].join('').length} bytes`);
}
