/**
 * Writes a script for one chip in terms of settings and cells rather than bytes. It follows enough of the chip's state to
 * stay legal, to send only what differs, and to know which writes have yet to be seen. Each chip fills in the rest.
 */
import { type Bus, canRead } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { range } from '../format.js';
import type { Random } from '../random.js';
import type { Step } from '../steps.js';
import {
  type Code,
  type Control,
  type RamShape,
  type Settings,
  type State,
  type Tables,
  withWaivers,
} from './tables.js';

/** How one scenario is wired. */
export interface Bench {
  readonly chip: Chip;
  readonly bus: Bus;
  /** The straps that stay at one level throughout. */
  readonly straps: Settings;
  /** The chip clock, at the faster of its rates. */
  readonly hertz: number;
  readonly waived: readonly string[];
  /** The clone runs on a clock that is many times as fast as the chip's. */
  readonly systemClock?: boolean;
  /** How many buses the clone has, and for how many the surveys make parts. */
  readonly buses: number;
  readonly turns: number;
}

/** Something that a host can do, followed by whatever it takes for the effect to stay in sight. */
export interface Operation {
  readonly name: string;
  play(): void;
}

export interface Ram extends RamShape {
  readonly cells: readonly number[];
  readonly rows: readonly (readonly number[])[];
}

/** Frames until the picture is required, and one more to compare it (rules `scan-start` and `update-delay`). */
const AFTER_SCAN_EVENT = 3.25;
const AFTER_CHANGE = 2.25;

const layouts = new WeakMap<readonly RamShape[], readonly Ram[]>();

function laidOut(shapes: readonly RamShape[]): Ram[] {
  let next = 0;
  const rams = shapes.map((shape) => {
    const { size, rowLength } = shape;
    const cells = range(size).map(() => next++);
    const rows = range(size / rowLength).map((row) => cells.slice(row * rowLength, (row + 1) * rowLength));
    return { ...shape, cells, rows };
  });
  layouts.set(shapes, rams);
  return rams;
}

export abstract class Operator {
  readonly steps: Step[] = [];
  readonly tables: Tables;
  readonly rams: readonly Ram[];
  readonly settings: Record<string, number>;
  /** How many whole frames, and how many bytes read, the script expects to have compared. */
  readonly planned = { looks: 0, reads: 0 };
  /** Each look at something that blinks lasts until it must have blinked. */
  patient = false;
  /** A look leaves the cursor where it is, rather than moving it into view. */
  keepsCursor = false;
  /** `pin` steps have left the host driving DB, so it can read no more. */
  drivesDb = false;
  /** Where the address counter is, or -1 if that is no cell. */
  cell = 0;
  protected readonly contents: number[] = [];
  /** The cells that have been written since they were last read or shown. */
  protected readonly unseen = new Set<number>();
  /** Frames that the next look takes. */
  protected due = AFTER_SCAN_EVENT;

  constructor(
    readonly bench: Bench,
    readonly random: Random,
    private readonly whole: Tables,
  ) {
    const tables = withWaivers(whole, bench.waived);
    this.tables = tables;
    this.rams = layouts.get(tables.rams) ?? laidOut(tables.rams);
    this.settings = { ...tables.defaults };
  }

  /** What the chip can do besides setting a mode, and writing or reading at an address. */
  abstract readonly operations: readonly Operation[];
  /** Each instruction that sets no register and no whole address, with nothing sent to show its effect. */
  abstract readonly instructions: readonly Operation[];
  /** A cursor in the last RAM makes icons blink. */
  readonly blinksIcons: boolean = false;
  /** The instruction that puts some registers back to their defaults, where the chip has one. */
  readonly partialReset?: Operation;
  /** Shows every cell on the glass, in as many looks as that takes. */
  abstract showAll(): void;
  /** Sends an instruction that changes nothing. */
  abstract idle(): void;
  protected abstract sendAddress(cell: number): void;
  /** The cell that the address counter moves to after a read or a write. */
  protected abstract next(cell: number): number;
  /** The settings that make the chip show its picture. */
  protected abstract awake(): Settings;

