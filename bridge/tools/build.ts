/** Makes dist/: the bundle, and the API's type declarations. */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { bundleApi, bundleCommand } from './bundle.js';

rmSync('dist', { recursive: true, force: true });
await Promise.all([bundleCommand('dist'), bundleApi('dist')]);
execFileSync('tsc', ['--project', 'bridge/tools/tsconfig.types.json'], { stdio: 'inherit' });
