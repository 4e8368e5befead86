import type { Chip } from '../../../models/chip.js';
import { COM_SELECTED } from '../../../models/lcd/levels.js';
import {
  ANY,
  type Change,
  type Header,
  hostPattern,
  inputsOf,
  LONGEST_CYCLE,
  MAGIC,
  MOST_COPIES,
  MOST_NAMES,
  phaseOf,
  VERSION,
} from './format.js';

/** Fewer copies than this read better written out. */
const FEWEST_COPIES = 4;

/** Four characters that depend on the pattern alone, so that a change to one state renames no other. */
function hashName(pattern: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < pattern.length; at++) hash = Math.imul(hash ^ pattern.charCodeAt(at), 0x01000193);
  return ((hash >>> 0) % 36 ** 4).toString(36).padStart(4, '0');
}

function suggestName(chip: Chip, side: 'com' | 'seg', pattern: string): string {
  if (/^(.)\1*$/.test(pattern)) return pattern[0] === ANY ? 'any' : `all${pattern[0]}`;
  const m = phaseOf(pattern);
  const selected = side === 'com' ? pattern.indexOf(`${COM_SELECTED[m]}`) : -1;
  return selected < 0 ? hashName(pattern) : `${chip.com[selected].toLowerCase()}.m${m}`;
}

const withRuns = (pattern: string): string =>
  pattern
    .replace(/(.)\1{9,}/g, (run) => ` ${run[0]}*${run.length} `)
    .replaceAll('  ', ' ')
    .trim();

/** Writes changes as the lines of a vector file. */
export class VectorWriter {
  private readonly chip: Chip;
  private readonly inputs: ReturnType<typeof inputsOf>;
  private time = 0;
  private pins: number | undefined;
  private readonly names = { com: new Map<string, string>(), seg: new Map<string, string>() };
  private readonly taken = new Set<string>();
  /** The `show` lines since the last timed line of another kind, and where each last came. */
  private shown: string[] = [];
  private readonly lastShown = new Map<string, number>();
  /** The last `copies` of `shown` repeat those `cycle` before them, and are not written yet. */
  private cycle = 0;
  private copies = 0;

  constructor(
    private readonly sink: { write(text: string): void },
    { chip, bus, halves, font, design }: Header,
  ) {
    this.chip = chip;
    this.inputs = inputsOf(chip);
    const lines = [`${MAGIC} ${VERSION}`, `chip ${chip.name}`, `bus ${bus.name}`, `half-periods ${halves.join(' ')}`];
    if (font) lines.push(`font ${font}`);
    if (design) lines.push(`design ${design}`);
    sink.write(`${lines.join('\n')}\n\n`);
  }

  add(change: Change, comment?: string): void {
    const delay = `+${change.time - this.time}`;
    if (change.kind === 'show') {
      if (this.taken.size > MOST_NAMES - 2) this.forget();
      const names = `${this.name('com', change.com)} ${this.name('seg', change.seg)}`;
      this.show(`${delay} show ${names}${change.on ? '' : ' off'}\n`);
    } else {
      const rest = change.kind === 'in' ? this.settings(change.pins) : change.kind === 'db' ? ` ${change.pattern}` : '';
      if (change.kind === 'in' && rest === '') return;
      this.endCycle();
      this.sink.write(`${delay} ${change.kind}${rest}${comment ? `  # ${comment}` : ''}\n`);
    }
    this.time = change.time;
  }

  /** The inputs that have changed, each after a space. */
  private settings(pins: number): string {
    const before = this.pins;
    this.pins = pins;
    const changed = before === undefined ? -1 : before ^ pins;
    let text = '';
    for (const { name, mask } of this.inputs) if (changed & mask) text += ` ${name}=${pins & mask ? 1 : 0}`;
    const db = hostPattern(pins);
    return before !== undefined && db === hostPattern(before) ? text : `${text} db=${db}`;
  }

  private name(side: 'com' | 'seg', pattern: string): string {
    const known = this.names[side].get(pattern);
    if (known) return known;
    const stem = suggestName(this.chip, side, pattern);
    let name = stem;
    for (let count = 2; this.taken.has(`${side} ${name}`); count++) name = `${stem}_${count}`;
    this.names[side].set(pattern, name);
    this.taken.add(`${side} ${name}`);
    this.writeCopies();
    this.sink.write(`${side} ${name} ${withRuns(pattern)}\n`);
    return name;
  }

  private forget(): void {
    this.endCycle();
    this.sink.write('forget\n');
    for (const table of [this.names.com, this.names.seg, this.taken]) table.clear();
  }

  private show(line: string): void {
    if (this.shown.length === 2 * LONGEST_CYCLE) this.dropOldLines();
    const { shown } = this;
    if (this.copies === 0 || this.copies === MOST_COPIES || shown[shown.length - this.cycle] !== line) {
      this.writeCopies();
      this.cycle = shown.length - (this.lastShown.get(line) ?? -Infinity);
    }
    if (this.cycle <= LONGEST_CYCLE) this.copies++;
    else this.sink.write(line);
    this.lastShown.set(line, shown.length);
    shown.push(line);
  }

  private dropOldLines(): void {
    this.shown = this.shown.slice(LONGEST_CYCLE);
    this.lastShown.clear();
    for (const [index, line] of this.shown.entries()) this.lastShown.set(line, index);
  }

  private writeCopies(): void {
    const { copies } = this;
    if (copies >= FEWEST_COPIES) this.sink.write(`again ${this.cycle} ${copies}\n`);
    else if (copies > 0) this.sink.write(this.shown.slice(-copies).join(''));
    this.copies = 0;
  }

  private endCycle(): void {
    if (this.shown.length === 0) return;
    this.writeCopies();
    this.shown = [];
    this.lastShown.clear();
  }
}