  /** Repeats, over a thousand times, whatever else the chip may keep a count of. */
  overflow?(): void;

  /** Does something within modify-read, where the chip has it, and shows that the address comes back. */
  modifying?(action: () => void): void;

  /** 1 while the address counter counts up, and -1 while it counts down. */
  get direction(): number {
    return 1;
  }

  /** The settings that make something blink, where the chip has any. */
  get blinking(): Settings | undefined {
    return undefined;
  }

  get cells(): number[] {
    return this.rams.flatMap(({ cells }) => cells);
  }

  get reads(): boolean {
    return canRead(this.bench.bus) && !this.drivesDb;
  }

  add(step: Step): void {
    this.steps.push(step);
  }

  cmd(...bytes: number[]): void {
    this.add({ op: 'cmd', bytes });
  }

  reset(): void {
    this.add({ op: 'reset' });
    Object.assign(this.settings, this.tables.defaults);
    this.cell = 0;
    this.due = AFTER_SCAN_EVENT;
  }

  /** Sends this form of an instruction, after whatever it needs. */
  send(control: Control, code: Code): void {
    if (control.needs) this.set(control.needs);
    this.transmit(control, code);
    this.note(code.values);
  }

  /** Sends instructions, in any order and with any don't-care bits, until the fields have these values. */
  set(wanted: Settings): void {
    for (let left = this.differing(wanted); left.length > 0; left = this.differing(wanted)) {
      this.setField(this.random.pick(left), wanted);
    }
  }

  differing(wanted: Settings): string[] {
    return Object.keys(wanted).filter((field) => this.settings[field] !== wanted[field]);
  }

  /** Any form of an instruction that changes a register, if it has one. */
  changingCode({ codes }: Control): Code {
    const changing = codes.filter(({ values }) => this.differing(values).length > 0);
    return this.random.pick(changing.length > 0 ? changing : codes);
  }

  /** Sends any instruction with the values that its registers already have. */
  repeatSome(): void {
    const unchanged = ({ values }: Code): boolean => this.differing(values).length === 0;
    const control = this.random.pick(this.tables.controls.filter(({ codes }) => codes.some(unchanged)));
    this.send(control, this.random.pick(control.codes.filter(unchanged)));
  }

  /** Puts the chip in a state, and gives it time to get there. */
  enter(state: State): void {
    if (state === this.tables.states[0]) this.set(this.awake());
    else this.set(state.settings);
    this.add({ op: 'frames', count: this.random.between(15, 30) / 100 });
  }

  ramOf(cell: number): Ram {
    return this.rams.findLast(({ cells }) => cells[0] <= cell) ?? this.rams[0];
  }

  point(cell: number): void {
    this.sendAddress(cell);
    this.cell = cell;
  }

  /** Writes at the address counter. `byteFor` gives the byte for each cell that it passes. */
  write(count: number, byteFor = (cell: number): number => this.freshByte(cell)): void {
    const bytes = range(count).map(() => {
      const { cell } = this;
      const byte = byteFor(cell);
      if (cell < 0) return byte;
      this.contents[cell] = byte;
      this.unseen.add(cell);
      this.cell = this.next(cell);
      return byte;
    });
    this.add({ op: 'data', bytes });
  }

  /** Reads from a cell onward, if the bus can. */
  readFrom(first: number, count: number): void {
    this.point(first);
    if (!this.reads) return;
    for (let cell = first, left = count; left > 0 && cell >= 0; cell = this.next(cell), left--) {
      this.unseen.delete(cell);
      this.planned.reads++;
    }
    this.readOn(count + this.tables.dummyReads);
  }

  /** Reads from wherever the address counter is, if the bus can. */
  readOn(count: number): void {
    if (!this.reads) return;
    this.add({ op: 'read', count });
    for (let left = count; left > 0 && this.cell >= 0; left--) this.cell = this.next(this.cell);
  }

  /** Puts the address counter, and so any cursor, on a cell that the glass shows. */
  pointAtGlass(): void {
    this.point(this.random.pick(this.rams[0].cells));
  }

