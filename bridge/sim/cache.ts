import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileError, ToolError } from '../base/errors.js';
import { writeFileAtomic } from '../base/output.js';
import { packagePath } from '../base/paths.js';
import { onExit } from '../base/processes.js';

/** Verilator's makefiles, and the shell that Icarus runs its stages through, cannot take other characters in a path. */
const PLAIN_PATH = /^[\w./+@-]+$/;

function makeFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return true;
  } catch {
    return false;
  }
}

/** `COMSEG_CACHE`, or the user's cache folder, or a private temporary one where those cannot be used. */
export function cacheFolder(): string {
  const { COMSEG_CACHE, XDG_CACHE_HOME } = process.env;
  const wanted = resolve(COMSEG_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'comseg'));
  if (PLAIN_PATH.test(wanted) && makeFolder(wanted)) return wanted;
  const uid = process.getuid?.() ?? 0;
  const fallback = join(
    PLAIN_PATH.test(tmpdir()) ? tmpdir() : '/tmp',
    `comseg-cache-${uid}-${digest([wanted]).slice(0, 8)}`,
  );
  // Programs are run from the cache, so one that another user could have filled must not be trusted.
  if (makeFolder(fallback) && statSync(fallback).uid === uid) return fallback;
  throw new ToolError(
    `cannot use ${wanted} or ${fallback} as a build cache. Set COMSEG_CACHE to a folder with no spaces`,
  );
}

function digest(parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex').slice(0, 24);
}

/** Stands for the contents of files. */
export function contentsOf(files: readonly string[]): string {
  return digest(files.flatMap((file) => [file, existsSync(file) ? readFileSync(file) : 'missing']));
}

/** Stands for the shim's source, wherever comseg is installed. */
export function shimIdentity(): string {
  const folder = packagePath('hdl', 'shim');
  return digest(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
}

/**
 * The folder of a build, made only if there is none for this key. `build` fills a scratch folder, and returns any files
 * that it turned out to read; the build is made again when one of them changes. A finished folder takes its name in one
 * rename and is never changed, so runs can share the cache with no lock.
 */
export async function cached(
  kind: string,
  key: readonly string[],
  build: (folder: string) => Promise<readonly string[] | undefined>,
): Promise<string> {
  const root = cacheFolder();
  const stem = join(root, `${kind}-${digest(key)}`);
  const listFile = `${stem}.reads`;
  const folderFor = (reads: readonly string[]): string => `${stem}-${contentsOf(reads)}`;
  if (existsSync(listFile)) {
    const folder = folderFor(readFileSync(listFile, 'utf8').split('\0').filter(Boolean));
    if (existsSync(folder)) return folder;
  }

  let removeScratch = (): void => undefined;
  try {
    const scratch = mkdtempSync(join(root, 'building-'));
    removeScratch = onExit(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
    const reads = [...new Set((await build(scratch)) ?? [])].filter((file) => !file.startsWith(root)).sort();
    const folder = folderFor(reads);
    try {
      renameSync(scratch, folder);
    } catch (error) {
      // Another run finished the same build first.
      if (!existsSync(folder)) throw error;
    }
    writeFileAtomic(listFile, reads.join('\0'));
    return folder;
  } catch (error) {
    throw fileError(error, 'write', root);
  } finally {
    removeScratch();
  }
}
