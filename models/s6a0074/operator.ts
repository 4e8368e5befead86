/** How the systematic set works an S6A0074. */
import { isParallel } from '../bus/spec.js';
import { range } from '../format.js';
import type { Random } from '../random.js';
import { type Bench, type Operation, Operator, type Ram } from '../systematic/operator.js';
import { type Code, type Control, codesOf, type Settings, tableCache } from '../systematic/tables.js';
import { INSTRUCTIONS } from './instructions.js';
import { ALL_GROUPS, hasGroup } from './state.js';
import { FUNCTION_SET, tablesOf } from './tables.js';

/** The first cell of each RAM. DDRAM cells count through the lines in order. */
const CGRAM = 80;
const SEGRAM = 144;
const CLEAR = 0x01;
const CURSOR_SHIFT = 0x10;
const DISPLAY_SHIFT = 0x18;
const RIGHT = 0x04;

const cached = tableCache();
const HOMES = codesOf(INSTRUCTIONS[0][0], 'Return Home');

export class S6a0074Operator extends Operator {
  readonly operations: readonly Operation[] = [
    { name: 'Return Home', play: () => this.homeAndMark() },
    { name: 'cursor shift', play: () => this.shiftCursor() },
    { name: 'status read', play: () => this.readStatus() },
    { name: 'display shift', play: () => this.shiftSome() },
  ];
  override readonly partialReset = { name: 'Clear Display', play: () => this.clearDisplay() };
  readonly instructions: readonly Operation[] = [
    this.partialReset,
    { name: 'Return Home', play: () => this.returnHome() },
    { name: 'cursor shift', play: () => this.stepCursor(this.random.pick([1, -1])) },
    { name: 'display shift', play: () => this.stepDisplay(this.random.pick([1, -1])) },
  ];
  private readonly ie = this.bench.straps.ie ?? 1;
  /** How many cells each group of eight rows is shifted to the left. */
  private offsets = [0, 0, 0, 0];
  /** The number of lines has changed, and DDRAM has yet to be written again. */
  private blank = false;
  /** The last Function Set with each value of RE. Changing RE sends it again, so that a fault in it is not undone. */
  private readonly functionSets: (Code | undefined)[] = [];
  /** CGRAM or SEGRAM has been read since the last DDRAM address set, so a shift is disclaimed. */
  private readOutside = false;
  private homes = 0;
  private shifts = 0;

  constructor(bench: Bench, random: Random) {
    const { bus, straps } = bench;
    const dl = isParallel(bus) ? Number(bus.width === 8) : undefined;
    super(
      bench,
      random,
      cached(`${straps.ie} ${dl}`, () => tablesOf(straps.ie ?? 1, dl)),
    );
  }

  override get direction(): number {
    return this.settings['I/D'] ? 1 : -1;
  }

  override get blinking(): Settings {
    return { B: 1, BE: 1, S: 0 };
  }

  private get lineLength(): number {
    if (this.settings.NW) return 20;
    return this.settings.N ? 40 : 80;
  }

  override reset(): void {
    super.reset();
    this.cleared();
    this.blank = false;
  }

  idle(): void {
    this.sendFunctionSet(this.settings.RE);
  }

  override point(cell: number): void {
    this.refill();
    super.point(cell);
  }

  /** With S = 1, each write to DDRAM shifts the display. */
  override write(count: number, byteFor?: (cell: number) => number): void {
    this.refill();
    if (this.settings.PD) this.set({ S: 0 });
    if (this.settings.S && this.cell < CGRAM) {
      if (this.readOutside) this.point(this.cell);
      this.allowShift(count * this.direction);
    }
    super.write(count, byteFor);
  }

  override readOn(count: number): void {
    this.refill();
    this.readOutside ||= this.cell >= CGRAM;
    super.readOn(count);
  }

  /** A display shift is the only thing that shows DS. */
  override mark(): void {
    super.mark();
    const { PD, DH } = this.settings;
    if (!this.ie || PD || this.cell >= CGRAM) return;
    this.set({ DH: 1 });
    this.shiftDisplay(1);
    this.set({ DH });
  }

  override overflow(): void {
    if (this.ie) this.set({ DS: ALL_GROUPS });
    for (const left of [1030, -2070]) {
      this.point(0);
      this.shiftDisplay(left);
      this.look();
    }
  }

