import { dirname, isAbsolute, join, resolve } from 'node:path';
import { hex } from '../../models/format.js';
import type { Step } from '../../models/steps.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { formatCount, LIMITS } from '../base/limits.js';
import { readText } from '../base/text.js';
import { exactTime } from '../base/units.js';
import { quoteText } from './escapes.js';
import { parseOp, parseStep } from './parse-step.js';
import { Words } from './words.js';

const SCRIPT_VERSION = 1;

/** What the `#:` lines of a script say about where it runs as part of a scenario set. */
export interface Directives {
  /** Run on each of these buses that the clone has. `all` means every bus. */
  buses?: string[];
  /** Run on the first of these that the clone has. */
  'one-of'?: string[];
  /** Run with each level of these straps. */
  each?: string[];
  /** Run only if the clone has all of these buses. */
  needs?: string[];
  /** The leading `reset` stands for power-on, and the script runs only on a design that resets itself. */
  powerOn?: boolean;
}

export interface Script {
  readonly steps: readonly Step[];
  readonly directives: Directives;
}

/** A path that a script names, which is relative to the script. */
export function besideScript(path: string, where: Where | undefined): string {
  return isAbsolute(path) || !where ? path : join(dirname(where.file), path);
}

/** `;` starts a comment, so a step after it would be lost without a word. A bare `; reset` is far more likely a comment. */
function refuseSecondStep(words: Words): void {
  const rest = words.afterSemicolon.trim();
  if (!/[\s(]/.test(rest) || !isStep(rest)) return;
  words.fail(
    `${quoted(rest)} follows a ; and so would be a comment. Put it on its own line, or start the comment with #`,
  );
}

function isStep(text: string): boolean {
  try {
    const words = new Words(text);
    const op = parseOp(words);
    if (!['cmd', 'data', 'text', 'wait', 'delay', 'frames', 'read', 'pin'].includes(op)) return false;
    parseStep(op, words);
    return words.done;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

class Parser {
  readonly directives: Directives = {};
  private lines = 0;

  /** `open` lists the files that are being read, and `depth` counts them and the repeats around this one. */
  parse(text: string, file: string, open: readonly string[], depth: number): Step[] {
    const blocks: { steps: Step[]; where: Where }[] = [{ steps: [], where: { file } }];
    const lines = text.split('\n');
    for (let index = 0; index < lines.length; index++) {
      const line = lines[index];
      const where = { file, line: index + 1 };
      if (line.trimStart().startsWith('#:')) this.directive(new Words(line.trimStart().slice(2), where));
      const words = new Words(line, where);
      // A table of bytes goes on to its closing brace.
      while (words.openBraces > 0 && ++index < lines.length) words.add(lines[index], { file, line: index + 1 });
      words.checkClosed();
      if (words.done) continue;
      refuseSecondStep(words);
      if (++this.lines > LIMITS.scriptSteps) words.fail(`over the limit of ${formatCount(LIMITS.scriptSteps)} steps`);
      if (depth + blocks.length > LIMITS.nestingDepth)
        words.fail(`nested over the limit of ${LIMITS.nestingDepth} deep`);
      const op = parseOp(words);
      const { steps } = blocks[blocks.length - 1];
      if (op === 'repeat') {
        const inner: Step[] = [];
        steps.push({ op, count: words.count(), steps: inner, where });
        blocks.push({ steps: inner, where });
      } else if (op === 'end') {
        if (blocks.length === 1) words.fail('this `end` has no `repeat`. Remove it');
        blocks.pop();
      } else if (op === 'version') {
        if (words.count() !== SCRIPT_VERSION)
          words.fail(`this comseg reads scripts of version ${SCRIPT_VERSION}. Upgrade it`);
      } else if (op === 'include') {
        for (const step of this.include(words, [...open, resolve(file)], depth + blocks.length)) steps.push(step);
      } else steps.push({ ...parseStep(op, words), where });
      words.end();
    }
    if (blocks.length > 1) throw new InputError('this `repeat` has no `end`. Add one', blocks[blocks.length - 1].where);
    return blocks[0].steps;
  }

  private include(words: Words, open: readonly string[], depth: number): Step[] {
    const path = besideScript(words.fileName(), words.where);
    if (open.includes(resolve(path))) words.fail(`${path} includes itself. Remove this line`);
    let text: string;
    try {
      text = readText(path);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, words.where) : error;
    }
    return this.parse(text, path, open, depth);
  }

  /** Any other `#:` line is an ordinary comment. */
  private directive(words: Words): void {
    const [key, ...values] = words.done ? [] : words.rest('').map((word) => word.toLowerCase());
    if (key === 'buses' || key === 'one-of' || key === 'each' || key === 'needs') this.directives[key] = values;
    if (key === 'power-on' && values.length === 0) this.directives.powerOn = true;
  }
}

export function parseScript(text: string, file: string): Script {
  const parser = new Parser();
  return { steps: parser.parse(text, file, [], 0), directives: parser.directives };
}

export function readScript(file: string): Script {
  return parseScript(readText(file), file);
}

/** A step as a script has it. */
export function formatStep(step: Step): string {
  switch (step.op) {
    case 'cmd':
    case 'data': {
      const times = (index: number): string => ((step.repeats?.[index] ?? 1) === 1 ? '' : `*${step.repeats?.[index]}`);
      return [step.op, ...step.bytes.map((byte, index) => hex(byte) + times(index))].join(' ');
    }
    case 'text':
      return `text ${quoteText(step.text)}`;
    case 'image':
      return `image ${quoteText(step.file)}`;
    case 'read':
    case 'frames':
      return `${step.op} ${step.count}`;
    case 'clocks':
      return `wait ${step.count} clocks`;
    case 'phase':
      return `wait until clock ${step.clock} of ${step.period}`;
    case 'wait':
      return `wait ${exactTime(step.picoseconds)}`;
    case 'bits':
      return `bits ${step.bits.replace(/.{8}(?=.)/g, '$& ')}`;
    case 'pin':
      return `pin ${step.name} ${step.level}`;
    case 'clock':
      return `clock ${step.source}`;
    case 'deselected':
      return `deselected ${formatStep(step.step)}`;
    case 'cut':
      return `cut ${step.count} ${formatStep(step.step)}`;
    case 'host':
      return Object.entries(step.style)
        .map(([option, value]) => `host ${option} ${value}`)
        .join('\n');
    case 'repeat':
      return [`repeat ${step.count}`, ...step.steps.map((inner) => formatStep(inner).replace(/^/gm, '  ')), 'end'].join(
        '\n',
      );
    default:
      return step.op;
  }
}
