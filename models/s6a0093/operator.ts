/** How the systematic set works an S6A0093 or an ST7093. */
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
import { INSTRUCTIONS } from './instructions.js';
import { CELLS, firstTallRow } from './layout.js';
import { CGRAM, EV, ICONS } from './state.js';
import { S6A0093, ST7093, type Variant } from './variants.js';

const BIT = [0, 1];
const SET_ADDRESS = 0x80;
const SET_ICON_ADDRESS = 0x40;
const CONTROLS = [
  'Double Height',
  'Power Save',
  'Function Set',
  'Line Shift',
  'Bias Control',
  'Power Control',
  'Display Control',
] as const;

/** `CK` stands for the external clock running, and `DIRS` for the strap. */
function tablesOf({ line, spacingClocks }: Variant, movesDirs: boolean): Tables {
  return {
    controls: CONTROLS.map((name) => controlOf(INSTRUCTIONS, name)),
    defaults: { DH: 0, OS: 0, PS: 0, N: 0, S: 0, CG: 0, LS: 0, BS: 0, VC: 0, VR: 0, VF: 0, C: 0, B: 0, D: 0 },
    modes: {
      ...{ DH: range(4), LS: range(4), N: BIT, S: BIT, CG: BIT, BS: BIT, C: BIT, B: BIT, VC: BIT, VR: BIT, VF: BIT },
      ...{ CK: BIT, ...(movesDirs && { DIRS: BIT }) },
    },
    scanFields: ['OS', 'PS', 'N', 'S', 'D', 'CK'],
    states: [
      { name: 'display on', settings: {} },
      { name: 'display off', settings: { D: 0 } },
      { name: 'power save', settings: { OS: 0, PS: 1 } },
      { name: 'no clock', settings: { OS: 0, CK: 0 } },
      { name: 'power save with the display off', settings: { D: 0, OS: 0, PS: 1 } },
      { name: 'power save with the oscillator on', settings: { OS: 1, PS: 1 } },
    ],
    rams: [
      { name: 'DDRAM', size: 64, rowLength: CELLS },
      { name: 'CGRAM', size: 64, rowLength: 64 },
      { name: 'ICONRAM', size: 16, rowLength: 16, wrapRule: 'icon-wrap' },
    ],
    revealing: [{ N: 1 }, { CG: 1 }],
    ifWaived: {
      'double-height': { DH: 0 },
      'cursor-shape': { C: 0 },
      'sleep-access': { PS: 0 },
      'cgram-off': { CG: 1 },
    },
    frameClocks: 25 * line.max,
    longestFrame: { N: 1 },
    busyClocks: spacingClocks,
    dummyReads: 1,
  };
}

const cached = tableCache();

/** Cells are numbered as the model numbers its addresses: DDRAM, CGRAM, and then ICONRAM. */
export class S6a0093Operator extends Operator {
  readonly operations: readonly Operation[] = [
    { name: 'Return Home', play: () => this.returnHome() },
    { name: 'NOP', play: () => this.between(() => this.idle()) },
    { name: 'instruction read', play: () => this.between(() => this.add({ op: 'status' })) },
    { name: 'electronic volume', play: () => this.volume() },
  ];
  readonly instructions: readonly Operation[] = [
    { name: 'Return Home', play: () => this.home() },
    { name: 'NOP', play: () => this.idle() },
  ];
  override readonly blinksIcons = true;
  private homes = 0;

  constructor(bench: Bench, random: Random) {
    const variant = bench.chip.name === ST7093.name ? ST7093 : S6A0093;
    const movesDirs = bench.straps.dirs === undefined;
    super(
      bench,
      random,
      cached(`${variant.name} ${movesDirs}`, () => tablesOf(variant, movesDirs)),
    );
    Object.assign(this.settings, { CK: 0, DIRS: bench.straps.dirs ?? 0 });
  }

  override get blinking(): Settings {
    return { C: 1, B: 1 };
  }

