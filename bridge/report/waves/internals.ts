import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { OutputFile } from '../../base/output.js';

/** The design's instance in the harness, and so its scope in the waveform. */
const DESIGN_SCOPE = 'dut';
const CHUNK_BYTES = 256 * 1024;
/** Lines written between turns of the event loop, so that a signal is not kept waiting. */
const TURN = 100_000;

type Lines = Generator<string, void>;

/** A last line with no end was cut off by the simulator's death, and is left out. */
function* linesOf(path: string): Lines {
  const descriptor = openSync(path, 'r');
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    let rest = '';
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      const lines = (rest + buffer.toString('latin1', 0, size)).split('\n');
      rest = lines.pop() ?? '';
      yield* lines;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The lines before `$enddefinitions`, or nothing if the file ends first. */
function headOf(lines: Lines): string[] | undefined {
  const head: string[] = [];
  for (let line = lines.next(); !line.done; line = lines.next()) {
    if (line.value.includes('$enddefinitions')) return head;
    head.push(line.value.trim());
  }
  return undefined;
}

/** The declarations of the design's scope, with codes that cannot be those of comseg's own signals. */
function designScope(head: readonly string[]): { declarations: string[]; ids: Map<string, string> } {
  const declarations: string[] = [];
  const ids = new Map<string, string>();
  let depth = 0;
  for (const words of head.map((line) => line.split(/ +/))) {
    if (words[0] === '$scope' && (depth > 0 || words[2] === DESIGN_SCOPE)) depth++;
    if (depth === 0) continue;
    if (words[0] === '$var') {
      ids.set(words[3], `~${words[3]}`);
      words[3] = `~${words[3]}`;
    }
    declarations.push(words.join(' '));
    if (words[0] === '$upscope' && --depth === 0) break;
  }
  return { declarations, ids };
}

/** A simulator's own VCD, read a stretch of time at a time. */
class Dump {
  readonly declarations: readonly string[];
  /** The time of the changes that come next, in picoseconds. */
  time = 0;
  private readonly ids: ReadonlyMap<string, string>;
  private readonly perPicosecond: number;

  constructor(private readonly lines: Lines) {
    const head = headOf(lines) ?? [];
    ({ declarations: this.declarations, ids: this.ids } = designScope(head));
    // The harness counts picoseconds, so a design can only make the unit finer.
    const [, femtoseconds = 1000] = /\$timescale\s*(\d+)\s*fs/.exec(head.join(' ')) ?? [];
    this.perPicosecond = 1000 / Number(femtoseconds);
  }

  /** Passes on the changes at `time`, and moves to the next. */
  step(change: (line: string, id: string) => void): void {
    for (let next = this.lines.next(); !next.done; next = this.lines.next()) {
      const line = next.value;
      if (line[0] === '#') {
        this.time = Math.floor(Number(line.slice(1)) / this.perPicosecond);
        return;
      }
      const idAt = line.lastIndexOf(' ') + 1 || 1;
      const id = line[0] === '$' ? undefined : this.ids.get(line.slice(idAt));
      if (id) change(line.slice(0, idAt) + id, id);
    }
    this.time = Infinity;
  }
}

async function interleave(ours: Lines, dump: Dump, write: (line: string) => void): Promise<void> {
  let now: number | undefined;
  let count = 0;
  for (const line of ours) {
    if (++count % TURN === 0) await new Promise(setImmediate);
    if (line[0] !== '#') {
      write(line);
      continue;
    }
    const time = Number(line.slice(1));
    // Of what comes before a window, only each signal's last value is kept.
    const latest = new Map<string, string>();
    while (dump.time < time) {
      if (++count % TURN === 0) await new Promise(setImmediate);
      if (now === undefined) {
        dump.step((change, id) => latest.set(id, change));
        continue;
      }
      if (dump.time > now) write(`#${dump.time}`);
      now = dump.time;
      dump.step(write);
    }
    now = time;
    write(line);
    for (const change of latest.values()) write(change);
    while (dump.time === time) dump.step(write);
  }
}

/** Adds the design's signals from a simulator's dump to a VCD of comseg's, over its time. */
export async function mergeInternals(vcd: string, dumpFile: string): Promise<void> {
  if (!existsSync(dumpFile)) return;
  const file = new OutputFile(vcd);
  const [ours, theirs] = [linesOf(vcd), linesOf(dumpFile)];
  try {
    const dump = new Dump(theirs);
    if (dump.declarations.length === 0) return;
    const write = (line: string): void => file.write(`${line}\n`);
    for (const line of [...(headOf(ours) ?? []), ...dump.declarations, '$enddefinitions $end']) write(line);
    await interleave(ours, dump, write);
    file.commit();
  } finally {
    ours.return();
    theirs.return();
    file.discard();
  }
}
