import type { Chip } from '../../../models/chip.js';
import { DB } from '../../../models/pins.js';
import { GRAIN, HOST_PHASE } from '../../base/clock.js';
import { InputError, quoted } from '../../base/errors.js';
import { formatCount, LIMITS } from '../../base/limits.js';
import { unknownName } from '../../base/names.js';
import {
  type Change,
  dbMask,
  type Header,
  inputsOf,
  LONGEST_CYCLE,
  MOST_COPIES,
  MOST_NAMES,
  PATTERN_CHARACTERS,
  SHOW_LEAD,
} from './format.js';
import { cutShort, readHeader } from './header.js';
import { type Line, readLines } from './lines.js';

/** A change, and the line that states it. */
export type StoredChange = Change & { readonly line?: number };
type Show = Extract<StoredChange, { kind: 'show' }>;
/** Bits of the input word, and their levels. */
type Setting = readonly [number, number];

const TIMED = ['in', 'db', 'show', 'end'];
const UNTIMED = ['com', 'seg', 'again', 'forget'];

/** The lines after the header. */
class Body {
  private time = 0;
  private pins = 0;
  private lastInput = -1;
  private readonly masks: Map<string, number>;
  private readonly settings = new Map<string, Setting>();
  private readonly states = new Map<string, string>();
  /** The `show` lines that `again` may copy, each with its delay for a time. */
  private shown: Show[] = [];

  /** `characters` are those that a pattern may hold in this version of the format. */
  constructor(
    private readonly chip: Chip,
    private readonly characters: string,
  ) {
    this.masks = new Map(inputsOf(chip).map(({ name, mask }) => [name, mask])).set('db', DB);
  }

  timed(at: Line): StoredChange {
    const [delay, kind = '', ...words] = at.words;
    if (!/^\+\d+$/.test(delay)) throw new InputError(`${quoted(delay)} is not a delay. Write + and picoseconds`, at);
    const time = this.wait(Number(delay), at);
    const { line } = at;
    if (this.lastInput < 0 && (kind !== 'in' || time > 0))
      throw new InputError('the first timed line must be `+0 in`, with the level of every input', at);
    if (kind === 'show') return this.play(this.show(Number(delay), words, at), at);
    if (this.shown.length > 0) this.shown = [];
    if (kind === 'db') {
      if (/^[01xz]{8}$/.test(words.join(' '))) return { kind, time, line, pattern: words[0] };
      throw new InputError('db takes one word of eight characters, each 0, 1, x or z', at);
    }
    if (kind !== 'in' && kind !== 'end') throw new InputError(unknownName('timed line', kind, TIMED), at);
    if (this.lastInput >= 0 && time % GRAIN !== HOST_PHASE) {
      const fix = `Make the delays add up to a time that ends in ${HOST_PHASE}, so that it meets no clock edge`;
      throw new InputError(`this line falls at ${time} ps. ${fix}`, at);
    }
    if (kind === 'in') return { kind, time, line, pins: this.inputs(words, at) };
    if (words.length > 0) throw new InputError('end takes nothing after it', at);
    return { kind, time, line };
  }

  *untimed(at: Line): Generator<StoredChange> {
    const [kind, ...words] = at.words;
    if (kind === 'com' || kind === 'seg') this.define(kind, words, at);
    else if (kind === 'again') yield* this.again(words, at);
    else if (kind === 'forget' && words.length === 0) this.states.clear();
    else if (TIMED.includes(kind)) throw new InputError(`${kind} needs a delay before it, such as +0`, at);
    else throw new InputError(unknownName('line', at.words.join(' '), UNTIMED), at);
  }

  private wait(delay: number, at: Line): number {
    this.time += delay;
    if (this.time <= LIMITS.simulatedSeconds * 1e12) return this.time;
    throw new InputError(`the vectors run past the limit of ${formatCount(LIMITS.simulatedSeconds)} s`, at);
  }

  private inputs(words: readonly string[], at: Line): number {
    if (this.time === this.lastInput) throw new InputError('two `in` lines fall at the same time. Join them', at);
    for (const word of words) {
      const [mask, levels] = this.settings.get(word) ?? this.setting(word, at);
      this.pins = (this.pins & ~mask) | levels;
    }
    const missing =
      this.lastInput < 0 && [...this.masks.keys()].find((name) => !words.some((word) => word.startsWith(`${name}=`)));
    if (missing) throw new InputError(`the first \`in\` line must set every input. Add ${missing}`, at);
    this.lastInput = this.time;
    return this.pins;
  }

