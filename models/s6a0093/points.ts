/** The functional coverage points of the S6A0093 and ST7093, and the observer that raises them. */
import { type Coverage, cross, type Evidence, point } from '../coverage.js';
import { range } from '../format.js';
import type { Behaviour } from '../instructions.js';
import type { Screen } from '../lcd/screen.js';
import { POWER_SETTINGS } from '../lcd/voltages.js';
import type { Row } from './instructions.js';
import { firstTallRow, isVisible, lineAddresses, showsCgram } from './layout.js';
import { CGRAM, EV, ICONS, RESTORABLE, type Registers, type Restorable, ramName, type State } from './state.js';
import type { Unknowns } from './unknowns.js';
import type { Variant } from './variants.js';

const BIT = [0, 1];
const FONT_PAGES = cross('font page', { high: range(16) });

/** The last address before each place where counting on is more than adding one to the low bits. */
const WRAPS = new Map([
  [0x0f, 'to the next line'],
  [CGRAM - 1, '3Fh to CGRAM'],
  [ICONS - 1, '7Fh to 00h'],
  [EV - 1, 'icon 0Fh to 00h'],
]);

export function allPoints(variant: Variant): string[] {
  return [
    ...['6800-8', '6800-4', '8080-8', '8080-4'].flatMap((bus) => [`write on ${bus}`, `read on ${bus}`]),
    'write on serial',
    ...['deselected write', 'deselected read', 'deselected between nibbles', 'deselected serial clock'],
    ...['serial byte cut short', 'serial clock idles low', 'serial clock idles high'],
    ...['write during reset', 'reset between nibbles', 'address after reset'],
    ...RESTORABLE.map((name) => `reset restores ${name.toUpperCase()}`),
    'reset selects DDRAM',
    ...['NOP', 'Return Home', 'Return Home selects DDRAM', 'DD/CGRAM Address Set', 'ICONRAM Address Set'],
    ...[...WRAPS.values()].flatMap((wrap) => [`wrap ${wrap} by write`, `wrap ${wrap} by read`]),
    'EV write keeps the address',
    ...['read DDRAM', 'read CGRAM', 'read ICONRAM', 'read EV', 'read after a write', 'instruction read'],
    ...(variant.readsAddress ? ['read AC in DDRAM', 'read AC in CGRAM', 'read AC in ICONRAM'] : []),
    ...cross('picture', { N: BIT, DH: range(4), LS: range(4), S: BIT }),
    ...cross('direction', { N: BIT, S: BIT, DIRS: BIT }),
    ...cross('Bias Control', { BS: BIT }),
    ...POWER_SETTINGS.map((power) => point('Power Control', power)),
    ...cross('Display Control', { C: BIT, B: BIT }),
    ...cross('clock-source', { OS: BIT }),
    ...cross('codes', { CG: BIT, from: ['00h', '08h', '10h'] }),
    ...FONT_PAGES,
    ...cross('cursor-shape', { on: ['text', 'double height', 'hidden line', 'CGRAM', 'ICONRAM'] }),
    ...cross('blink', { on: ['text', 'double height', 'ICONRAM'] }),
    'nothing blinks at EV',
    ...['dark in reset', 'dark with the display off', 'dark before any clock', 'clock stopped'],
    ...['sleep with the display on', 'sleep with the display off', 'wake', 'write while asleep'],
    'Display Control while on keeps the scan',
  ];
}

function cursorPlace(r: Registers): string {
  if (r.ac >= ICONS) return 'ICONRAM';
  if (r.ac >= CGRAM) return 'CGRAM';
  const line = lineAddresses(r).indexOf(r.ac & 0x30);
  if (line < 0) return 'hidden line';
  return line * 8 === firstTallRow(r.dh, r.n) ? 'double height' : 'text';
}

/** Is told of each event just before the model acts on it, and changes nothing but the coverage. */
export class Observer {
  private afterWrite = false;

  constructor(
    private readonly state: State,
    private readonly variant: Variant,
    private readonly unknown: Unknowns,
    private readonly coverage: Coverage,
    private readonly screen: Screen,
  ) {}

  readonly instructions: Partial<Behaviour<Row>> = {
    NOP: () => this.coverage.happened('NOP'),
    'Return Home': () => {
      this.addressSet('Return Home');
      if (this.mayBeInIcons) this.coverage.addressed('Return Home selects DDRAM');
    },
    'Power Save': ({ PS }) => {
      if (this.state.registers.ps && !PS) this.coverage.happened('wake');
    },
    'Display Control': ({ D }) => {
      if (this.state.registers.d && D) this.coverage.happened('Display Control while on keeps the scan');
    },
    'ICONRAM Address Set': () => this.addressSet('ICONRAM Address Set'),
    'DD/CGRAM Address Set': () => this.addressSet('DD/CGRAM Address Set'),
  };

  reset(betweenNibbles: boolean): void {
    this.afterWrite = false;
    if (this.mayBeInIcons) this.coverage.addressed('reset selects DDRAM');
    if (betweenNibbles) this.coverage.happened('reset between nibbles');
  }

