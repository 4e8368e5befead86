/** Which files and folders a build of a design depends on. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import { ToolError } from '../base/errors.js';
import { isFile, isFolder } from '../base/paths.js';
import type { Rtl } from '../config/config.js';
import { contentsOf, type Reads } from './cache.js';

const HDL_FILE = /\.(s?vh?|h|inc|svi)$/i;
/** The flags by which simulators take a file of further flags. */
const COMMAND_FILE = /^-[cfF]/;
/** What a flag may have in front of a path, as in `-Iinc`, `--workdir=lib` and `+incdir+a+b`. */
const BEFORE_PATH = /^(?:--[\w-]+=|-[A-Za-z]|\+\w+\+)/;

/** The folders that `include searches: those named, then those of the sources and of the config. */
export function includeFolders(rtl: Rtl): string[] {
  return [...new Set([...rtl.includes, ...rtl.sources.map((source) => dirname(source)), rtl.folder])];
}

function wordsIn(commandFile: string): string[] {
  const text = readFileSync(commandFile, 'utf8').replace(/\$[({]?(\w+)[)}]?/g, (_, name) => process.env[name] ?? '');
  return text.split(/[\s"]+/).filter(Boolean);
}

/**
 * The words of the user's flags and of the command files that they name, and every path that one of them could be.
 * We cannot know each flag's meaning, and a path too many costs no more than a rebuild.
 */
function flagInputs({ flags = {}, folder }: Rtl): { words: string[]; paths: string[] } {
  const lists = Object.values(flags).map((words) => ({ words, bases: [folder] }));
  const paths = new Set<string>();
  const opened = new Set<string>();
  for (const { words, bases } of lists) {
    for (const [index, word] of words.entries()) {
      const names = [word, ...word.replace(BEFORE_PATH, '').split('+')].filter(Boolean);
      const takesCommands = COMMAND_FILE.test(word) || /^-[cfF]$/.test(words[index - 1] ?? '');
      for (const path of names.flatMap((name) => bases.map((base) => resolve(base, name)))) {
        paths.add(path);
        if (!takesCommands || opened.has(path) || !isFile(path)) continue;
        opened.add(path);
        lists.push({ words: wordsIn(path), bases: [folder, dirname(path)] });
      }
    }
  }
  return { words: lists.flatMap(({ words }) => words), paths: [...paths] };
}

/** Every folder in which a compiler may look for a header or a module. */
function searchedFolders(rtl: Rtl): string[] {
  return [...new Set([...includeFolders(rtl), ...flagInputs(rtl).paths.filter(isFolder)])];
}

/** The part of a cache key that stands for the design. A new file could hide another, so their names count too. */
export function rtlKey(rtl: Rtl): string[] {
  const names = searchedFolders(rtl).map((folder) => readdirSync(folder).filter((name) => HDL_FILE.test(name)));
  return [JSON.stringify([rtl, names, flagInputs(rtl).words]), contentsOf(rtl.sources)];
}

/** The names by which a search of these folders could have found a file. */
function namesOf(listed: string, folders: readonly string[], cwd: string): string[] {
  const below = folders
    .map((folder) => relative(folder, resolve(cwd, listed)))
    .filter((name) => !name.startsWith('..'));
  // Compilers list `include "../inc/a.vh" as the folder searched and then that text.
  const climbing = /(?:^|\/)(\.\.\/.*)/.exec(listed)?.[1];
  return [basename(listed), ...below, ...(climbing ? [climbing] : [])];
}

/**
 * What a build depends on, from the compiler's own list of the files that it read. A list that lacks a source is not
 * the list that we take it for, and to go on would leave an old build in use after an edit.
 */
export function readsOf(tool: string, rtl: Rtl, listed: readonly string[]): Reads {
  const { folder, sources } = rtl;
  // `resolve` would take a `..` back over a symbolic link, and so name another file than the one that was opened.
  const opened = (file: string): string => (isAbsolute(file) ? file : `${folder}/${file}`);
  const read = new Set(listed.map((file) => resolve(folder, file)));
  const unlisted = sources.find((source) => !read.has(source));
  if (unlisted !== undefined) {
    throw new ToolError(
      `${tool} did not list ${unlisted} among the files that it read, so comseg cannot tell what it built. Try another version, or fewer \`flags\``,
    );
  }
  const searched = listed.filter((file) => !sources.includes(resolve(folder, file)));
  const folders = [...new Set([...searchedFolders(rtl), ...searched.map((file) => dirname(resolve(folder, file)))])];
  const names = new Set(searched.flatMap((file) => namesOf(file, folders, folder)));
  const rivals = folders.flatMap((base) => [...names].map((name) => resolve(base, name)));
  return { files: listed.map(opened), possible: [...rivals, ...flagInputs(rtl).paths] };
}
