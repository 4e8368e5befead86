import type { Coverage } from '../coverage.js';
import { Ram } from '../lcd/ram.js';
import { COLUMNS, type Registers } from './registers.js';

/** The S6B0728's display RAM, its column counter and its bus holder. */
export class Memory {
  readonly ram = new Ram(16 * COLUMNS);
  readonly holder = { value: 0, known: false, page: 0, column: 0 };
  private afterWrite = false;

  constructor(
    private readonly coverage: Coverage,
    private readonly exact: boolean,
  ) {}

  setPage(r: Registers, page: number): void {
    r.page = page;
    this.holder.known = false;
    this.coverage.addressed(`Set Page P=${page}`);
  }

  /** Sets the nibble of the column that `mask` names. */
  setColumn(r: Registers, mask: number, bits: number, point: string): void {
    r.column = (r.column & ~mask) | (bits & mask);
    r.columnKnown |= mask;
    this.holder.known = false;
    this.coverage.addressed(point);
  }

  /** Starting the mode twice, or ending it when it is not on, is open (rule `modify-read`). The reference ignores both. */
  modifyRead(r: Registers, on: boolean): void {
    if (on === r.modifyRead) {
      if (this.exact) return;
      if (on) r.savedKnown = 0;
      else r.columnKnown = 0;
    } else if (on) {
      r.savedColumn = r.column;
      r.savedKnown = r.columnKnown;
    } else {
      if (r.column !== r.savedColumn) this.coverage.addressed('modify-read restores the column');
      r.column = r.savedColumn;
      r.columnKnown = r.savedKnown;
    }
    r.modifyRead = on;
    if (!on) this.holder.known = false;
  }

  /** Returns false if the column counter is locked, and the byte dropped. */
  store(r: Registers, byte: number, deadline: number, time: number): boolean {
    const address = r.page * COLUMNS + r.column;
    const inside = r.column < COLUMNS;
    this.holder.known = false;
    this.afterWrite = true;
    if (inside) {
      this.ram.write(address, byte, deadline, time);
      this.coverage.stored(address);
    }
    if (r.columnKnown !== 0xff) this.ram.forget(r.page * COLUMNS, COLUMNS);
    else if (!inside) this.coverage.happened('column-lock drops a write');
    this.advance(r);
    return inside;
  }

  /** A read has taken the bus holder. */
  fetch(r: Registers): void {
    const { holder, coverage } = this;
    const address = r.page * COLUMNS + r.column;
    const inside = r.column < COLUMNS;
    if (this.afterWrite) coverage.addressed('read after a write');
    if (!inside) coverage.happened('column-lock stops a read');
    this.afterWrite = false;
    holder.value = inside ? this.ram.bytes[address] : 0;
    holder.known = inside && r.columnKnown === 0xff && this.ram.known[address] === 1;
    holder.page = r.page;
    holder.column = r.column;
    coverage.fetched(address, 'read DDRAM');
    if (r.modifyRead) coverage.addressed('modify-read holds the column');
    else this.advance(r);
  }

  /** The counter stops past the last column (Column Address Circuit). */
  private advance(r: Registers): void {
    if (r.column < COLUMNS) r.column++;
    if (r.columnKnown !== 0xff) r.columnKnown = 0;
  }
}
