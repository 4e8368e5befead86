/** Makes dist/: the bundles, the licence notices of what is in them, and the API's type declarations. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleApi, bundleCommand } from './bundle.js';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => LICENCE_FILE.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to ship with it`);
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`== ${name} ${version} (${license ?? 'see below'}) ==`, ...texts].join('\n\n');
}

/** The licence of each package that one of the bundled files comes from. */
function notices(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []));
  const all = [...folders].map(noticeOf).sort();
  return `The bundles in this folder hold code from these packages.\n\n${all.join('\n\n')}\n`;
}

rmSync('dist', { recursive: true, force: true });
const bundles = await Promise.all([bundleCommand('dist'), bundleApi('dist')]);
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices(bundles.flatMap(({ inputs }) => inputs)));
execFileSync('tsc', ['--project', 'bridge/tools/tsconfig.types.json'], { stdio: 'inherit' });
