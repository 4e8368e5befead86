/** Reads the files of planted faults, and writes the faults into a clone's source. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { InputError } from '../../bridge/base/errors.js';
import { packagePath } from '../../bridge/base/paths.js';
import { readText } from '../../bridge/base/text.js';

/** `put` takes the place of `find`. In it `$&` is the text found, and `FAULT` is true while this fault is chosen. */
export interface Edit {
  readonly find: string;
  /** Which match, from 1, where there are several. */
  readonly nth?: number;
  readonly put: string;
}

export interface Fault {
  readonly name: string;
  /** What is wrong, in a sentence. */
  readonly fault: string;
  /** The file to edit, from the config's folder, if it is not the set's. */
  readonly source?: string;
  /** Declarations that the edits need. */
  readonly state?: string;
  readonly edits: readonly Edit[];
  /** The rules that a report may name, and a pattern for its `after` line. Write both before the first run. */
  readonly rules: readonly string[];
  readonly after: string;
  /** A script that shows the fault. Each that a plain run misses needs one. */
  readonly witness?: { readonly bus: string; readonly script: string };
}

/** One file: the faults of one round in one clone. */
export interface FaultSet {
  readonly file: string;
  readonly name: string;
  readonly round: number;
  readonly config: string;
  readonly source: string;
  /** A short scenario that the clone must pass with no fault chosen. */
  readonly control: string;
  readonly faults: readonly Fault[];
}

export const STORED_FAULTS = packagePath('test', 'planted', 'faults');

function readSet(file: string): FaultSet {
  const need = (owner: object | null, what: string, keys: readonly string[]): void => {
    const missing = keys.find((key) => !Object.hasOwn(owner ?? {}, key));
    if (missing) throw new InputError(`${what} needs \`${missing}\``, { file });
  };
  const set: FaultSet = parse(readText(file));
  need(set, 'the file', ['round', 'config', 'source', 'control', 'faults']);
  for (const [index, fault] of set.faults.entries()) {
    need(fault, `fault ${index + 1}`, ['name', 'fault', 'edits', 'rules', 'after']);
    if (!/^[a-z\d-]+$/.test(fault.name)) throw new InputError(`name fault ${index + 1} with a-z, 0-9 and -`, { file });
    for (const edit of fault.edits) need(edit, `each edit of ${fault.name}`, ['find', 'put']);
    if (fault.witness) need(fault.witness, `the witness of ${fault.name}`, ['bus', 'script']);
  }
  return { ...set, file, name: basename(file, '.yaml'), config: resolve(dirname(file), set.config) };
}

/** The sets in these files and folders. */
export function readSets(paths: readonly string[]): FaultSet[] {
  const filesAt = (path: string): string[] => {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
    const names = readdirSync(path).filter((name) => name.endsWith('.yaml'));
    return names.sort().map((name) => join(path, name));
  };
  return paths.flatMap(filesAt).map(readSet);
}

/** Chooses a fault as the simulation starts. With none, the clone is as it was. */
export const plusargFor = (set: FaultSet, fault: Fault): string => `+planted=${set.faults.indexOf(fault) + 1}`;

const CHOOSER = 'integer planted; initial if (!$value$plusargs("planted=%d", planted)) planted = 0;';

/** Every edit keeps the text that it finds, so any number of faults can share one place, and one build. */
function plantIn(source: string, set: FaultSet, faults: readonly Fault[]): string {
  const header = /^\);/m.exec(source);
  if (!header) throw new InputError("the module's ports must end with `);` at the start of a line", { file: set.file });
  const declarations = [CHOOSER, ...faults.flatMap(({ state }) => state ?? [])].join(' ');
  const insertions = [{ at: header.index + 2, order: 0, text: ` ${declarations}` }];
  for (const fault of faults) {
    for (const { find, nth, put } of fault.edits) {
      const refuse = (why: string): never => {
        throw new InputError(`${fault.name}: \`${find}\` ${why}`, { file: set.file });
      };
      const pieces = source.split(find);
      const matches = pieces.length - 1;
      if (matches < (nth ?? 1)) refuse('is not in the source. Suit the edit to the clone as it now is');
      if (nth === undefined && matches > 1) refuse(`is in the source ${matches} times. Choose one with \`nth\``);
      const sides = put.replaceAll('FAULT', `(planted == ${set.faults.indexOf(fault) + 1})`).split('$&');
      if (sides.length !== 2) refuse('must be kept: write `$&` once in `put`');
      const at = pieces.slice(0, nth ?? 1).join(find).length;
      // At one place, what closes comes first, the innermost leading, and then what opens, the outermost leading.
      const depth = find.length * 1000 - insertions.length;
      insertions.push({ at, order: 1 / depth, text: sides[0] });
      insertions.push({ at: at + find.length, order: -1 / depth, text: sides[1] });
    }
  }
  insertions.sort((a, b) => b.at - a.at || b.order - a.order);
  return insertions.reduce((result, { at, text }) => result.slice(0, at) + text + result.slice(at), source);
}

/** The text of each edited file with all of the set's faults in it, by its path from the config's folder. */
export function plantedSources(set: FaultSet): Map<string, string> {
  const sourceOf = (fault: Fault): string => fault.source ?? set.source;
  return new Map(
    [...new Set(set.faults.map(sourceOf))].map((path) => {
      const faults = set.faults.filter((fault) => sourceOf(fault) === path);
      return [path, plantIn(readText(join(dirname(set.config), path)), set, faults)];
    }),
  );
}
