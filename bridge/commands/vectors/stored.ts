/** Finds stored vectors, and makes scenarios of them. */
import { statSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { ClockLine, GRAIN, WINDOW_PHASE } from '../../base/clock.js';
import { InputError } from '../../base/errors.js';
import { glob } from '../../base/paths.js';
import { EXTENSION, type Header } from '../../formats/vectors/format.js';
import { readVectors } from '../../formats/vectors/reader.js';
import { makeScenario, type Scenario } from '../../stimulus/scenarios.js';
import { EVENT_BYTES, type Window } from '../../stimulus/timeline.js';

const WINDOW_EVENTS = 8192;

/** A vector file that has been read through and found whole. */
export interface Stored extends Header {
  readonly file: string;
  readonly edges: number;
  /** The bits of the input word that are ever 0, and those that are ever 1. */
  readonly levels: readonly [number, number];
}

function survey(file: string): Stored {
  const { header, changes } = readVectors(file);
  let [low, high] = [0, 0];
  const clock = new ClockLine(header.halves);
  for (const change of changes) {
    clock.advance(change.time);
    if (change.kind !== 'in') continue;
    clock.inputs(change.pins);
    low |= ~change.pins;
    high |= change.pins;
  }
  return { ...header, file, edges: clock.edges, levels: [low, high] };
}

/** The vector files in and below a folder, named from `folder` as it was given. */
export function vectorFiles(folder: string, pattern = `**/*${EXTENSION}`): string[] {
  return glob(folder, pattern).map((file) => join(folder, relative(resolve(folder), file)));
}

/** Reads a file, or every one in a folder, so that a damaged one is refused before anything runs. */
export function findStored(path: string): Stored[] {
  let files = [path];
  try {
    if (statSync(path).isDirectory()) files = vectorFiles(path);
  } catch {
    // Reading it will say what is wrong with the path.
  }
  if (files.length > 0) return files.map(survey);
  throw new InputError(`the folder holds no ${EXTENSION} file. Write some with \`comseg vectors\``, { file: path });
}

function* windowsOf(file: string): Generator<Window> {
  const bytes = new Uint8Array(WINDOW_EVENTS * EVENT_BYTES);
  const view = new DataView(bytes.buffer);
  let used = 0;
  for (const change of readVectors(file).changes) {
    const { time } = change;
    if (change.kind === 'in') {
      view.setFloat64(used, time, true);
      view.setInt32(used + 8, change.pins, true);
      used += EVENT_BYTES;
    }
    if (used < bytes.length && change.kind !== 'end') continue;
    yield { events: bytes.slice(0, used), until: time - (time % GRAIN) + WINDOW_PHASE };
    used = 0;
  }
}

export function storedScenarios(files: readonly Stored[]): Scenario[] {
  const taken = new Set<string>();
  return files.map(({ file, bus }, index) => {
    const [name, ...rest] = basename(file)
      .replace(/\.vec$/i, '')
      .split(`.${bus.name}`);
    const scenario = makeScenario(name, file, bus, {}, []);
    const id = scenario.id + rest.join('').replace(/[^\w.-]/g, '_');
    const unique = taken.has(id) ? `${id}.${index + 1}` : id;
    taken.add(unique);
    return {
      ...scenario,
      id: unique,
      windows: () => windowsOf(file),
      vectorFile: file,
    };
  });
}
