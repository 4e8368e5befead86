/** How the systematic set works an S6B0728. */
import { isParallel } from '../bus/spec.js';
import { range } from '../format.js';
import type { Random } from '../random.js';
import { type Bench, type Operation, Operator } from '../systematic/operator.js';
import {
  type Code,
  type Control,
  codesOf,
  controlOf,
  type Settings,
  type Tables,
  tableCache,
} from '../systematic/tables.js';
import { INSTRUCTIONS, type Row, SECOND_BYTES, type TwoByte } from './instructions.js';
import { COLUMNS, isValidDuty, ROWS } from './registers.js';

const BIT = [0, 1];
const PAGES = 16;
const SET_PAGE = 0xb0;
const SET_COLUMN_MSB = 0x10;
const MODIFY_READ = 0xe0;
const END_MODIFY_READ = 0xee;
const RESET = 0xe2;
const NOP = 0xe3;

/** An instruction with no field of its own, and what it sets. */
function plain(name: Row[0], values: Settings): Control {
  const code = INSTRUCTIONS.rows.find((row) => row.name === name)?.code ?? NOP;
  return { name, codes: [{ bytes: [code], values }] };
}

/** Every second byte, after each form of the first byte in turn. `field` is missing for one that sets nothing. */
function twoBytes(name: TwoByte, field?: string): Control {
  const firsts = codesOf(INSTRUCTIONS, name);
  const codes = range(256).map((second) => {
    const [value] = Object.values(SECOND_BYTES[name].decode(second)?.values ?? {});
    const sets = field !== undefined && (field !== 'duty' || isValidDuty(value));
    const [first] = firsts[(second + (second >> 2)) % firsts.length].bytes;
    return { bytes: [first, second], values: sets ? { [field]: value } : {} };
  });
  return { name, codes };
}

/** In 3-pin mode the host sends Set Data Length itself. On any other bus it must do nothing. */
function tablesOf(sendsLength: boolean): Tables {
  const oneByte = ['Regulator Resistor', 'Power Control', 'LCD Bias', 'DC-DC Step-up', 'ADC Select'] as const;
  const picture = ['Entire Display', 'Reverse Display', 'Display Control', 'SHL Select'] as const;
  return {
    controls: [
      ...[...oneByte, ...picture].map((name) => controlOf(INSTRUCTIONS, name)),
      twoBytes('Set Initial Line', 'line'),
      twoBytes('Set Initial COM0', 'COM0'),
      twoBytes('Set Duty', 'duty'),
      twoBytes('Set N-line Inversion', 'N-line'),
      twoBytes('Set Electronic Volume', 'EV'),
      ...(sendsLength ? [twoBytes('Set Data Length')] : []),
      plain('DC-DC Step-up x7', { DC: 4 }),
      plain('Release N-line', { 'N-line': 0 }),
      plain('Set Power Save', { asleep: 1 }),
      plain('Release Power Save', { asleep: 0 }),
      plain('Oscillator On', { oscillator: 1 }),
    ],
    defaults: {
      ...{ R: 0, VC: 0, VR: 0, VF: 0, B: 7, DC: 0, EV: 0x20, ADC: 0, EON: 0, REV: 0, D: 0, SHL: 0 },
      ...{ line: 0, COM0: 0, duty: ROWS, 'N-line': 0, asleep: 0, oscillator: 0 },
    },
    modes: {
      ...{ ADC: BIT, REV: BIT, SHL: BIT, VC: BIT, VR: BIT, VF: BIT, R: [0, 7], B: [0, 7], DC: [0, 3], EV: [0, 63] },
      ...{ line: [0, 37, 127], COM0: [0, 22, 127], duty: [16, 65, 127, ROWS], 'N-line': [0, 1, 12, 31] },
    },
    scanFields: ['COM0', 'duty', 'N-line', 'SHL', 'D', 'asleep', 'oscillator'],
    states: [
      { name: 'display on', settings: {} },
      { name: 'display off', settings: { D: 0 } },
      { name: 'power save', settings: { asleep: 1 } },
      { name: 'entire display on', settings: { EON: 1 } },
    ],
    rams: [{ name: 'RAM', size: PAGES * COLUMNS, rowLength: COLUMNS }],
    revealing: [{ duty: 40 }, { REV: 1 }],
    ifWaived: { 'com-order': { line: 0, COM0: 0, SHL: 0 }, adc: { ADC: 0 }, wake: { asleep: 0 } },
    frameClocks: 2 * ROWS,
    longestFrame: { duty: ROWS },
    busyClocks: 0,
    dummyReads: 1,
  };
}

const cached = tableCache();

/** Cells count through the pages in order. */
export class S6b0728Operator extends Operator {
  readonly operations: readonly Operation[] = [
    { name: 'NOP', play: () => this.between(() => this.idle()) },
    { name: 'status read', play: () => this.between(() => this.add({ op: 'status' })) },
    { name: 'part of an address', play: () => this.setParts() },
    { name: 'a column past the last', play: () => this.writePastTheEnd() },
    { name: 'modify-read', play: () => this.modifyRead() },
  ];
  override readonly partialReset = { name: 'the Reset instruction', play: () => this.softReset() };
  readonly instructions: readonly Operation[] = [
    this.partialReset,
    { name: 'NOP', play: () => this.idle() },
    ...['Set Page', 'Set Column MSB', 'Set Column LSB'].map((name, part) => ({ name, play: () => this.setPart(part) })),
    { name: 'modify-read', play: () => this.modifyHere(() => this.write(this.random.between(1, 2))) },
  ];
  private pastTheEnd = 0;

