import { existsSync } from 'node:fs';
import { OutputFile } from '../../base/output.js';
import { openRawVcd, type RawStep, type RawVcd } from '../../formats/trace/vcd.js';

/** The design's instance in the harness, and so its scope in the waveform. */
const DESIGN_SCOPE = 'dut';
/** Put before each of the design's codes, so that it cannot be one of comseg's own. */
const ID_PREFIX = '~';
/** A `$var` reads: $var, type, width, id, name. */
const ID_WORD = 3;

/** A signal of the design, as a save file names it. */
export interface DesignSignal {
  /** Such as `dut.scan`, and `line[4:0]`. */
  readonly scope: string;
  readonly name: string;
  readonly width: number;
}

/** Wider signals are lines of dots or whole memories, which say little as a number. */
const WIDEST_LISTED = 64;

/**
 * The design's registers, each once. Icarus declares them as `reg`. Verilator calls everything a wire, and then any signal
 * that changes is taken.
 */
function registersOf(declarations: readonly (readonly string[])[], changing: ReadonlySet<string>): DesignSignal[] {
  const hasRegs = declarations.some(([command, type]) => command === '$var' && type === 'reg');
  const scopes: string[] = [];
  const byId = new Map<string, DesignSignal>();
  for (const [command, type, widthOrName, id, ...name] of declarations) {
    if (command === '$scope') scopes.push(widthOrName);
    if (command === '$upscope') scopes.pop();
    const width = Number(widthOrName);
    if (command !== '$var' || width > WIDEST_LISTED || byId.has(id)) continue;
    if (hasRegs ? type === 'reg' : changing.has(id.slice(ID_PREFIX.length)))
      byId.set(id, { scope: scopes.join('.'), name: name.join(''), width });
  }
  return [...byId.values()];
}

/** The declarations of the design's scope, and the codes that the dump has for its signals. */
function designScope({ commands }: RawVcd): { declarations: (readonly string[])[]; ids: Set<string> } {
  const declarations: (readonly string[])[] = [];
  const ids = new Set<string>();
  let depth = 0;
  for (const words of commands) {
    const [command, , name] = words;
    if (command === '$scope' && (depth > 0 || name === DESIGN_SCOPE)) depth++;
    if (depth === 0) continue;
    if (command === '$var') ids.add(words[ID_WORD]);
    declarations.push(command === '$var' ? words.with(ID_WORD, ID_PREFIX + words[ID_WORD]) : words);
    if (command === '$upscope' && --depth === 0) break;
  }
  return { declarations, ids };
}

/** The design's part of a simulator's own VCD, read a time step at a time. */
class Dump {
  /** The time of the changes that come next, in picoseconds. */
  time = 0;
  /** The codes of the signals that have changed since time 0. */
  readonly changing = new Set<string>();
  private changes: RawStep['changes'] = [];

  constructor(
    private readonly vcd: RawVcd,
    private readonly ids: ReadonlySet<string>,
  ) {}

  /** Passes on the changes at `time`, and moves to the next. */
  async step(change: (line: string, id: string) => void): Promise<void> {
    for (const { value, id } of this.changes) {
      if (!this.ids.has(id)) continue;
      change(value + ID_PREFIX + id, id);
      if (this.time > 0) this.changing.add(id);
    }
    const { value: next } = await this.vcd.steps.next();
    // The harness counts picoseconds, so a design can only make the unit finer.
    const unitsPerPs = 1000 / this.vcd.timescaleFs;
    this.time = next ? Math.floor(next.stamp / unitsPerPs) : Infinity;
    this.changes = next ? next.changes : [];
  }
}

async function interleave(ours: RawVcd, dump: Dump, write: (line: string) => void): Promise<void> {
  let now: number | undefined;
  for await (const { stamp: time, changes } of ours.steps) {
    // Of what comes before a window, only each signal's last value is kept.
    const latest = new Map<string, string>();
    while (dump.time < time) {
      if (now === undefined) {
        await dump.step((line, id) => latest.set(id, line));
        continue;
      }
      if (dump.time > now) write(`#${dump.time}`);
      now = dump.time;
      await dump.step(write);
    }
    now = time;
    write(`#${time}`);
    for (const line of latest.values()) write(line);
    while (dump.time === time) await dump.step(write);
    for (const { value, id } of changes) write(value + id);
  }
}

/** Adds the design's signals from a simulator's dump to a VCD of comseg's, over its time. Returns its registers. */
export async function mergeInternals(vcd: string, dumpFile: string): Promise<DesignSignal[]> {
  if (!existsSync(dumpFile)) return [];
  const [ours, theirs] = [await openRawVcd(vcd), await openRawVcd(dumpFile)];
  if (!ours || !theirs) return [];
  const { declarations, ids } = designScope(theirs);
  if (declarations.length === 0) return [];
  const file = new OutputFile(vcd);
  try {
    const write = (line: string): void => file.write(`${line}\n`);
    const own = ours.commands.filter(([command]) => command !== '$enddefinitions');
    for (const words of [...own, ...declarations, ['$enddefinitions']]) write(`${words.join(' ')} $end`);
    const dump = new Dump(theirs, ids);
    await interleave(ours, dump, write);
    file.commit();
    return registersOf(declarations, dump.changing);
  } finally {
    await theirs.steps.return();
    file.discard();
  }
}