  /** Sets what it takes for the glass to show a cell of the first RAM. */
  bringIntoView(_cell: number): void {}

  /** The cells of a row in the order in which the address counter passes them. */
  inOrder(row: readonly number[]): readonly number[] {
    return this.direction > 0 ? row : row.toReversed();
  }

  fill(ram: Ram, byteFor?: (cell: number) => number): void {
    for (const row of ram.rows) {
      this.point(this.inOrder(row)[0]);
      this.write(row.length, byteFor);
    }
  }

  /** What was last written to a cell. */
  byteAt(cell: number): number {
    return this.contents[cell] ?? 0;
  }

  isUnseen(cell: number): boolean {
    return this.unseen.has(cell);
  }

  /** A cell from which `count` writes stay within a row and hide nothing, if there is such a cell. */
  spareCell(ram: Ram, count: number): number {
    const row = this.inOrder(this.random.pick(ram.rows));
    const starts = this.random.shuffled(range(row.length - count));
    const isSpare = (start: number): boolean => row.slice(start, start + count).every((cell) => !this.unseen.has(cell));
    return row[starts.find(isSpare) ?? starts[0]];
  }

  /** Writes where the address counter is, which shows where that is. */
  mark(): void {
    this.write(1);
  }

  /** Has a whole frame compared. A chip that shows no picture is first watched as it is, and then given `waking`. */
  look(waking: Settings = {}): void {
    if (this.differing(this.awake()).length > 0) this.add({ op: 'frames', count: this.dwell() });
    this.set(waking);
    this.set(this.awake());
    this.beforeLook();
    this.add({ op: 'frames', count: this.due });
    this.due = AFTER_CHANGE;
    this.planned.looks++;
    if (this.patient && this.blinks()) this.watchBlink();
  }

  /** Waits for as long as the slowest clone may take to end a phase, which is also time for a fast one to show two. */
  watchBlink(): void {
    const { blink } = this.bench.chip;
    if (blink) this.add({ op: blink.unit, count: Math.ceil(1.1 * blink.max) });
  }

  /** Compares every cell, in the cheapest way that the bus allows. */
  audit(): void {
    if (this.reads) this.readAll();
    else this.showAll();
  }

  readAll(): void {
    for (const row of this.rams.flatMap(({ rows }) => rows)) this.readFrom(this.inOrder(row)[0], row.length);
  }

  /** A byte that differs from the cell's in the five bits that every RAM shows. */
  freshByte(cell: number): number {
    const byte = this.anyByte(cell);
    return ((byte ^ this.contents[cell]) & 0x1f) === 0 ? byte ^ 0x05 : byte;
  }

  protected anyByte(_cell: number): number {
    return this.random.below(256);
  }

  protected transmit(_control: Control, code: Code): void {
    this.cmd(...code.bytes);
  }

  /** Sets one field, and the others of its instruction to what `wanted` has or else to what they are. */
  protected setField(field: string, wanted: Settings): void {
    const fits = ({ values }: Code): boolean =>
      values[field] === wanted[field] &&
      Object.keys(values).every((name) => values[name] === (wanted[name] ?? this.settings[name]));
    const control = this.whole.controls.find(({ codes }) => codes.some(fits));
    if (!control) throw new Error(`no instruction sets ${field} to ${wanted[field]}`);
    this.send(control, this.random.pick(control.codes.filter(fits)));
  }

  /** The chip now has these values. */
  protected note(values: Settings): void {
    if (this.differing(values).some((field) => this.tables.scanFields.includes(field))) this.due = AFTER_SCAN_EVENT;
    Object.assign(this.settings, values);
  }

  /** Frames for which to watch a chip that shows no picture: past the deadline for going dark, and then some lines. */
  protected dwell(): number {
    return this.settings.D ? 0.5 : this.due - 0.75;
  }

  /** Leaves nothing that would keep part of the picture from being required. */
  protected beforeLook(): void {}

  protected blinks(): boolean {
    return false;
  }
}