  /** The lines are longer than the glass, so they are shifted past it. The 6-dot font shows all six bits of a pattern. */
  showAll(): void {
    this.look({ FW: 0, HS: 0, C: 0, B: 0, 'B/W': 0, S: 0, ...(this.ie && { REV: 0, DS: ALL_GROUPS }) });
    const shown = this.settings.NW ? 16 : 32;
    for (let seen = shown; seen < this.lineLength; seen += shown) {
      this.point(0);
      this.shiftDisplay(shown);
      this.look();
    }
    this.returnHome();
    this.point(this.direction > 0 ? 0 : 7);
    this.write(8, (cell) => cell + 8 * this.random.below(2));
    this.look({ FW: 1 });
    this.unseen.clear();
  }

  /** Shifts every group until the cell is in column 11, which is on the glass with either font however it is scrolled. */
  override bringIntoView(cell: number): void {
    const { lineLength } = this;
    if (this.ie) this.set({ DS: ALL_GROUPS });
    this.point(cell);
    if (new Set(this.offsets).size > 1) this.returnHome();
    this.shiftDisplay((cell - 11 - this.offsets[0] + 160) % lineLength);
  }

  protected sendAddress(cell: number): void {
    const { lineLength } = this;
    this.readOutside &&= cell >= CGRAM;
    this.set({ RE: Number(cell >= SEGRAM) });
    if (cell >= SEGRAM) this.cmd(0x40 | (this.random.below(4) << 4) | (cell - SEGRAM));
    else if (cell >= CGRAM) this.cmd(0x40 | (cell - CGRAM));
    else this.cmd(0x80 | (Math.floor(cell / lineLength) * ((128 * lineLength) / 80) + (cell % lineLength)));
  }

  protected next(cell: number): number {
    return this.neighbour(cell, this.direction);
  }

  protected awake(): Settings {
    return { D: 1, PD: 0 };
  }

  /** One code in five shows CGRAM. */
  protected override anyByte(cell: number): number {
    return this.random.below(cell < CGRAM && this.random.oneIn(5) ? 0x10 : 0x100);
  }

  protected override setField(field: string, wanted: Settings): void {
    if (field === 'RE') this.sendFunctionSet(wanted.RE);
    else super.setField(field, wanted);
  }

  /** N must not change while NW = 1 (rule `line-mode-change`). */
  protected override transmit(control: Control, code: Code): void {
    const { values } = code;
    if (values.N !== undefined && values.N !== this.settings.N) this.set({ NW: 0 });
    if (this.differing(values).some((field) => field === 'N' || field === 'NW') && !this.blank) this.prepareForLines();
    if (control.needs) this.set(control.needs);
    super.transmit(control, code);
    if (control.name !== FUNCTION_SET) return;
    const re = Number('BE' in values);
    this.functionSets[re] = code;
    this.note({ RE: re });
  }

  /** A group that scrolls is open while DH = 1, and the text is while a cursor is outside DDRAM. */
  protected override beforeLook(): void {
    const { HS, C, B, 'B/W': BW } = this.settings;
    this.refill();
    if (HS) this.set({ DH: 0 });
    if ((C || B || BW) && !this.keepsCursor) this.pointAtGlass();
  }

  protected override blinks(): boolean {
    const { B, 'B/W': BW, BE } = this.settings;
    return B + BW + BE > 0;
  }

  private neighbour(cell: number, step: number): number {
    const { cells, size } = this.ramOf(cell);
    return cells[(cell - cells[0] + step + size) % size];
  }

  /** Columns 10 to 12 of a group are on the glass with either font, however far it is scrolled. */
  override pointAtGlass(): void {
    const { lineLength, random } = this;
    const { NW, FW } = this.settings;
    const group = random.below(lineLength === 80 ? 2 : 4);
    const start = NW || group % 2 === 0 ? 0 : 16 - 3 * FW;
    const column = random.between(hasGroup(this.settings.HS, group) ? 10 : 0, 12);
    const line = NW ? group : group >> 1;
    this.point(line * lineLength + ((start + this.offsets[group] + column + 80) % lineLength));
  }

