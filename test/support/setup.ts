import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { bundle } from '../../.ci/bundle.js';

/** Bundles the command afresh, so that the tests never run a stale dist/. */
export default async function setup() {
  mkdirSync('node_modules/.cache', { recursive: true });
  const folder = mkdtempSync(resolve('node_modules/.cache/comseg-'));
  await bundle(folder);
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  process.env.COMSEG_TEST_CLI = join(folder, 'cli.js');
  return () => rmSync(folder, { recursive: true, force: true });
}
