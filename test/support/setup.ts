import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { bundleCommand } from '../../bridge/tools/bundle.js';

/** Bundles the command afresh, so that the tests never run a stale dist/. */
export default async function setup() {
  mkdirSync('node_modules/.cache', { recursive: true });
  const folder = mkdtempSync(resolve('node_modules/.cache/comseg-'));
  process.env.COMSEG_TEST_CLI = (await bundleCommand(folder)).launch;
  // A test that wants the generated scenarios too, which take a minute or more, must unset this.
  process.env.COMSEG_DIRECTED_ONLY = '1';
  return () => rmSync(folder, { recursive: true, force: true });
}
