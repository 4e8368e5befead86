/** Makes dist/: the bundle, and the API's type declarations. */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { bundle } from './bundle.js';

rmSync('dist', { recursive: true, force: true });
await bundle('dist');
execFileSync('tsc', ['--project', '.ci/tsconfig.types.json'], { stdio: 'inherit' });
