/** Reads the file lists that simulators take with `-f`. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, quoted, type Where } from '../base/errors.js';
import { glob, isFolder } from '../base/paths.js';
import { readText } from '../base/text.js';

/** All that a list, and the lists within it, name. Paths are absolute. */
export interface FileList {
  readonly files: string[];
  readonly includes: string[];
  readonly defines: { name: string; value: string; where: Where }[];
  /** Files (`-v`) and folders (`-y`) in which to look for modules that no other file has. */
  readonly libraryFiles: string[];
  readonly libraryFolders: string[];
  readonly libraryExtensions: string[];
}

interface Word {
  readonly text: string;
  readonly where: Where;
}

/** FuseSoC writes `.scr` for Icarus and `.vc` for Verilator. */
export const isFileList = (path: string): boolean => /\.(f|vf|vc|scr|fl|flist|filelist|lst|list)$/i.test(path);

export const emptyList = (): FileList => ({
  ...{ files: [], includes: [], defines: [] },
  ...{ libraryFiles: [], libraryFolders: [], libraryExtensions: [] },
});

/** Options that say only what comseg assumes or works out by itself. */
const NEEDLESS = /^(?:-sv|-sverilog|\+v2k|\+librescan|[-+]timescale[=+]1ns\/1ps)$/;
/** A comment starts only where a word could, so that `rtl//top.v` and `rtl/*.v` stay paths. */
const COMMENT_OR_WORD = /\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|#)[^\n]*|\\(?=\n)|((?:"[^"\n]*"|\S)+)|\n/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*))/g;

function wordsIn(file: string): Word[] {
  const words: Word[] = [];
  let line = 1;
  for (const [whole, text] of readText(file).matchAll(COMMENT_OR_WORD)) {
    if (text !== undefined) words.push({ text, where: { file, line } });
    line += whole.split('\n').length - 1;
  }
  return words;
}

function expanded({ text, where }: Word): string {
  return text.replace(VARIABLE, (_, braced, bracketed, bare) => {
    const name = braced ?? bracketed ?? bare;
    const value = process.env[name];
    if (value !== undefined) return value;
    throw new InputError(`the environment variable ${name} is not set. Set it, or write its value here`, where);
  });
}

class ListReader {
  /** The lists that are being read, so that one which names itself is refused. */
  private readonly open: string[] = [];

  constructor(
    private readonly list: FileList,
    private readonly folder: string,
  ) {}

  /** `base` is the folder that the list's paths are relative to. */
  read(file: string, base: string): void {
    const words = wordsIn(file).reverse();
    this.open.push(realpathSync(file));
    for (let word = words.pop(); word; word = words.pop()) {
      const { where } = word;
      const text = expanded(word).replace(/^"(.*)"$/, '$1');
      const [, option, joined] = /^(-[ID])(.*)$/.exec(text) ?? /^(-[fFvy])$/.exec(text) ?? [];
      if (option === undefined) {
        this.takeWord({ text, where }, base);
        continue;
      }
      const next = joined ? undefined : words.pop();
      if (!joined && !next) throw new InputError(`${option} needs a name after it`, where);
      this.takeOption(option, { text: next ? expanded(next) : joined, where }, base);
    }
    this.open.pop();
  }

  private takeWord(word: Word, base: string): void {
    const { text, where } = word;
    const [, option, rest] = /^\+(incdir|define|libext)\+(.*)$/.exec(text) ?? [];
    if (option !== undefined) {
      for (const item of rest.match(/(?:"[^"]*"|[^+])+/g) ?? []) this.takeOption(option, { text: item, where }, base);
    } else if (!/^[-+]/.test(text)) {
      this.list.files.push(...filesAt(word, base));
    } else if (!NEEDLESS.test(text)) {
      const fix = 'Take it out of the list. The config has `flags`, `plusargs` and `parameters` for such things';
      throw new InputError(`comseg does not know the option ${quoted(text)}. ${fix}`, where);
    }
  }

  private takeOption(option: string, word: Word, base: string): void {
    const { list } = this;
    if (option === '-D' || option === 'define') {
      const [name, ...value] = word.text.replaceAll('\\"', '"').split('=');
      list.defines.push({ name, value: value.join('='), where: word.where });
    } else if (option === '-I' || option === 'incdir') list.includes.push(folderAt(word, base));
    else if (option === '-y') list.libraryFolders.push(folderAt(word, base));
    else if (option === '-v') list.libraryFiles.push(...filesAt(word, base));
    else if (option === 'libext') list.libraryExtensions.push(word.text);
    else for (const file of filesAt(word, base)) this.readInner(file, option === '-F', word.where);
  }

  private readInner(file: string, ownPaths: boolean, where: Where): void {
    if (this.open.includes(realpathSync(file)))
      throw new InputError(`${file} includes itself. Remove this line`, where);
    this.read(file, ownPaths ? dirname(file) : this.folder);
  }
}

/** Backslashes are how a list written on Windows separates folders. */
const pathIn = ({ text }: Word): string => text.replaceAll('"', '').replaceAll('\\', '/');

function filesAt(word: Word, base: string): string[] {
  const files = glob(base, pathIn(word));
  if (files.length > 0) return files;
  const what = existsSync(resolve(base, pathIn(word))) ? 'this is not a file:' : 'no file matches';
  throw new InputError(`${what} ${quoted(word.text)}. Paths here are relative to ${base}`, word.where);
}

function folderAt(word: Word, base: string): string {
  const folder = resolve(base, pathIn(word));
  if (isFolder(folder)) return folder;
  throw new InputError(`${quoted(word.text)} is not a folder. Paths here are relative to ${base}`, word.where);
}

/** Adds what a list names to `list`. Its paths are relative to itself, and those of a list under `-f` to `folder`. */
export function readFileList(file: string, folder: string, list = emptyList()): FileList {
  new ListReader(list, folder).read(file, dirname(resolve(file)));
  return list;
}