  writeData(): void {
    const { ac, acUnknown, iconsWrapped, ps } = this.state.registers;
    this.afterWrite = true;
    if (ps) this.coverage.addressed('write while asleep');
    if (acUnknown || ac > EV) return;
    if (ac === EV && iconsWrapped) this.coverage.addressed('EV write keeps the address');
    this.coverage.stored(ac);
    this.countOn(ac, 'write');
  }

  readData(): void {
    const { ac, restored } = this.state.registers;
    if (this.afterWrite) this.coverage.addressed('read after a write');
    this.afterWrite = false;
    if (ac === EV && restored.has('ev')) this.coverage.addressed('reset restores EV');
    this.coverage.fetched(ac, `read ${ramName(ac)}`);
    this.countOn(ac, 'read');
  }

  startInstructionRead(): void {
    const { ac } = this.state.registers;
    this.coverage.answeredStatus([`read AC in ${ac < EV ? ramName(ac) : 'ICONRAM'}`], true);
  }

  finishInstructionRead(): void {
    this.coverage.addressed('instruction read');
  }

  /** A scan that ran on without its clock would have shown a new line by now. */
  rescan(edge: number, lineClocks: number): void {
    const { mode, from } = this.screen;
    if (mode === 'held' && edge - from > 2 * lineClocks) this.coverage.happened('clock stopped');
  }

  shownPoints(evidence: Evidence, dirs: number): string[] {
    const r = this.state.registers;
    switch (evidence) {
      case 'frame':
        return this.framePoints(dirs);
      case 'cursor-blink':
        return [point('blink', { on: cursorPlace(r) }), point('Display Control', { C: 1, B: 1 })];
      case 'dark':
        if (this.screen.inReset) return ['dark in reset'];
        if (r.ps) return this.shownPoints('parked', dirs);
        return [r.d ? 'dark before any clock' : 'dark with the display off'];
      case 'parked':
        return [`sleep with the display ${r.d ? 'on' : 'off'}`];
      default:
        return [];
    }
  }

  /** The RAM addresses whose bytes a frame shows. */
  shownCells(): number[] {
    const { registers: r, ddram } = this.state;
    const text = this.visibleText();
    const codes = text.map((cell) => ddram.bytes[cell]).filter((code) => showsCgram(r, this.variant, code));
    const glyphs = codes.flatMap((code) => range(8).map((row) => CGRAM + (code & 7) * 8 + row));
    return [...text, ...glyphs, ...range(16).map((cell) => ICONS + cell)];
  }

  private get mayBeInIcons(): boolean {
    const { ac, acUnknown } = this.state.registers;
    return ac >= ICONS || acUnknown !== undefined;
  }

  private addressSet(instruction: string): void {
    this.afterWrite = false;
    this.coverage.readdressed(instruction);
  }

  private countOn(from: number, by: 'read' | 'write'): void {
    const wrap = (from & 0x0f) === 0x0f && WRAPS.get(from);
    if (wrap) this.coverage.addressed(`wrap ${wrap} by ${by}`);
  }

  private visibleText(): number[] {
    if (this.unknown.text) return [];
    const lines = lineAddresses(this.state.registers).filter((start) => !this.unknown.line(start));
    return lines.flatMap((start) => range(16).map((cell) => start + cell));
  }

  /** The registers that reset restored, and whose old values would have made another frame of these codes. */
  private visiblyRestored(codes: readonly number[]): Restorable[] {
    const r = this.state.registers;
    return RESTORABLE.filter((name) => {
      const old = r.restored.get(name);
      if (!old || name === 'ev' || this.unknown.register(name)) return false;
      if (name === 'dh') return firstTallRow(old, r.n) >= 0;
      return name !== 'cg' || codes.some((code) => code < 8);
    });
  }

  private framePoints(dirs: number): string[] {
    const { registers: r, ddram } = this.state;
    const { n: N, s: S, c: C, b: B, cg: CG } = r;
    const codes = this.visibleText()
      .filter((cell) => ddram.known[cell])
      .map((cell) => ddram.bytes[cell]);
    if (codes.length === 0) return [];
    const points = [
      point('picture', { N, DH: r.dh, LS: r.ls, S }),
      point('direction', { N, S, DIRS: dirs }),
      point('Bias Control', { BS: r.bs }),
      point('Power Control', r.power),
      point('clock-source', { OS: r.os }),
      ...codes.filter((code) => !showsCgram(r, this.variant, code)).map((code) => FONT_PAGES[code >> 4]),
      ...codes
        .filter((code) => code < 0x18)
        .map((code) => point('codes', { CG, from: ['00h', '08h', '10h'][code >> 3] })),
      ...this.visiblyRestored(codes).map((name) => `reset restores ${name.toUpperCase()}`),
    ];
    if (r.acUnknown || this.unknown.underline) return points;
    // C and B show only at a visible cell, and together only in a blink.
    if (isVisible(r, r.ac) && !(C && B)) points.push(point('Display Control', { C, B }));
    if (C && !B) points.push(point('cursor-shape', { on: cursorPlace(r) }));
    if (C && B && r.ac === EV) points.push('nothing blinks at EV');
    return points;
  }
}
