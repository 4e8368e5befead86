/** Guesses the font file, and the parameter through which the design finds it. */
import { existsSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { codesOf, readFontFile } from '../../formats/font.js';
import { stringParameters } from '../../formats/verilog-text.js';
import { type Entry, guessed, unguessed, yamlText } from './draft.js';
import { type Sources, searchFor } from './sources.js';

const MEMORY_FILE = /\.(hex|mem|memh|memb|vmem|bin|dat|txt|rom|mif)$/i;
const FONT_NAME = /font|glyph|rom/i;
/** The forms that a design does not read itself: a vendor's tool or a generator makes its ROM from them. */
const FONT_SOURCE = /\.(coe|mif|bdf|h|c|inc)$/i;
/** A smaller table is more likely something else, such as a start-up screen. */
const FEWEST_GLYPHS = 64;

function isFont(path: string): boolean {
  try {
    return codesOf(readFontFile(path)).length >= FEWEST_GLYPHS;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function fontBeside(folders: readonly string[]): string | undefined {
  return searchFor('*', folders).find(
    (path) => FONT_SOURCE.test(path) && FONT_NAME.test(basename(path)) && isFont(path),
  );
}

/** The strings in a design's text that could name a file. */
export interface FileNames {
  readonly readsFiles: boolean;
  /** The top's string parameters, with their defaults. */
  readonly parameters: ReadonlyMap<string, string>;
  readonly literals: readonly string[];
  /** Those of the literals that are only the default of a parameter which is set elsewhere. */
  readonly overridden?: readonly string[];
}

export function verilogFileNames({ top, files, headers }: Sources): FileNames {
  const code = [...files, ...headers].map((file) => file.code).join('\n');
  const isOverridden = (name: string): boolean => code.includes(`.${name}(`) || code.includes(`.${name} (`);
  const defaults = files.flatMap(({ modules }) => modules).flatMap((module) => [...stringParameters(module)]);
  return {
    overridden: defaults.flatMap(([name, value]) => (isOverridden(name) ? value : [])),
    readsFiles: /\$readmem[hb]/.test(code),
    parameters: stringParameters(top),
    literals: [...code.matchAll(/"([^"\n]+)"/g)].map(([, text]) => text),
  };
}

/** The key `font`, and the parameters that lead the design to its files from `folder`, where the simulator runs. */
export function guessFont(
  found: FileNames,
  sources: readonly string[],
  folder: string,
): { parameters: Entry[]; font: Entry } {
  const own = sources.map((path) => dirname(path));
  const near = [folder, ...own, ...own.map(dirname)];
  const locate = (name: string): string | undefined =>
    name === ''
      ? undefined
      : (near.map((base) => resolve(base, name)).find((path) => existsSync(path)) ??
        searchFor(basename(name), near).at(0));
  const { readsFiles } = found;
  const given = [...found.parameters].filter(
    ([name, value]) => readsFiles && (MEMORY_FILE.test(value) || (value === '' && FONT_NAME.test(name))),
  );
  const literals = found.literals.filter((text) => readsFiles && MEMORY_FILE.test(text));
  const names = [...given.map(([, value]) => value), ...literals];
  // Any table of small numbers can pass for part of a font, so a file that is named like one is tried first.
  const likeliestFirst = names.toSorted((a, b) => Number(FONT_NAME.test(b)) - Number(FONT_NAME.test(a)));
  const font = likeliestFirst.flatMap((name) => locate(name) ?? []).find(isFont) ?? fontBeside([folder, ...own]);

  const parameters = given.flatMap(([name, value]) => {
    const path = locate(value);
    if (path === undefined)
      return [
        unguessed(name, `the file that the design reads, relative to this one. Its default, "${value}", was not found`),
      ];
    return path === resolve(folder, value)
      ? []
      : [guessed(name, yamlText(relative(folder, path)), `the nearest file to go by the name "${value}"`)];
  });
  const isLost = (name: string): boolean => !found.overridden?.includes(name) && !existsSync(resolve(folder, name));
  const lost = given.length > 0 ? undefined : literals.find(isLost);
  const warning = lost === undefined ? '' : `. The design reads "${lost}" from this file's folder, where there is none`;
  const entry = font
    ? guessed(
        'font',
        yamlText(relative(folder, font)),
        `taken to be the character ROM. Or write learn, to take it from the pins${warning}`,
      )
    : guessed(
        'font',
        'learn',
        `no font file was found, so glyphs are taken on trust. Name one to have them checked${warning}`,
      );
  return { parameters, font: entry };
}