  constructor(bench: Bench, random: Random) {
    const { bus, waived } = bench;
    const sendsLength = (isParallel(bus) || !bus.dataLength) && !waived.includes('data-length');
    super(
      bench,
      random,
      cached(`${sendsLength}`, () => tablesOf(sendsLength)),
    );
  }

  idle(): void {
    this.cmd(NOP);
  }

  override overflow(): void {
    const start = this.spareCell(this.rams[0], 1);
    this.point(start);
    this.cmd(MODIFY_READ);
    if (this.reads) this.add({ op: 'read', count: 1030 });
    this.write(1030);
    this.cmd(END_MODIFY_READ);
    this.cell = start;
    this.mark();
  }

  override modifying(action: () => void): void {
    this.point(this.spareCell(this.rams[0], 8));
    this.modifyHere(() => {
      action();
      this.readOn(2);
      this.write(2);
    });
    this.mark();
  }

  showAll(): void {
    this.look({ duty: ROWS });
    this.unseen.clear();
  }

  /** One look costs less than reading every page, and the last may have shown them all. */
  override audit(): void {
    if (this.settings.duty === ROWS && this.steps.at(-1)?.op === 'frames') this.unseen.clear();
    else this.showAll();
  }

  protected sendAddress(cell: number): void {
    this.cmd(...this.random.shuffled(this.addressParts(Math.floor(cell / COLUMNS), cell % COLUMNS)));
  }

  /** The counter stops past the last column (rule `column-lock`). */
  protected next(cell: number): number {
    return (cell + 1) % COLUMNS === 0 ? -1 : cell + 1;
  }

  protected awake(): Settings {
    return { D: 1, asleep: 0, oscillator: 1, EON: 0 };
  }

  /** Now and then the chip is deselected between two bytes, or its status is read there (rule `second-byte`). */
  protected override transmit(control: Control, code: Code): void {
    const [first, second] = code.bytes;
    if (second === undefined || !this.random.oneIn(4)) {
      super.transmit(control, code);
      return;
    }
    this.cmd(first);
    if (this.random.oneIn(2) && !this.drivesDb) this.add({ op: 'status' });
    this.cmd(second);
  }

  /** Entire Display On is a picture, and takes as long to be required as any other. */
  protected override dwell(): number {
    return this.settings.EON ? this.due : super.dwell();
  }

  protected override beforeLook(): void {
    if (this.reads) this.add({ op: 'status' });
  }

  private addressParts(page: number, column: number): number[] {
    return [SET_PAGE | page, SET_COLUMN_MSB | (column >> 4), column & 0x0f];
  }

  private softReset(): void {
    const { SHL } = this.settings;
    if (this.random.oneIn(2)) this.cmd(MODIFY_READ);
    this.cmd(RESET);
    this.cell = 0;
    this.note({ line: 0, R: 0, EV: 0x20 });
    if (!SHL) return;
    // It may or may not have cleared SHL, and setting that again is a scan event (rule `soft-reset`).
    this.note({ SHL: 0 });
    this.set({ SHL });
  }

  private between(action: () => void): void {
    this.point(this.spareCell(this.rams[0], 1));
    action();
    this.mark();
  }

  private modifyHere(action: () => void): void {
    const { cell } = this;
    this.cmd(MODIFY_READ);
    action();
    this.cmd(END_MODIFY_READ);
    this.cell = cell;
  }

  /** Changes the page, or one half of the column, and stays short of the last columns. */
  private setPart(part: number): void {
    if (this.cell < 0 || this.cell % COLUMNS >= 0x80) this.point(this.random.below(PAGES) * COLUMNS);
    const column = this.cell % COLUMNS;
    const parts = [Math.floor(this.cell / COLUMNS), column >> 4, column & 0x0f];
    const [page, high, low] = parts.with(part, this.random.below(part === 1 ? 7 : 16));
    this.cmd(this.addressParts(page, 16 * high + low)[part]);
    this.cell = page * COLUMNS + 16 * high + low;
  }

  /** Each of the three instructions must leave the other two parts of the address as they were. */
  private setParts(): void {
    for (const part of range(3)) {
      const page = this.random.below(PAGES);
      const column = this.random.below(0x80);
      const from = [page, column >> 4, column & 0x0f].with(part, this.random.below(8));
      this.point(from[0] * COLUMNS + 16 * from[1] + from[2]);
      this.cmd(this.addressParts(page, column)[part]);
      this.cell = page * COLUMNS + column;
      this.mark();
    }
  }

  /** Takes each such column in turn. Writes there are dropped. */
  private writePastTheEnd(): void {
    for (let left = 8; left > 0; left--) {
      const column = COLUMNS + (this.pastTheEnd++ % (0x100 - COLUMNS));
      this.cmd(...this.addressParts(this.random.below(PAGES), column));
      this.cell = -1;
      this.write(3);
    }
    this.point(this.spareCell(this.rams[0], 1));
  }

  /** Reads leave the column where it is and writes move it on. The end of the mode takes it back to where it began. */
  private modifyRead(): void {
    const { random } = this;
    const start = random.oneIn(4) ? random.between(1, PAGES) * COLUMNS - 2 : this.spareCell(this.rams[0], 4);
    this.point(start);
    this.cmd(MODIFY_READ);
    for (let left = 4; left > 0; left--) {
      if (this.reads) this.add({ op: 'read', count: random.between(2, 3) });
      if (random.oneIn(2)) this.repeatSome();
      this.mark();
    }
    this.cmd(END_MODIFY_READ);
    this.cell = start;
    this.mark();
  }
}
