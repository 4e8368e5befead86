import { type Coverage, point } from '../coverage.js';
import type { Behaviour } from '../instructions.js';
import type { Row } from './instructions.js';
import { FIRST_CELL, wrapPoint } from './points.js';
import type { Registers, Space, State } from './state.js';

const ENTRY_WITHOUT_SHIFT = [0, 1].map((increment) => point('Entry Mode Set', { 'I/D': increment, S: 0 }));

/** Whether every register that shapes the picture in both instruction sets is away from its reset value. */
function allChanged({ d, c, b, be, s, fw, bw, nw, hs, sq, n, increment }: Registers): boolean {
  return [d, c, b, be, s, fw, bw, nw, hs, sq].every(Boolean) && !n && !increment;
}

/** Raises the S6A0074's coverage points as it is told of events, and changes nothing but the coverage. */
export class Observer {
  /** The points of the display shifts since the last Return Home, which show only while the display is shifted. */
  readonly shiftPoints = new Set<string>();
  private afterWrite = false;

  constructor(
    private readonly state: State,
    private readonly coverage: Coverage,
    private readonly serialBus: () => boolean,
  ) {}

  /** Each is called just before the instruction is carried out. */
  readonly instructions: Partial<Behaviour<Row>> = {
    'Clear Display': () => {
      this.erase();
      this.home('Clear Display');
      if (!this.r.increment) this.coverage.addressed('Clear Display sets I/D');
      if (this.r.re) this.coverage.addressed('Clear Display with RE=1');
    },
    'Return Home': () => {
      if (!this.state.ie && this.r.re) this.coverage.happened('IE low has no Power Down or BID');
      this.home('Return Home');
    },
    'Power Down': ({ PD }) => {
      if (this.r.pd && !PD) this.coverage.happened('wake');
    },
    'Display Control': ({ D }) => {
      if (this.r.d && D) this.coverage.happened('Display Control while on keeps the scan');
    },
    'Cursor or Display Shift': ({ 'S/C': display, 'R/L': right }) => {
      if (display) this.displayShift(!right, 'an instruction');
      else if (this.r.space === 'DDRAM') this.coverage.addressed(`cursor shift ${right ? 'right' : 'left'}`);
      else this.coverage.addressed('cursor shift outside DDRAM');
    },
    'Function Set RE=0': ({ DL, DH, REV }) => {
      this.dataLength(DL);
      if (!this.state.ie && DH && REV) this.coverage.happened('IE low ignores DH and REV');
    },
    'Function Set RE=1': ({ DL }) => this.dataLength(DL),
    'Set CGRAM Address': () => this.addressSet('CGRAM'),
    'Set SEGRAM Address': () => this.addressSet('SEGRAM'),
    'Set DDRAM Address': () => this.addressSet('DDRAM'),
  };

  beforeReset(betweenNibbles: boolean): void {
    if (betweenNibbles) this.coverage.happened('reset between nibbles');
    if (allChanged(this.r)) this.coverage.happened('reset restores the registers');
    this.erase();
    this.shiftPoints.clear();
  }

  beforeWriteData(): void {
    const { pd, space, index } = this.r;
    if (pd) this.coverage.addressed('write in power down');
    if (index >= 0) this.coverage.stored(FIRST_CELL[space] + index);
  }

  afterWriteData(): void {
    const { space, s, increment } = this.r;
    this.afterWrite = true;
    if (space !== 'DDRAM') {
      if (s) this.coverage.happened(`S=1 and a write to ${space}`);
    } else if (s) this.displayShift(increment === 1, 'a write');
    else this.coverage.addressed(ENTRY_WITHOUT_SHIFT[increment]);
  }

  beforeReadData(): void {
    if (this.afterWrite) this.coverage.addressed('read after a write');
    if (this.r.s) this.coverage.happened('S=1 and a read');
  }

  statusRead(busy: boolean, addressRequired: boolean): void {
    if (busy) this.coverage.addressed('status read while busy');
    this.coverage.answeredStatus(addressRequired ? [`read AC in ${this.r.space}`] : [], addressRequired);
  }

  /** AC has just jumped from this address. */
  wrapped(from: number): void {
    const { acKnown, space, lines, ac } = this.r;
    if (acKnown) this.coverage.addressed(wrapPoint(space === 'DDRAM' ? `${lines}-line` : space, from, ac));
  }

  /** The byte at AC has gone to the data register. */
  preloaded(): void {
    const { space, index } = this.r;
    this.afterWrite = false;
    this.coverage.fetched(FIRST_CELL[space] + index, `read ${space}`);
  }

  private get r(): Registers {
    return this.state.registers;
  }

  private erase(): void {
    this.coverage.erased(FIRST_CELL.DDRAM, 80);
    this.afterWrite = false;
  }

  private home(instruction: string): void {
    this.shiftPoints.clear();
    this.coverage.readdressed(instruction);
    if (this.r.mayBeShifted) this.coverage.addressed(`${instruction} undoes a shift`);
  }

  private addressSet(space: Space): void {
    this.coverage.readdressed(`Set ${space} Address`);
  }

  private dataLength(DL: number): void {
    if (this.serialBus()) {
      if (!DL) this.coverage.happened('DL ignored on the serial bus');
    } else if (DL && !this.r.dl) this.coverage.happened('DL back to 8 bits');
  }

  private displayShift(left: boolean, cause: 'a write' | 'an instruction'): void {
    const { state, shiftPoints, r } = this;
    if (!state.shiftingGroups) return;
    shiftPoints.add(`display shift ${left ? 'left' : 'right'} by ${cause} IE=${state.ie}`);
    if (cause === 'a write') shiftPoints.add(point('Entry Mode Set', { 'I/D': left, S: 1 }));
    if (r.space !== 'DDRAM') shiftPoints.add('display shift with AC outside DDRAM');
  }
}
