/** What a port's name, comment and use say about its job. */

import { commentOn, countsUpInPins, type VerilogModule } from '../formats/verilog-text.js';
import { type Job, lowForms, stemsOf } from './names.js';
import { type Port, widthOf } from './port.js';

export interface Clue extends Port {
  readonly width: number;
  /** All the words of its name, in lower case, and those that tell its job. */
  readonly words: readonly string[];
  readonly core: readonly string[];
  readonly comment: string;
  /** The level at which it acts, where its name, its comment or an edge in a sensitivity list says so. */
  readonly active?: 'low' | 'high';
  /** It is declared with its pins counting up from the left, as `[1:80]` and `[1:80][2:0]` are. */
  readonly countsUp: boolean;
}

/** What the text of a design says of a port. */
export interface PortHints {
  commentOn(port: string): string;
  /** The level at which it acts, if it is an asynchronous reset. */
  resetLevel(port: string): Clue['active'];
  /** Whether the first of several packed dimensions counts up, which a simulator's flat range does not show. */
  countsUp?(port: string): boolean;
}

export function verilogHints(top: VerilogModule, ports: readonly Port[]): PortHints {
  const names = ports.map(({ name }) => name);
  const edges = [...top.code.matchAll(/(?:\bor|,)\s*(pos|neg)edge\s+([\w$]+)/g)];
  return {
    commentOn: (port) => commentOn(top, port, names),
    countsUp: (port) => countsUpInPins(top, port),
    resetLevel(port) {
      const edge = edges.find((found) => found[2] === port);
      return edge && (edge[1] === 'pos' ? 'high' : 'low');
    },
  };
}

const LOW_WORDS = ['n', 'ni', 'no', 'b', 'l', 'bar', 'neg'];
const FILLER = [...LOW_WORDS, 'i', 'o', 'io', 'in', 'out', 'lcd', 'pad', 'pin', 'mpu', 'mcu', 'cpu', 'host', 'sys'];

function activeLevel(name: string, words: readonly string[], comment: string, hints: PortHints): Clue['active'] {
  const [, before, after] = /active[ -](low|high)|(low|high)[ -]active/.exec(comment.toLowerCase()) ?? [];
  if (before ?? after) return (before ?? after) as Clue['active'];
  if (words.length > 1 && words.some((word) => LOW_WORDS.includes(word))) return 'low';
  // Only the edge of an asynchronous reset tells a level: a strobe may be used at either.
  return /re?se?t/i.test(name) ? hints.resetLevel(name) : undefined;
}

/** The ports that have no job yet. */
export class Pool {
  private readonly free: Set<Clue>;

  constructor(ports: readonly Port[], hints: PortHints) {
    const clues = ports.map((port) => {
      const spaced = port.name.replace(/([a-z])([A-Z])/g, '$1_$2');
      const words = spaced
        .toLowerCase()
        .split(/[^a-z0-9]+/)
        .filter(Boolean);
      const core = words.filter((word) => !FILLER.includes(word));
      const comment = hints.commentOn(port.name);
      return {
        ...port,
        width: widthOf(port),
        words,
        core,
        comment,
        active: activeLevel(port.name, words, comment, hints),
        countsUp: port.left < port.right || hints.countsUp?.(port.name) === true,
      };
    });
    this.free = new Set(clues);
  }

  /** Those of one direction, and perhaps of one width, in the order declared. */
  list(direction: Port['direction'], width?: number): Clue[] {
    return [...this.free].filter((clue) => clue.direction === direction && clue.width === (width ?? clue.width));
  }

  has(clue: Clue): boolean {
    return this.free.has(clue);
  }

  take<Taken extends Clue | undefined>(clue: Taken): Taken {
    if (clue) this.free.delete(clue);
    return clue;
  }
}

export interface Match {
  /** The whole name is the stem, rather than one word of it. */
  readonly whole: boolean;
  readonly active?: Clue['active'];
}

/** Looks in a name for one of a job's names, or one of some given with spaces between. `nrst` is active low. */
export function matchStems({ core, active }: Clue, wanted: Job | string): Match | undefined {
  const stems = typeof wanted === 'string' ? wanted.split(' ') : stemsOf(wanted);
  const spellings = [...stems, ...stems.flatMap(lowForms)];
  const word = [core.join(''), ...core].find((text) => spellings.includes(text));
  if (word === undefined) return undefined;
  return { whole: word === core.join(''), active: stems.includes(word) ? active : 'low' };
}

/** The same, where the name may end in a number, as `seg0` does. */
export function matchNumbered(clue: Clue, wanted: Job | string): Match | undefined {
  return matchStems({ ...clue, core: clue.core.map((word) => word.replace(/\d+(?=[nbx]?$)/, '')) }, wanted);
}

/** The port has the pin's name, give or take affixes. */
export const isNamed = ({ core }: Clue, pin: string): boolean => core.join('') === pin.replaceAll('_', '');

/** The port's comment starts with the pin's name, or a part of it, as a datasheet prints it: `RS: 1 = data`. */
export function isLabelled({ comment }: Clue, pin: string): boolean {
  const [label] = /^[A-Z][A-Z\d_]*(?=\s*(?:[:,;=(]|$|pin\b|- ))/.exec(comment) ?? [];
  return [pin, ...pin.split('_')].includes(label?.toLowerCase() ?? '');
}

export const isClock = (clue: Clue): boolean =>
  clue.words.some((word) => /clk|clock|^osc|^ck$|^tick$|^xtal/.test(word)) &&
  !matchStems(clue, 'en enable ce sel select');

/** A port as the config names it. */
export const portText = ({ name }: Clue, inverted: boolean): string => (inverted ? `!${name}` : name);

export const namesOf = (clues: readonly Clue[]): string => clues.map(({ name }) => name).join(', ') || 'none';