  private sendFunctionSet(re: number): void {
    const [control] = this.tables.controls;
    const fits = ({ values }: Code): boolean => Number('BE' in values) === re && this.differing(values).length === 0;
    const last = this.functionSets[re];
    this.send(control, last && fits(last) ? last : this.random.pick(control.codes.filter(fits)));
  }

  private refill(): void {
    if (!this.blank) return;
    this.blank = false;
    this.fill(this.rams[0]);
    this.shiftSome();
  }

  private cleared(): void {
    for (const cell of this.rams[0].cells) {
      this.contents[cell] = 0x20;
      this.unseen.delete(cell);
    }
    this.note({ 'I/D': 1 });
    this.atHome();
  }

  private atHome(): void {
    this.cell = 0;
    this.offsets = [0, 0, 0, 0];
  }

  private clearDisplay(): void {
    this.cmd(CLEAR);
    this.cleared();
  }

  /** Only AC and shifts that are zero survive a change of lines. Clear Display also sets I/D, which is put back. */
  private prepareForLines(): void {
    const increment = this.settings['I/D'];
    if (this.random.oneIn(2)) this.returnHome();
    else this.clearDisplay();
    this.set({ 'I/D': increment });
    this.blank = true;
  }

  private returnHome(): void {
    if (this.ie) this.set({ RE: 0 });
    this.cmd(...HOMES[this.homes++ % HOMES.length].bytes);
    this.atHome();
  }

  private homeAndMark(): void {
    this.point(this.random.pick(this.random.pick(this.rams).cells));
    this.returnHome();
    this.mark();
  }

  /** With IE high, only DH = 1 gives a shift a defined result (rule `display-shift`). */
  private allowShift(left: number): void {
    const groups = this.ie ? this.settings.DS : ALL_GROUPS;
    if (this.ie && groups) this.set({ DH: 1 });
    this.offsets = this.offsets.map((offset, group) => (hasGroup(groups, group) ? (offset + left) % 80 : offset));
  }

  private shiftDisplay(left: number): void {
    if (left === 0 || this.bench.waived.includes('display-shift')) return;
    this.allowShift(left);
    this.set({ RE: 0 });
    this.cmd(...range(Math.abs(left)).map(() => DISPLAY_SHIFT | (left < 0 ? RIGHT : 0) | (this.shifts++ % 4)));
  }

  private stepDisplay(left: number): void {
    if (this.settings.PD) return;
    this.refill();
    if (this.readOutside) this.point(this.spareCell(this.rams[0], 1));
    this.shiftDisplay(left);
  }

  private stepCursor(step: number): void {
    this.refill();
    this.set({ RE: 0 });
    this.cmd(CURSOR_SHIFT | (step > 0 ? RIGHT : 0) | this.random.below(4));
    this.cell = this.neighbour(this.cell, step);
  }

  /** Shifts both ways by different amounts. A shift in power down, or after a read outside DDRAM, is disclaimed. */
  private shiftSome(): void {
    if (this.settings.PD) return;
    const way = this.random.pick([1, -1]);
    this.point(this.spareCell(this.rams[0], 1));
    this.shiftDisplay(way * this.random.between(1, 4));
    this.shiftDisplay(-way * this.random.between(5, this.lineLength + 4));
  }

  /** Crosses the end of a row of each RAM in both directions, with each value of the don't-care bits. */
  private shiftCursor(): void {
    const cross = (ram: Ram, step: number): void => {
      const row = this.random.pick(ram.rows);
      this.point(step > 0 ? row[row.length - 2] : row[1]);
      this.set({ RE: 0 });
      for (const spare of this.random.shuffled(range(4))) {
        this.cmd(CURSOR_SHIFT | (step > 0 ? RIGHT : 0) | spare);
        this.add({ op: 'status' });
        this.cell = this.neighbour(this.cell, step);
      }
      if (ram === this.rams[0]) this.add({ op: 'read', count: 1 });
    };
    for (const ram of this.rams) for (const step of [1, -1]) cross(ram, step);
    this.point(this.spareCell(this.rams[0], 1));
  }

  private readStatus(): void {
    for (const ram of this.rams.toReversed()) {
      this.point(this.spareCell(ram, 1));
      this.add({ op: 'status' });
      this.write(1);
      this.add({ op: 'status' });
    }
  }
}
