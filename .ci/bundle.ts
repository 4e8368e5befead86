import { build } from 'esbuild';

/** Bundles the command and the API, so that a run starts without loading hundreds of small files. */
export async function bundle(outdir: string): Promise<void> {
  await build({
    entryPoints: { cli: 'bridge/cli/main.ts', index: 'bridge/index.ts' },
    outdir,
    bundle: true,
    splitting: true,
    // Folds constants into the hot loops, and leaves less to parse at start-up.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: ['bufferutil', 'utf-8-validate'],
    // The CommonJS packages in the bundle still call `require` for Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    logLevel: 'warning',
  });
}
