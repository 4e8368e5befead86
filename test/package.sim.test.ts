import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { folderWith, ROOT, SIMULATORS, start } from './support/cli.js';

const project = join(folderWith({ 'my project/package.json': '{"type": "module"}' }), 'my project');
const installed = join(project, 'node_modules/comseg');
const tool = (name: string) => join(ROOT, 'node_modules/.bin', name);
const run = (command: string, args: string[], cwd = project) =>
  start(command, args, { cwd, env: { NO_COLOR: '1' } }).ended;
const snapshot = () =>
  readdirSync(installed, { recursive: true, encoding: 'utf8' }).map((name) => [
    name,
    statSync(join(installed, name)).mtimeMs,
  ]);

/** Packs a copy of the tree, and unpacks it with no other package beside it: the bundle must need none. */
beforeAll(async () => {
  const copy = folderWith();
  for (const name of readdirSync(ROOT).filter((entry) => !['.git', 'node_modules', 'dist', 'out'].includes(entry)))
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const packed = await run('npm', ['pack', '--offline', '--silent'], copy);
  expect(packed).toMatchObject({ status: 0 });
  mkdirSync(installed, { recursive: true });
  const tarball = join(copy, packed.stdout.trim().split('\n').at(-1) ?? '');
  expect(await run('tar', ['-xzf', tarball, '--strip-components=1'], installed)).toMatchObject({ status: 0 });
});

it.each(SIMULATORS)('runs a shipped scenario on %s, and writes nothing in node_modules', async (sim) => {
  const before = snapshot();
  const { bin } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const args = ['run', '--chip', 's6a0093', '--script', 'line-shift', '--sim', sim];
  expect(await run(process.execPath, [join(installed, bin.comseg), ...args])).toMatchObject({ status: 0, stderr: '' });
  expect(snapshot()).toEqual(before);
});

it('needs no package but the one that it depends on to write JUnit', async () => {
  const { bin, dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const [name, ...others] = Object.keys(dependencies);
  expect(others).toEqual([]);
  symlinkSync(join(ROOT, 'node_modules', name), join(installed, '..', name));
  const args = ['run', '--chip', 's6a0093', '--script', 'line-shift', '--junit', 'junit.xml'];
  expect(await run(process.execPath, [join(installed, bin.comseg), ...args])).toMatchObject({ status: 0, stderr: '' });
});

it('carries the licences of the packages that it bundles', () => {
  const notices = readFileSync(join(installed, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  // micromatch comes in through fast-glob.
  for (const name of ['@msgpack/msgpack', 'commander', 'micromatch', 'ws', 'yaml', 'yauzl', 'zod']) {
    expect(notices).toContain(`== ${name} `);
    expect(notices).toContain(readFileSync(join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8').trim());
  }
  expect(notices).not.toContain('== vitest ');
});

it('has types that check with no other package', async () => {
  const user = `import { type Lcd, MismatchError, openDut, steps } from 'comseg';
    const lcd: Lcd = await openDut({ sim: 'verilator' });
    export const bytes: number[] = (await lcd.run(steps.cut(3, steps.read(2)))).data;
    export const pin = (error: MismatchError): string | undefined => error.mismatches[0]?.pin;
    // @ts-expect-error Only a transfer can be cut.
    steps.cut(3, steps.reset());
    // @ts-expect-error This choice is of another option.
    steps.host('idle', 'tight');`;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2022'],
    types: [],
  };
  writeFileSync(join(project, 'user.ts'), user);
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['user.ts'] }));
  expect(await run(tool('tsc'), [])).toMatchObject({ status: 0, stdout: '' });
});

it("passes the manual's example under vitest, and fails a test that ignores a mismatch", async () => {
  const example = readFileSync(join(installed, 'hdl/examples/hello.test.ts'), 'utf8');
  expect(readFileSync(join(installed, 'docs/api.md'), 'utf8')).toContain(example);
  // An ST7093 reads the low nibble first, which the S6A0093's clone does not.
  const careless = `import { openDut, steps } from 'comseg';
    import { test } from 'vitest';
    test('awaits nothing but close', { timeout: 120_000 }, async () => {
      const lcd = await openDut({ config: 'node_modules/comseg/hdl/s6a0093', chip: 'st7093', bus: '6800-4' });
      lcd.run(steps.script('reset\\ncmd 80\\ndata 12\\ncmd 80\\nread 2'));
      await lcd.close();
    });`;
  writeFileSync(join(project, 'hello.test.ts'), example);
  writeFileSync(join(project, 'careless.test.ts'), careless);
  symlinkSync(join(ROOT, 'node_modules/vitest'), join(project, 'node_modules/vitest'));
  const passed = await run(tool('vitest'), ['run', 'hello', '--pool', 'threads']);
  expect(passed).toMatchObject({ status: 0, stdout: expect.stringMatching(/Tests +1 passed/) });
  const failed = await run(tool('vitest'), ['run', 'careless']);
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining('MismatchError') });
});
