import { basename } from 'node:path';
import type { Step } from '../../../models/steps.js';
import { InputError } from '../../base/errors.js';
import { readText } from '../../base/text.js';
import { formatStep } from '../../stimulus/script.js';
import type { ScriptLine } from './data.js';

/** A longer script is listed only around the steps that are shown. */
const MOST_LINES = 1000;
const CONTEXT = 2;
const LONGEST = 240;

function linesOf(file: string): string[] {
  try {
    return readText(file).trimEnd().split('\n');
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** One file of a script, or the steps that come from none. */
interface Source {
  readonly file: string;
  readonly lines: string[];
  /** The places in `lines` of the steps that are shown. */
  readonly shown: Set<number>;
  /** For each place in `lines` that is listed, its place in the listing. */
  readonly listed: Map<number, number>;
}

const sourceOf = (file: string, lines: string[]): Source => ({ file, lines, shown: new Set(), listed: new Map() });

/** The lines of a script: from its files, comments and all, or written out from its steps where there is no file. */
export class Listing {
  readonly lines: ScriptLine[] = [];
  private readonly files = new Map<string, Source>();
  private readonly generated = sourceOf('', []);
  private readonly places = new Map<Step, { source: Source; index: number }>();

  /** `steps` are all that ran, in order. `shown` are those that the viewer can point at. */
  constructor(steps: Iterable<Step>, shown: ReadonlySet<Step | undefined>) {
    for (const step of steps) {
      const place = this.locate(step);
      this.places.set(step, place);
      if (shown.has(step)) place.source.shown.add(place.index);
    }
    for (const source of [...this.files.values(), this.generated]) this.list(source);
  }

  lineOf(step: Step | undefined): number | undefined {
    const place = step && this.places.get(step);
    return place?.source.listed.get(place.index);
  }

  private locate(step: Step): { source: Source; index: number } {
    const { file, line } = step.where ?? {};
    if (file !== undefined && line !== undefined) {
      const source = this.files.get(file) ?? sourceOf(basename(file), linesOf(file));
      this.files.set(file, source);
      if (line <= source.lines.length) return { source, index: line - 1 };
    }
    const index = this.generated.lines.push(formatStep(step).replaceAll('\n', '; ')) - 1;
    return { source: this.generated, index };
  }

  private list({ file, lines, shown, listed }: Source): void {
    const isNear = (index: number): boolean => {
      for (let other = index - CONTEXT; other <= index + CONTEXT; other++) if (shown.has(other)) return true;
      return false;
    };
    for (const [index, line] of lines.entries()) {
      if (lines.length > MOST_LINES && !isNear(index)) continue;
      listed.set(index, this.lines.length);
      const text = line.length > LONGEST ? `${line.slice(0, LONGEST)}...` : line.trimEnd();
      this.lines.push({ file, number: index + 1, text });
    }
  }
}
