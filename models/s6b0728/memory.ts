import type { Coverage } from '../coverage.js';
import { Ram } from '../lcd/ram.js';
import { COLUMNS, type Registers } from './registers.js';

const NO_TRAIL = {};

/** The S6B0728's display RAM, its column counter and its bus holder. */
export class Memory {
  readonly ram = new Ram(16 * COLUMNS);
  readonly holder = { value: 0, known: false, page: 0, column: 0 };
  private afterWrite = false;
  /** The Reset instruction ended modify-read, and no read has yet shown it. */
  private endedByReset = false;
  /** Coverage points that the next access would show, by the part of the address that they rest on. */
  private trail: Partial<Record<'page' | 'high' | 'low' | 'column' | 'reset', string>> = NO_TRAIL;

  constructor(
    private readonly coverage: Coverage,
    private readonly exact: boolean,
  ) {}

  reset(): void {
    this.holder.known = this.afterWrite = this.endedByReset = false;
    this.trail = NO_TRAIL;
  }

  /** The Reset instruction. */
  softReset(r: Registers): void {
    this.leaveTrail({ reset: r.page && r.column ? 'Reset clears the address' : 'Reset' });
    this.endedByReset = r.modifyRead;
    Object.assign(r, { page: 0, column: 0, columnKnown: 0xff, modifyRead: false });
    this.holder.known = false;
  }

  setPage(r: Registers, page: number): void {
    r.page = page;
    this.holder.known = false;
    this.leaveTrail({ ...this.trail, reset: undefined, page: `Set Page P=${page}` });
  }

  /** Sets the nibble of the column that `mask` names. */
  setColumn(r: Registers, mask: number, bits: number, point: string): void {
    r.column = (r.column & ~mask) | (bits & mask);
    r.columnKnown |= mask;
    this.holder.known = false;
    const { page, high, low } = this.trail;
    this.leaveTrail(mask & 1 ? { page, high, low: point } : { page, low, high: point });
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
      if (r.column !== r.savedColumn)
        this.leaveTrail({ page: this.trail.page, column: 'modify-read restores the column' });
      r.column = r.savedColumn;
      r.columnKnown = r.savedKnown;
    }
    r.modifyRead = on;
    this.endedByReset = false;
    if (!on) this.holder.known = false;
  }

  store(r: Registers, byte: number, deadline: number, time: number): void {
    const address = r.page * COLUMNS + r.column;
    const inside = r.column < COLUMNS;
    this.holder.known = false;
    this.afterWrite = true;
    if (inside) {
      this.ram.write(address, byte, deadline, time);
      if (r.powerSave) this.coverage.addressed('write in power save');
      this.coverage.stored(address);
      this.trail = NO_TRAIL;
    }
    if (r.columnKnown !== 0xff) this.ram.forget(r.page * COLUMNS, COLUMNS);
    else if (!inside) this.coverage.happened('column-lock drops a write');
    this.advance(r);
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
    if (!r.modifyRead) this.advance(r);
    if (r.modifyRead || this.endedByReset) {
      const column = r.modifyRead ? 'modify-read holds the column' : 'Reset ends modify-read';
      this.leaveTrail({ ...this.trail, column });
    }
  }

  /** Replaces the waiting points, so that an address that is set again before it is used earns nothing. */
  private leaveTrail(trail: Memory['trail']): void {
    this.trail = trail;
    const [first, ...rest] = Object.values(trail).filter((point) => point !== undefined);
    this.coverage.readdressed(first);
    for (const point of rest) this.coverage.addressed(point);
  }

  /** The counter stops past the last column (Column Address Circuit). */
  private advance(r: Registers): void {
    if (r.column < COLUMNS) r.column++;
    if (r.columnKnown !== 0xff) r.columnKnown = 0;
  }
}