  private get visibleLines(): number {
    const { N, DH } = this.settings;
    return 2 + N - Number(firstTallRow(DH, N) >= 0);
  }

  idle(): void {
    if (this.bench.waived.includes('nop')) this.repeatSome();
    else this.cmd(0x00);
  }

  /** Three lines show at a time. The codes that show CGRAM go to a line that the first look has already compared. */
  showAll(): void {
    this.look({ N: 1, DH: 0, LS: 0, CG: 1, C: 0, BS: 0 });
    const shown = this.contents.slice(CELLS, CGRAM);
    if (range(8).some((code) => !shown.includes(code))) {
      const codes = this.random.shuffled(range(8));
      this.point(CELLS + this.random.below(2 * CELLS - 8));
      this.write(8, (cell) => codes[cell % 8]);
    }
    this.look({ LS: 1 });
    this.unseen.clear();
  }

  override pointAtGlass(): void {
    this.point((this.settings.LS * CELLS + this.random.below(this.visibleLines * CELLS)) % CGRAM);
  }

  override bringIntoView(cell: number): void {
    this.set({ LS: (Math.floor(cell / CELLS) + 4 - this.random.below(this.visibleLines)) % 4 });
  }

  protected sendAddress(cell: number): void {
    this.cmd(cell < ICONS ? SET_ADDRESS | cell : SET_ICON_ADDRESS | (cell - ICONS));
  }

  protected next(cell: number): number {
    return cell < ICONS ? (cell + 1) % ICONS : ICONS + ((cell + 1) % 16);
  }

  protected awake(): Settings {
    return { D: 1, PS: 0, OS: 1 - this.settings.CK };
  }

  /** One code in five is among those that can show CGRAM. */
  protected override anyByte(cell: number): number {
    return this.random.below(cell < CGRAM && this.random.oneIn(5) ? 0x10 : 0x100);
  }

  /** CK must be still while OS = 1 (rule `clock-source`). */
  protected override transmit(control: Control, code: Code): void {
    if (code.values.OS) this.set({ CK: 0 });
    super.transmit(control, code);
  }

  protected override setField(field: string, wanted: Settings): void {
    const level = wanted[field] ? 1 : 0;
    if (field === 'DIRS') this.add({ op: 'pin', name: 'dirs', level });
    else if (field === 'CK') {
      if (level) this.set({ OS: 0 });
      this.add({ op: 'clock', source: level ? 'external' : 'internal' });
    } else {
      super.setField(field, wanted);
      return;
    }
    this.note({ [field]: level });
  }

  /** A cursor shows only on a visible cell, so it is mostly put on one. */
  protected override beforeLook(): void {
    const { C, B } = this.settings;
    if ((C || B) && !this.keepsCursor && !this.random.oneIn(4)) this.pointAtGlass();
  }

  protected override blinks(): boolean {
    return this.settings.B === 1;
  }

  /** Does something between an address set and a write, which shows that it left the address alone. */
  private between(action: () => void): void {
    this.point(this.spareCell(this.random.pick(this.rams), 1));
    action();
    this.mark();
  }

  private home(): void {
    const codes = codesOf(INSTRUCTIONS, 'Return Home');
    this.cmd(...codes[this.homes++ % codes.length].bytes);
    this.cell = 0;
  }

  private returnHome(): void {
    this.point(this.random.pick(this.random.pick(this.rams).cells));
    this.home();
    this.mark();
  }

  /** A write leaves AC at EV, so the second byte replaces the first. A read there leaves AC unknown. */
  private volume(): void {
    this.sendAddress(EV);
    this.add({ op: 'data', bytes: this.random.bytes(2) });
    this.between(() => this.idle());
    this.sendAddress(EV);
    this.home();
    this.mark();
    if (!this.reads || this.bench.waived.includes('volume-read')) return;
    // The second time shows that a read left it as it was.
    for (const count of [1, 2]) {
      this.sendAddress(EV);
      this.add({ op: 'read', count });
    }
    this.point(this.spareCell(this.rams[0], 1));
  }
}
