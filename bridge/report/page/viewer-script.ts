import { buildSync } from 'esbuild';
import { packagePath } from '../../base/paths.js';

/** The page's script, bundled from `viewer/`. The build swaps this module for its result, so users need no esbuild. */
export function viewerScript(): string {
  const { outputFiles } = buildSync({
    entryPoints: [packagePath('bridge', 'report', 'page', 'viewer', 'main.ts')],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    write: false,
  });
  return outputFiles[0].text;
}
