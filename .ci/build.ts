/** Bundles the command and the API into dist/, so that a run starts without loading hundreds of small files. */
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { cli: 'bridge/cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['bufferutil', 'utf-8-validate'],
  // The CommonJS packages in the bundle still call `require` for Node's own modules.
  banner: { js: "import { createRequire as comsegRequire } from 'node:module'; const require = comsegRequire(import.meta.url);" },
  logLevel: 'warning',
});