  private setting(word: string, at: Line): Setting {
    const [, name = word, value = ''] = /^(.*?)=(.*)$/.exec(word) ?? [];
    const mask = this.masks.get(name);
    if (!mask) throw new InputError(unknownName('input', name, [...this.masks.keys()]), at);
    if (mask === DB && !/^[01z]{8}$/.test(value))
      throw new InputError('db= takes eight characters, each 0, 1 or z', at);
    if (mask !== DB && !/^[01]$/.test(value))
      throw new InputError(`${quoted(word)} has no level. Write ${name}=0 or ${name}=1`, at);
    const setting: Setting = [
      mask,
      mask === DB ? (dbMask(value, '01') << 8) | dbMask(value, '1') : mask * Number(value),
    ];
    this.settings.set(word, setting);
    return setting;
  }

  private define(side: 'com' | 'seg', [name, ...parts]: readonly string[], at: Line): void {
    const pins = this.chip[side].length;
    let pattern = '';
    for (const part of parts) {
      const [, plain, repeated, count] = /^(?:(\w+)|(\w)\*(\d{1,4}))$/.exec(part) ?? [];
      if (![...(plain ?? repeated ?? '?')].every((character) => this.characters.includes(character))) {
        const letters = [...this.characters.replace(/\d/g, '')];
        const choices = `0 to 5, ${letters.slice(0, -1).join(', ')} or ${letters.at(-1)}`;
        throw new InputError(`${quoted(part)} is not levels. Write ${choices} for each pin, or a run as 4*20`, at);
      }
      pattern += plain ?? repeated.repeat(Number(count));
    }
    if (pattern.length !== pins)
      throw new InputError(
        `this gives ${pattern.length} levels, but the ${this.chip.name} has ${pins} ${side} pins`,
        at,
      );
    if (this.states.has(`${side} ${name}`))
      throw new InputError(`${side} ${quoted(name)} is defined twice. Rename one`, at);
    if (this.states.size === MOST_NAMES)
      throw new InputError(`over the limit of ${formatCount(MOST_NAMES)} names. Put \`forget\` before this`, at);
    this.states.set(`${side} ${name}`, pattern);
  }

  private show(delay: number, words: readonly string[], at: Line): Show {
    if (words.length !== 2 && words.slice(2).join(' ') !== 'off')
      throw new InputError('show takes the name of a com state and of a seg state, and then `off` or nothing', at);
    const [com, seg] = ['com', 'seg'].map((side, index) => {
      const pattern = this.states.get(`${side} ${words[index]}`);
      if (pattern) return pattern;
      throw new InputError(`no ${side} line above defines ${quoted(words[index])}`, at);
    });
    return { kind: 'show', time: delay, line: at.line, com, seg, on: words.length === 2 };
  }

  /** The show at the present time. */
  private play(show: Show, at: Line): Show {
    if (this.time % GRAIN !== 0 || show.time < SHOW_LEAD) {
      const fix = `Make it a multiple of ${GRAIN}, and at least ${SHOW_LEAD} after the line before`;
      throw new InputError(`this show falls at ${this.time} ps. ${fix}`, at);
    }
    if (this.shown.length === 2 * LONGEST_CYCLE) this.shown = this.shown.slice(LONGEST_CYCLE);
    this.shown.push(show);
    return { ...show, time: this.time };
  }

  private *again(words: readonly string[], at: Line): Generator<StoredChange> {
    const [cycle, copies] = words.map(Number);
    if (!/^[1-9]\d* [1-9]\d*$/.test(words.join(' ')) || cycle > LONGEST_CYCLE || copies > MOST_COPIES) {
      const [most, mostCopies] = [LONGEST_CYCLE, MOST_COPIES].map(formatCount);
      throw new InputError(
        `again takes how far back to copy from, 1 to ${most}, and how many lines, 1 to ${mostCopies}`,
        at,
      );
    }
    if (cycle > this.shown.length)
      throw new InputError(`this reaches back ${cycle} show lines, but only ${this.shown.length} come just before`, at);
    for (let copy = 0; copy < copies; copy++) {
      const show = this.shown[this.shown.length - cycle];
      this.wait(show.time, at);
      yield this.play(show, at);
    }
  }
}

export interface Vectors {
  readonly header: Header;
  /** In time order. The last is `end`: a file without one throws. */
  readonly changes: Generator<StoredChange, void>;
}

/** Starts reading a vector file. */
export function readVectors(file: string): Vectors {
  const lines = readLines(file);
  const [header, first, version] = readHeader(file, lines);
  function* changes(): Generator<StoredChange, void> {
    const body = new Body(header.chip, PATTERN_CHARACTERS[version]);
    yield body.timed(first);
    for (const line of lines) {
      if (!line.words[0].startsWith('+')) {
        yield* body.untimed(line);
        continue;
      }
      const change = body.timed(line);
      const extra = change.kind === 'end' && lines.next().value;
      if (extra) throw new InputError('this comes after the `end` line. Keep each scenario in its own file', extra);
      yield change;
      if (change.kind === 'end') return;
    }
    throw cutShort(file);
  }
  return { header, changes: changes() };
}
