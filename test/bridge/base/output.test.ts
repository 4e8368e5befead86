import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../bridge/base/errors.js';
import { OutputFile, writeFileAtomic } from '../../../bridge/base/output.js';
import { scratch } from './fixtures.js';

const root = scratch().folder;

/** A folder of its own that holds one older file. */
function older(): { folder: string; path: string } {
  const folder = mkdtempSync(join(root, 'out'));
  writeFileSync(join(folder, 'a.txt'), 'old');
  return { folder, path: join(folder, 'a.txt') };
}

function contents(folder: string): Record<string, string> {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

/** The arguments that make Node run `code` with `file` open on `path`. */
function nodeArguments(code: string, path: string): string[] {
  const module = JSON.stringify(new URL('../../../bridge/base/output.ts', import.meta.url).href);
  const program = `import { OutputFile } from ${module}; const file = new OutputFile(process.argv[1]); ${code}`;
  return ['--import', 'tsx', '--input-type=module', '--eval', program, path];
}

describe('output files', () => {
  it('creates folders', () => {
    const folder = join(older().folder, 'x', 'y');
    writeFileAtomic(join(folder, 'b.txt'), 'é');
    expect(contents(folder)).toEqual({ 'b.txt': 'é' });
  });

  it('keeps the older file until commit, and ignores a discard after it', () => {
    const { folder, path } = older();
    const file = new OutputFile(path);
    file.write('n'.repeat(200_000));
    expect(readFileSync(path, 'utf8')).toBe('old');
    file.commit();
    file.discard();
    expect(contents(folder)).toEqual({ 'a.txt': 'n'.repeat(200_000) });
    expect(() => file.write('late')).toThrow(/already committed/);
  });

  it('leaves no trace after a discard', () => {
    const { folder, path } = older();
    const file = new OutputFile(path);
    file.write('new');
    file.discard();
    expect(contents(folder)).toEqual({ 'a.txt': 'old' });
  });

  it('writes any mix of text and bytes in order', () => {
    const { path } = older();
    const piece = fc.tuple(fc.constantFrom('a', 'é', '€', '😀'), fc.nat(40_000), fc.boolean());
    const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      const file = new OutputFile(path);
      for (const [unit, count, asBytes] of pieces) {
        if (asBytes) file.writeBytes(Buffer.from(unit.repeat(count)));
        else file.write(unit.repeat(count));
      }
      file.commit();
      return readFileSync(path, 'utf8') === pieces.map(([unit, count]) => unit.repeat(count)).join('');
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  it('refuses a folder, and a path through a file', () => {
    const { folder, path } = older();
    expect(() => writeFileAtomic(folder, '')).toThrow(/it is a folder/);
    expect(() => writeFileAtomic(join(path, 'b'), '')).toThrow(InputError);
    expect(contents(folder)).toEqual({ 'a.txt': 'old' });
  });

  it('removes its temporary when the process exits', { timeout: 60_000 }, () => {
    const { folder, path } = older();
    expect(spawnSync(process.execPath, nodeArguments('file.write("new"); process.exit(7)', path)).status).toBe(7);
    expect(contents(folder)).toEqual({ 'a.txt': 'old' });
  });

  it('reports a write that runs out of room, and keeps the older file', { timeout: 60_000 }, () => {
    const { folder, path } = older();
    const code = 'try { file.write("n".repeat(4e6)); file.commit(); } catch (error) { console.log(String(error)); }';
    const limited = ['-c', 'ulimit -f 1024 && exec "$@"', 'sh', process.execPath, ...nodeArguments(code, path)];
    expect(spawnSync('sh', limited, { encoding: 'utf8' }).stdout).toContain(`ToolError: ${path}: cannot write it`);
    expect(contents(folder)).toEqual({ 'a.txt': 'old' });
  });
});
