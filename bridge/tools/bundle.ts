import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { viewerScript } from '../report/page/viewer-script.js';

/** Puts the page's finished script in place of the module that bundles it. */
const INLINE_VIEWER: Plugin = {
  name: 'inline-viewer',
  setup: ({ onLoad }) =>
    onLoad({ filter: /viewer-script\.ts$/ }, () => ({
      contents: `export const viewerScript = () => ${JSON.stringify(viewerScript())};`,
    })),
};

const COMMON = {
  bundle: true,
  // Folds constants into the hot loops, and leaves less to parse at start-up.
  minify: true,
  lineLimit: 200,
  platform: 'node',
  target: 'node20',
  external: ['bufferutil', 'utf-8-validate'],
  plugins: [INLINE_VIEWER],
  metafile: true,
  logLevel: 'warning',
} satisfies BuildOptions;

const inputsOf = (metafile: Metafile): string[] => Object.keys(metafile.inputs);

/** Bundles the command, so that a run starts without loading hundreds of small files. `launch` is the file to run. */
export async function bundleCommand(outdir: string): Promise<{ launch: string; inputs: string[] }> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: {
      command: 'bridge/cli/entry.ts',
      launch: 'bridge/cli/launch.ts',
      reader: 'bridge/monitor/reader-thread.ts',
    },
    outdir,
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'moduleUrl' },
    banner: { js: "'use strict'; const moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
  // V8 compiles a function when it is first called, so the bytecode is saved after a run that needs no simulator.
  const launch = join(outdir, 'launch.cjs');
  const rehearsal = ['show', 'hdl/s6a0093', '--script', 'hdl/examples/hello.lcd', '--json'];
  execFileSync(process.execPath, [launch, ...rehearsal], { env: { ...process.env, COMSEG_SAVE_BYTECODE: '1' } });
  return { launch, inputs: inputsOf(metafile) };
}

export async function bundleApi(outdir: string): Promise<{ inputs: string[] }> {
  // The CommonJS packages in the bundle still call `require` for Node's own modules.
  const js =
    "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ['bridge/index.ts'],
    outdir,
    format: 'esm',
    banner: { js },
  });
  return { inputs: inputsOf(metafile) };
}
