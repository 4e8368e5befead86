import { SPACE } from '../lcd/cells.js';
import { Ram } from '../lcd/ram.js';

const CELLS = 80;
const SECOND_LINE = 0x40;

/** The DDRAM cell, 0 to 79 in line order, at an address; -1 outside every line (HD44780U, Figures 2 and 4). */
export function cellAt(address: number, lines: number): number {
  if (lines === 1) return address < CELLS ? address : -1;
  const column = address % SECOND_LINE;
  if (column >= CELLS / 2) return -1;
  return address < SECOND_LINE ? column : CELLS / 2 + column;
}

/** The HD44780's two RAMs, with the address counter, the data register and the display shift, as power-on leaves them. */
export class Memory {
  readonly ddram = new Ram(CELLS);
  readonly cgram = new Ram(64);
  lines: 1 | 2 = 1;
  increment = 1;
  shiftsOnWrite = 0;
  space: 'DDRAM' | 'CGRAM' = 'DDRAM';
  ac = 0;
  /** How many cells the display is shifted to the left. */
  shift = 0;
  /** The data register, as a read would return it. */
  output = { value: 0, known: false, space: 'DDRAM', address: 0 };

  constructor() {
    this.clearDisplay();
  }

  /** AC as an index into its RAM, or -1. */
  get index(): number {
    return this.indexOf(this.ac);
  }

  /** AC, and what it will be after each of this many data transfers. */
  addressesAhead(count: number): number[] {
    const addresses = [this.ac];
    for (let done = 0; done < count; done++) addresses.push(this.next(addresses[done], this.increment === 1));
    return addresses;
  }

  /** The cell that shows at a position of a line. */
  shownCell(line: number, position: number): number {
    const length = CELLS / this.lines;
    return line * length + ((position + this.shift) % length);
  }

  clearDisplay(): void {
    for (let cell = 0; cell < CELLS; cell++) this.ddram.write(cell, SPACE, 0, 0);
    this.increment = 1;
    this.returnHome();
  }

  returnHome(): void {
    this.shift = 0;
    this.setAddress('DDRAM', 0);
    this.output.known = false;
  }

  setAddress(space: 'DDRAM' | 'CGRAM', address: number): void {
    this.space = space;
    // Firmware for real modules relies on 28h being the start of line 2.
    const pastFirstLine = space === 'DDRAM' && address < SECOND_LINE && cellAt(address, this.lines) < 0;
    this.ac = pastFirstLine ? address - CELLS / 2 + SECOND_LINE : address;
    this.preload();
  }

  store(byte: number): void {
    if (this.index >= 0) this.ram.write(this.index, byte, 0, 0);
    this.step(this.increment === 1);
    this.output.known = false;
    if (this.shiftsOnWrite && this.space === 'DDRAM') this.shiftDisplay(this.increment === 1);
  }

  /** Read Data has taken the data register. */
  advance(): void {
    this.step(this.increment === 1);
    this.preload();
  }

  shiftCursor(right: boolean): void {
    this.step(right);
    this.preload();
    if (this.space !== 'DDRAM') this.output.known = false;
  }

  shiftDisplay(left: boolean): void {
    this.shift = (this.shift + (left ? 1 : CELLS - 1)) % CELLS;
  }

  private get ram(): Ram {
    return this.space === 'DDRAM' ? this.ddram : this.cgram;
  }

  private indexOf(address: number): number {
    return this.space === 'DDRAM' ? cellAt(address, this.lines) : address;
  }

  private step(up: boolean): void {
    this.ac = this.next(this.ac, up);
  }

  private next(address: number, up: boolean): number {
    const index = this.indexOf(address);
    if (index < 0) return (address + (up ? 1 : -1)) & 0x7f;
    const size = this.ram.bytes.length;
    const next = (index + (up ? 1 : size - 1)) % size;
    const onSecondLine = this.space === 'DDRAM' && this.lines === 2 && next >= CELLS / 2;
    return onSecondLine ? next - CELLS / 2 + SECOND_LINE : next;
  }

  private preload(): void {
    const { ram, index, space, ac } = this;
    this.output = { value: ram.bytes[index] ?? 0, known: ram.known[index] === 1, space, address: ac };
  }
}
