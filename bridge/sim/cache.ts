import { createHash } from 'node:crypto';
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileError, ToolError } from '../base/errors.js';
import { writeFileAtomic } from '../base/output.js';
import { isFile, packagePath } from '../base/paths.js';
import { onExit } from '../base/processes.js';
import { checkRoom, temporaryRoot } from '../base/temporary.js';

/** What a build depends on, besides its key. */
export interface Reads {
  /** The files that it read. */
  readonly files: readonly string[];
  /** Paths that it may have tried, and that need not exist: a header put there later could hide one of `files`. */
  readonly possible?: readonly string[];
}

/** Verilator's makefiles, and the shell that Icarus runs its stages through, cannot take other characters in a path. */
const PLAIN_PATH = /^[\w./+@-]+$/;
/** It is part of every key, so that releases which store entries differently can share a folder. */
const LAYOUT = '2';
/** The file in each entry that holds a digest of the others. */
const SEAL = '.seal';
/** How often a build is tried while its files keep changing under it. */
const MOST_TRIES = 4;

function makeFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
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
    PLAIN_PATH.test(temporaryRoot()) ? temporaryRoot() : '/tmp',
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
  return digest(files.flatMap((file) => (isFile(file) ? [file, 'holds', readFileSync(file)] : [file, 'missing'])));
}

/** Stands for the shim's source, wherever comseg is installed. */
export function shimIdentity(): string {
  const folder = packagePath('hdl', 'shim');
  return digest(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
}

/** Stands for all that an entry holds, and for which of its files can be run. */
function sealOf(folder: string): string {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const parts = names.flatMap((name) => {
    const path = join(folder, name);
    if (name === SEAL || !isFile(path)) return [];
    return [name, String(statSync(path).mode & constants.S_IXUSR), readFileSync(path)];
  });
  return digest(parts);
}

function isWhole(folder: string): boolean {
  try {
    return readFileSync(join(folder, SEAL), 'utf8') === sealOf(folder);
  } catch {
    return false;
  }
}

/** Changes whenever the file is written, replaced, made or removed. Unlike its mtime, no tool can set it back. */
function stampOf(file: string): string {
  if (!isFile(file)) return 'missing';
  const { ino, size, ctimeMs } = statSync(file);
  return `${ino} ${size} ${ctimeMs}`;
}

/** Tells which files have changed since a build began. */
class Watch {
  private readonly stamps: ReadonlyMap<string, string>;
  /** By the clock that dates files, which lags a little behind `Date.now()`. */
  private readonly start: number;

  /** `known` are paths that the build is likely to read. Their dates need not agree with this machine's clock. */
  constructor(newFolder: string, known: readonly string[]) {
    this.start = statSync(newFolder).ctimeMs;
    this.stamps = new Map(known.map((file) => [file, stampOf(file)]));
  }

  hasChanged(file: string): boolean {
    const before = this.stamps.get(file);
    if (before !== undefined) return before !== stampOf(file);
    return isFile(file) && Math.max(statSync(file).ctimeMs, lstatSync(file).ctimeMs) >= this.start;
  }
}

/** Gives a finished build its name, unless another run has got there first. */
function install(scratch: string, folder: string): void {
  writeFileSync(join(scratch, SEAL), sealOf(scratch));
  try {
    renameSync(scratch, folder);
  } catch {
    if (isWhole(folder)) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(scratch, folder);
  }
}

type Build = (folder: string) => Promise<Reads | undefined>;

/** The entries for one key. Each is named by the contents of the paths that it depends on. */
class Entries {
  /** The paths that the latest build depended on. */
  private paths: readonly string[];
  private readonly listFile: string;

  constructor(private readonly stem: string) {
    this.listFile = `${stem}.reads`;
    this.paths = isFile(this.listFile) ? readFileSync(this.listFile, 'utf8').split('\0').filter(Boolean) : [];
  }

  /** Where the entry for the files as they now are belongs. */
  folder(): string {
    return `${this.stem}-${contentsOf(this.paths)}`;
  }

  /** Returns the new entry, or else a file that changed meanwhile, of which the build may have seen either version. */
  async add(build: Build): Promise<{ folder: string } | { changed: string }> {
    const scratch = mkdtempSync(join(dirname(this.stem), 'building-'));
    const removeScratch = onExit(() => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
    try {
      const watch = new Watch(scratch, this.paths);
      const { files = [], possible = [] } = (await build(scratch)) ?? {};
      const isOutside = (path: string): boolean => !path.startsWith(`${scratch}/`);
      this.paths = [...new Set([...files, ...possible])].filter(isOutside).sort();
      // The contents are taken first, so that a file which then proves unchanged had them all along.
      const folder = this.folder();
      const changed =
        files.find((file) => isOutside(file) && !isFile(file)) ?? this.paths.find((path) => watch.hasChanged(path));
      if (changed !== undefined) return { changed };
      install(scratch, folder);
      writeFileAtomic(this.listFile, this.paths.join('\0'));
      return { folder };
    } catch (error) {
      // Before the scratch folder goes, which would make room again.
      checkRoom(dirname(scratch), 'the build cache', 'COMSEG_CACHE');
      throw error;
    } finally {
      removeScratch();
    }
  }
}

/**
 * The folder of a build, made only if there is no whole one for this key. `build` fills a scratch folder, and returns
 * what it turned out to read; it is called again when any of that changes, even during the build. A finished folder
 * takes its name in one rename and is never changed, so runs can share the cache with no lock.
 */
export async function cached(kind: string, key: readonly string[], build: Build): Promise<string> {
  const root = cacheFolder();
  const entries = new Entries(join(root, `${kind}-${digest([LAYOUT, ...key])}`));
  const existing = entries.folder();
  if (isWhole(existing)) return existing;
  for (let tries = 1; ; tries++) {
    const result = await entries.add(build).catch((error) => {
      throw fileError(error, 'write', root);
    });
    if ('folder' in result) return result.folder;
    if (tries === MOST_TRIES)
      throw new ToolError(`${result.changed} keeps changing while the design is built. Run again once it has settled`);
  }
}
