import { COLUMNS, type State } from './registers.js';

/** The S6B0728's display RAM, its column counter and its bus holder. */
export class Memory {
  readonly holder = { value: 0, known: false, page: 0, column: 0 };

  constructor(
    private readonly state: State,
    private readonly exact: boolean,
  ) {}

  /** Either kind of reset clears the address and ends modify-read. */
  reset(): void {
    Object.assign(this.state.registers, { page: 0, column: 0, columnKnown: 0xff, modifyRead: false });
    this.holder.known = false;
  }

  setPage(page: number): void {
    this.state.registers.page = page;
    this.holder.known = false;
  }

  setColumnNibble(nibble: 'MSB' | 'LSB', Y: number): void {
    const r = this.state.registers;
    const shift = nibble === 'MSB' ? 4 : 0;
    const mask = 0xf << shift;
    r.column = (r.column & ~mask) | (Y << shift);
    r.columnKnown |= mask;
    this.holder.known = false;
  }

  /** Starting the mode twice is open (rule `modify-read`). The reference ignores it. */
  setModifyRead(): void {
    const r = this.state.registers;
    if (r.modifyRead) {
      if (!this.exact) r.savedKnown = 0;
      return;
    }
    r.modifyRead = true;
    r.savedColumn = r.column;
    r.savedKnown = r.columnKnown;
  }

  /** Ending the mode when it is not on is open too, and the reference ignores it. */
  resetModifyRead(): void {
    const r = this.state.registers;
    if (!r.modifyRead && this.exact) return;
    if (r.modifyRead) r.column = r.savedColumn;
    r.columnKnown = r.modifyRead ? r.savedKnown : 0;
    r.modifyRead = false;
    this.holder.known = false;
  }

  /** Write Display Data. */
  store(byte: number, deadline: number, time: number): void {
    const { registers: r, ram } = this.state;
    this.holder.known = false;
    if (r.column < COLUMNS) ram.write(r.page * COLUMNS + r.column, byte, deadline, time);
    if (r.columnKnown !== 0xff) ram.forget(r.page * COLUMNS, COLUMNS);
    this.advance();
  }

  /** Read Display Data has taken the bus holder. */
  fetch(): void {
    const { registers: r, ram } = this.state;
    const { holder } = this;
    const address = r.page * COLUMNS + r.column;
    const inside = r.column < COLUMNS;
    holder.value = inside ? ram.bytes[address] : 0;
    holder.known = inside && r.columnKnown === 0xff && ram.known[address] === 1;
    holder.page = r.page;
    holder.column = r.column;
    if (!r.modifyRead) this.advance();
  }

  /** The counter stops past the last column (Column Address Circuit). */
  private advance(): void {
    const r = this.state.registers;
    if (r.column < COLUMNS) r.column++;
    if (r.columnKnown !== 0xff) r.columnKnown = 0;
  }
}
