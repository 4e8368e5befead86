import { type Coverage, point } from '../coverage.js';
import { range } from '../format.js';
import type { Behaviour } from '../instructions.js';
import type { Row } from './instructions.js';
import { causePoint, dataLengthPoint } from './points.js';
import {
  COLUMNS,
  DEFAULTS,
  isValidDuty,
  type Registers,
  type ScanSetting,
  SETTINGS,
  type Setting,
  type State,
} from './registers.js';

/** Coverage points that the next access would show, by the part of the address that they rest on. */
type Waiting = Readonly<Record<'page' | 'high' | 'low' | 'column' | 'reset', string | undefined>>;

const NONE: Waiting = { page: undefined, high: undefined, low: undefined, column: undefined, reset: undefined };
const PAGE_POINTS = range(16).map((P) => point('Set Page', { P }));

/** Is told of each event just before the S6B0728's model acts on it, and changes nothing but the coverage. */
export class Observer {
  readonly causes = new Map<Setting, string>();
  private waiting = NONE;
  private afterWrite = false;
  /** The Reset instruction ended modify-read, and no read has yet shown it. */
  private endedByReset = false;

  constructor(
    private readonly state: State,
    private readonly coverage: Coverage,
    private readonly exact: boolean,
    private readonly threePin: () => boolean,
  ) {}

  readonly instructions: Partial<Behaviour<Row>> = {
    'Set Column LSB': () => this.wait({ ...this.waiting, column: undefined, reset: undefined, low: 'Set Column LSB' }),
    'Set Column MSB': () => this.wait({ ...this.waiting, column: undefined, reset: undefined, high: 'Set Column MSB' }),
    'Set Page': ({ P }) => this.wait({ ...this.waiting, reset: undefined, page: PAGE_POINTS[P] }),
    'Set Modify-read': () => this.modifyRead(true),
    'Reset Modify-read': () => this.modifyRead(false),
    'ADC Select': () => this.causes.delete('adc'),
    'Entire Display': () => this.causes.delete('eon'),
    'Reverse Display': () => this.causes.delete('rev'),
    'Initial Line': () => this.causes.delete('initialLine'),
    'SHL Select': ({ SHL }) => this.setScan('shl', SHL),
    'Initial COM0': ({ C }) => this.setScan('initialCom', C),
    'N-line Inversion': ({ N }) => this.setScan('nLine', N),
    'Release N-line': () => {
      this.setScan('nLine', 0);
      if (this.r.nLine) this.causes.set('nLine', 'Release N-line');
    },
    Duty: ({ D }) => {
      if (isValidDuty(D)) this.setScan('duty', D);
      else this.causes.set('duty', 'invalid duty ignored');
    },
    'Display Control': ({ D }) => {
      if (this.r.d && D) this.coverage.happened('Display Control while on keeps the scan');
    },
    'Release Power Save': () => {
      if (this.r.powerSave) this.coverage.happened('wake');
    },
    'Data Length': ({ DDL }) => this.coverage.happened(dataLengthPoint(this.threePin() ? DDL + 1 : 0)),
    Reset: () => this.resetInstruction(),
    NOP: () => this.coverage.happened('NOP'),
  };

  resetPin(): void {
    this.causes.clear();
    for (const name of this.changedSettings()) this.causes.set(name, causePoint('RESETB restores', name));
    this.afterWrite = this.endedByReset = false;
    this.waiting = NONE;
  }

  writeData(): void {
    const { page, column, columnKnown, powerSave } = this.r;
    this.afterWrite = true;
    if (column >= COLUMNS) {
      if (columnKnown === 0xff) this.coverage.happened('column-lock drops a write');
      return;
    }
    if (powerSave) this.coverage.addressed('write in power save');
    this.coverage.stored(page * COLUMNS + column);
    this.waiting = NONE;
  }

  readData(): void {
    const { page, column, modifyRead } = this.r;
    if (this.afterWrite) this.coverage.addressed('read after a write');
    if (column >= COLUMNS) this.coverage.happened('column-lock stops a read');
    this.afterWrite = false;
    this.coverage.fetched(page * COLUMNS + column, 'read DDRAM');
    if (modifyRead) this.wait({ ...this.waiting, column: 'modify-read holds the column' });
    else if (this.endedByReset) this.wait({ ...this.waiting, column: 'Reset ends modify-read' });
  }

  startStatusRead(inReset: boolean): void {
    const { adc, d } = this.r;
    this.coverage.answeredStatus([inReset ? 'status in reset' : point('status', { ADC: adc, D: d })], false);
  }

  finishStatusRead(midInstruction: boolean): void {
    if (midInstruction) this.coverage.happened('second-byte after a status read');
  }

  /** The chip is deselected while it waits for a second byte, or for `dataLeft` data bytes in 3-pin mode. */
  deselect(dataLeft: number): void {
    if (!this.threePin()) this.coverage.happened('second-byte after a deselect');
    else if (dataLeft > 0) this.coverage.happened('data-length ended by deselect');
  }

  private get r(): Registers {
    return this.state.registers;
  }

  private changedSettings(): Setting[] {
    return SETTINGS.filter((name) => this.r[name] !== DEFAULTS[name]);
  }

  private setScan(name: ScanSetting, value: number): void {
    this.causes.delete(name);
    if (this.r.d && this.r[name] === value) this.causes.set(name, causePoint('rewriting keeps the scan', name));
  }

  private modifyRead(on: boolean): void {
    const { modifyRead, column, savedColumn } = this.r;
    if (on === modifyRead && this.exact) return;
    this.endedByReset = false;
    if (modifyRead && !on && column !== savedColumn) {
      this.wait({ ...NONE, page: this.waiting.page, column: 'modify-read restores the column' });
    }
  }

  private resetInstruction(): void {
    const { page, column, modifyRead, initialLine } = this.r;
    this.wait({ ...NONE, reset: page && column ? 'Reset clears the address' : 'Reset' });
    this.endedByReset = modifyRead;
    this.causes.delete('initialLine');
    if (initialLine) this.causes.set('initialLine', causePoint('Reset clears', 'initialLine'));
    for (const name of this.changedSettings()) {
      if (name !== 'initialLine') this.causes.set(name, causePoint('Reset keeps', name));
    }
  }

  /** Replaces the waiting points, so that an address that is set again before it is used earns nothing. */
  private wait(waiting: Waiting): void {
    this.waiting = waiting;
    const { page, high, low, column, reset } = waiting;
    this.coverage.readdressed(page);
    for (const name of [high, low, column, reset]) if (name) this.coverage.addressed(name);
  }
}
