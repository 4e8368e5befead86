import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export interface Scratch {
  readonly folder: string;
  /** Writes a file in the folder and returns its path. */
  save(name: string, data: string | Uint8Array): string;
}

/** A folder for one test file, with a space and an accent in its path. */
export function scratch(): Scratch {
  const folder = mkdtempSync(join(tmpdir(), 'comseg é '));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    save(name: string, data: string | Uint8Array): string {
      writeFileSync(join(folder, name), data);
      return join(folder, name);
    },
  };
}

/** The ways that editors save text. */
export const ENCODINGS: Readonly<Record<string, (text: string) => Buffer>> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16 LE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-16 BE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
};
