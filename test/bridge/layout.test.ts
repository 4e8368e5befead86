import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/cli.js';

/** As docs/architecture.md lists them. A folder may import only from the rows above its own. */
const ORDER = [
  ['models'],
  ['base'],
  ['formats'],
  ['pins'],
  ['config'],
  ['stimulus'],
  ['scoreboard'],
  ['link'],
  ['sim'],
  ['monitor'],
  ['report'],
  ['commands'],
  ['cli', 'api'],
  ['index.ts', 'tools'],
];

const folderOf = (path: string) => path.split('/')[path.startsWith('bridge/') ? 1 : 0];
const rowOf = (folder: string) => ORDER.findIndex((row) => row.includes(folder));

/** The files that a source names in an import or export of any kind: plain, type-only or dynamic. */
function importsOf(file: string, text: string) {
  const found = text.matchAll(/(?:\bfrom\s+|\bimport\s*\(?\s*|\brequire\s*\(\s*)['"`](\.[^'"`]*)['"`]/g);
  return [...found].map(([, path]) => join(dirname(file), path));
}

function wrongWay(file: string, text: string) {
  const own = folderOf(file);
  return importsOf(file, text).filter((target) => {
    const other = folderOf(target);
    return other !== own && (rowOf(other) < 0 || rowOf(other) >= rowOf(own));
  });
}

const sources = ['models', 'bridge']
  .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, `${name}`)))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ({ file, text: readFileSync(join(ROOT, file), 'utf8') }));

describe('the layout', () => {
  it('has a row for every folder, in the order of the manual', () => {
    expect(new Set(sources.map(({ file }) => folderOf(file)))).toEqual(new Set(ORDER.flat()));
    const page = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');
    const listed = [...page.matchAll(/^\| `(?:bridge\/)?(\w+)\/`/gm)].map(([, folder]) => folder);
    expect(listed.filter((folder) => rowOf(folder) >= 0)).toEqual(ORDER.flat().filter((name) => name !== 'index.ts'));
  });

  it('has no import that runs against the order', () => {
    expect(sources.flatMap(({ file, text }) => wrongWay(file, text).map((to) => `${file} imports ${to}`))).toEqual([]);
  });

  it('keeps input and output out of the models', () => {
    expect(sources.filter(({ file, text }) => file.startsWith('models/') && /from 'node:/.test(text))).toEqual([]);
  });

  it.each([
    "import { run } from '../commands/run.js';",
    "import type { Lcd } from '../api/types.js';",
    "const { run } = await import('../commands/run.js');",
    "export * from '../report/text.js';",
    "import '../report/text.js';",
  ])('would see that the simulators must not say: %s', (line) => {
    expect(wrongWay('bridge/sim/cache.ts', line)).toHaveLength(1);
  });

  it('would see the command line and the API use each other', () => {
    expect(wrongWay('bridge/api/open.ts', "import '../cli/values.js';")).toEqual([
      relative(ROOT, join(ROOT, 'bridge/cli/values.js')),
    ]);
  });
});
