/**
 * The Samsung S6A0074 (KS0074): an HD44780 superset with 1, 2 or 4 lines, two font widths and two instruction sets.
 * Not modelled: the power-on reset circuit (use the RESET pin), and the oscillator's tolerance.
 */
import { FramedPort } from '../bus/framed.js';
import { ParallelPort } from '../bus/parallel.js';
import { type Bus, isParallel } from '../bus/spec.js';
import type { ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import { type Evidence, point } from '../coverage.js';
import { ks0074 } from '../font/charset.js';
import { Rom } from '../font/rom.js';
import { hex, range } from '../format.js';
import type { Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Layout, Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { strap } from '../pins.js';
import { Busy, CLEAR, DATA, type Duration, INSTRUCTION, RESET, SYNC_CLOCKS } from './busy.js';
import { INSTRUCTIONS } from './instructions.js';
import { Memory } from './memory.js';
import { Picture } from './picture.js';
import { shownPoints } from './points.js';
import { FIRST_CELL, Registers, State } from './state.js';
import { supply } from './supply.js';

export const IM = strap(0);
export const IE = strap(1);

const AC_BITS = { DDRAM: 0x7f, CGRAM: 0x3f, SEGRAM: 0x0f } as const;

/** Frame Frequency: 200 or 240 clocks a line at 1/17 duty, and 100 or 120 at 1/33. Icons are on COM0 and the last pin. */
function layoutOf(lines: number, fw: number): Layout {
  const rows = lines === 1 ? 16 : 32;
  const clocks = (lines === 1 ? 40 : 20) * (5 + fw);
  return {
    lines: rows + 1,
    minClocks: clocks,
    maxClocks: clocks,
    referenceClocks: clocks,
    iconLine: true,
    inversion: 0,
    com: [...range(rows).map((row) => row + 1), 0],
    secondIconCom: rows + 1,
  };
}

export class S6a0074 extends Controller {
  private readonly state = new State();
  private readonly picture: Picture;
  private readonly memory: Memory;
  private readonly parallel = new ParallelPort(this, { pullUps: true, lowNibbleFirst: false, nibblesWaived: false });
  private readonly serial: FramedPort;
  private layout = layoutOf(2, 0);
  private busy = new Busy();
  /** The longest that the present transfer may take, in clocks. */
  private execution = 0;
  private afterWrite = false;

  /** `buses` is in the order 6800-8, 6800-4, serial. */
  constructor(
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(2, 0));
    const waived = (rule: string): boolean => this.waived(rule);
    this.picture = new Picture(this.state, options.rom ?? new Rom(ks0074.font()), waived);
    this.serial = new FramedPort(this, () => this.fetchEdge(), waived('serial-read'));
    this.memory = new Memory(this.state, {
      coverage: this.coverage,
      exact: this.exact,
      waived,
      warn: (rule, message) => this.warn(rule, message),
      now: () => this.time,
      deadline: () => this.screen.deadline(this.edge, this.execution),
      reshape: () => this.reshape(),
    });
  }

  paint(line: number, canvas: Canvas): void {
    this.picture.paint(line, canvas);
  }

  origin(line: number, dot: number): Origin {
    return this.picture.origin(line, dot);
  }

  codes(): number[][] {
    const { registers, ddram } = this.state;
    const groups = range(this.picture.groups).map((group) =>
      this.picture.cells(group).map((cell) => ddram.bytes[cell]),
    );
    return registers.nw
      ? groups
      : range(groups.length / 2).map((line) => [...groups[2 * line], ...groups[2 * line + 1]]);
  }

  supply(board: Board): Supply {
    return supply(this.state.registers, board);
  }

  override notBusy(): void {
    super.notBusy();
    if (this.edge < this.busy.printedEnd) this.coverage.addressed('transfer once BF reads 0');
    this.busy.printedEnd = 0;
    // The operation is over, so it must not lengthen the next one, though AC stays open a little longer.
    this.busy.certainEnd = Math.min(this.busy.certainEnd, this.edge + 2 * (DATA.printed[1] + SYNC_CLOCKS));
  }

  protected bus(): Bus {
    return this.buses[this.pins & IM ? 1 - this.state.registers.dl : 2];
  }

  protected situation(): Situation {
    const { d, pd, linesLost } = this.state.registers;
    return { layout: this.layout, on: d === 1, clocked: true, asleep: pd === 1, vague: linesLost && d === 1 && !pd };
  }

  protected pinsChanged(before: number, seen: number): void {
    const ie = this.pins & IE ? 1 : 0;
    if (ie !== this.state.ie) {
      this.state.ie = ie;
      this.reshape();
    }
    const bus = this.bus();
    if (isParallel(bus)) this.parallel.update(bus, before, this.pins, seen);
    else this.serial.update(bus, before, this.pins, seen);
  }

  protected enterReset(): void {
    if (this.parallel.midByte) this.happened('reset between nibbles');
    this.state.registers = new Registers();
    this.layout = layoutOf(2, 0);
    this.screen.mirrored = 0;
    this.busy = new Busy();
    this.memory.clear(0);
    this.parallel.reset();
    this.serial.reset();
  }

  protected leaveReset(_picoseconds: number, edges: number): void {
    if (edges < 32) this.warn('reset-pulse', 'RESET was low for fewer than 16 clocks');
    this.parallel.reset();
    this.serial.reset();
    this.occupy(RESET, 0);
  }

  protected command(byte: number): Instruction | undefined {
    const { memory } = this;
    const r = this.state.registers;
    const instruction = INSTRUCTIONS[this.state.ie][r.re][byte];
    if (!instruction) {
      this.undefinedCode(byte);
      return undefined;
    }
    const { name } = instruction;
    const slow = name === 'Clear Display' || name === 'Return Home';
    this.occupy(slow ? CLEAR : INSTRUCTION, name === 'Extended Function Set' ? (byte >> 2) & 1 : r.fw);
    if (!this.state.ie && r.re && byte >> 1 === 1) this.happened('IE low has no Power Down or BID');
    switch (name) {
      case 'Clear Display':
        memory.clear(this.screen.deadline(this.edge, this.execution));
        memory.home(name);
        if (!r.increment) this.coverage.addressed('Clear Display sets I/D');
        r.increment = 1;
        this.reshape();
        break;
      case 'Return Home':
        memory.home(name);
        break;
      case 'Power Down':
        this.powerDown(byte & 1);
        break;
      case 'Entry Mode Set':
        r.increment = (byte >> 1) & 1;
        r.s = byte & 1;
        break;
      case 'Segment Direction':
        this.set('bid', byte & 1);
        this.screen.mirrored = r.bid * (r.fw ? 78 : 80);
        break;
      case 'Display Control':
        this.displayControl((byte >> 2) & 1, (byte >> 1) & 1, byte & 1);
        break;
      case 'Extended Function Set':
        if (((byte >> 1) & 1) !== r.bw) this.screen.blinkStarts[0]++;
        this.set('bw', (byte >> 1) & 1);
        this.setFormat(r.n, byte & 1, (byte >> 2) & 1, r.nLost);
        break;
      case 'Cursor or Display Shift':
        if (byte & 8) memory.shiftDisplay((byte & 4) === 0, 'an instruction');
        else memory.shiftCursor((byte & 4) !== 0);
        break;
      case 'Shift/Scroll Enable':
        if (this.state.ie && r.dh) r.ds = byte & 0xf;
        else this.set('hs', byte & 0xf);
        break;
      case 'Function Set RE=0':
      case 'Function Set RE=1':
        this.functionSet(byte);
        break;
      case 'Set CGRAM Address':
        memory.setAddress('CGRAM', byte & 0x3f);
        break;
      case 'Set SEGRAM Address':
        memory.setAddress('SEGRAM', byte & 0x0f);
        break;
      case 'Set DDRAM Address':
        memory.setAddress('DDRAM', byte & 0x7f);
        break;
      case 'Set Scroll Quantity':
        this.set('sq', byte & 0x3f);
    }
    return instruction;
  }

  protected store(byte: number): void {
    const r = this.state.registers;
    this.occupy(DATA, r.fw);
    if (r.pd) this.coverage.addressed('write in power down');
    this.memory.store(byte);
    this.afterWrite = true;
    if (r.s || !r.increment || r.ac === 1) this.happened(point('Entry Mode Set', { 'I/D': r.increment, S: r.s }));
  }

  protected prepareRead(data: boolean): void {
    const { answer, busy, edge } = this;
    const r = this.state.registers;
    if (data) {
      const { value, known, space, address } = this.memory.output;
      const ready = known && (this.exact || edge >= busy.printedEnd);
      answer.set(value, ready ? 0xff : 0, 'read-pipeline', `the byte at ${space} ${hex(address)}h`);
      // A clone may move AC, and so the cursor, at either edge of the strobe.
      this.execution = DATA.printed[r.fw] + SYNC_CLOCKS;
      this.memory.touchCursorStep();
      this.screen.version++;
      return;
    }
    const flag = edge < busy.referenceEnd || this.screen.inReset ? 0x80 : 0;
    const settled = !this.screen.inReset && edge >= (this.exact ? busy.referenceEnd : busy.certainEnd);
    const required = settled ? 0x80 | (r.acKnown ? AC_BITS[r.space] : 0) : 0;
    answer.set(flag | r.ac, required, 'status', `BF and the address counter (${r.space} ${hex(r.ac)}h)`);
    if (this.exact && flag && !this.screen.inReset) {
      answer.required = answer.fleeting = 0x80;
      answer.fleetingUntil = busy.referenceEnd;
    }
    this.coverage.answeredStatus(settled && r.acKnown ? [`read AC in ${r.space}`] : [], settled && r.acKnown);
  }

  protected completeRead(data: boolean, seen: number): void {
    if (!data) {
      if ((seen & 0x80) === 0) this.notBusy();
      return;
    }
    this.occupy(DATA, this.state.registers.fw);
    if (this.afterWrite && !this.memory.output.known) this.coverage.addressed('read after a write');
    this.afterWrite = false;
    this.memory.advance();
  }

  protected shownPoints(evidence: Evidence): string[] {
    return shownPoints(evidence, this.state, this.picture, this.screen.inReset);
  }

  protected shownCells(): number[] {
    const { registers: r, ddram } = this.state;
    const icons = r.rev ? [] : range(r.fw ? 13 : 16).map((cell) => FIRST_CELL.SEGRAM + cell);
    if (r.lostOffsets || (r.cursorOn && r.space !== 'DDRAM')) return icons;
    const text = range(this.picture.groups).flatMap((group) =>
      this.picture.cells(group).filter((at) => ddram.known[at]),
    );
    const codes = text.map((cell) => ddram.bytes[cell]).filter((code) => code < 0x10);
    return [
      ...text,
      ...codes.flatMap((code) => range(8).map((row) => FIRST_CELL.CGRAM + (code & 7) * 8 + row)),
      ...icons,
    ];
  }

  /** Starts an operation that leaves FW at `fw`. */
  private occupy(duration: Duration, fw: number): void {
    const { busy, edge } = this;
    const widest = fw | this.state.registers.fw;
    if (edge < busy.printedEnd)
      this.warn('busy', 'a transfer came before the last one had had its time and before BF read 0');
    busy.start(edge, duration, widest, fw);
    this.execution = duration.printed[widest] + SYNC_CLOCKS;
    this.readyEdge = busy.certainEnd;
    this.screen.version++;
  }

  /** A serial read needs a pause before each byte, for the chip to fetch it (Interface with MPU in Serial Mode). */
  private fetchEdge(): number {
    return this.edge + 2 * (DATA.printed[this.state.registers.fw] + SYNC_CLOCKS) + 1;
  }

  private reshape(): void {
    this.screen.freeAll(this.edge, this.time, this.execution);
  }

  private rescan(event: boolean): void {
    this.screen.update(this.situation(), this.edge, this.execution, event ? 'restart' : undefined);
  }

  /** Sets a register that shapes the picture. */
  private set(name: 'be' | 'dh' | 'rev' | 'd' | 'c' | 'b' | 'bid' | 'bw' | 'hs' | 'sq', value: number): void {
    const r = this.state.registers;
    if (r[name] !== value) this.reshape();
    r[name] = value;
  }

  private powerDown(pd: number): void {
    const r = this.state.registers;
    const woke = pd < r.pd;
    if (woke) this.happened('wake');
    r.pd = pd;
    this.rescan(woke);
  }

  private displayControl(d: number, c: number, b: number): void {
    const r = this.state.registers;
    const turnedOn = d > r.d;
    if (d && r.d) this.happened('Display Control while on keeps the scan');
    if (b > r.b) this.screen.blinkStarts[0]++;
    this.set('d', d);
    this.set('c', c);
    this.set('b', b);
    this.rescan(turnedOn);
  }

  private functionSet(byte: number): void {
    const { registers: r, ie } = this.state;
    const dl = (byte >> 4) & 1;
    const n = (byte >> 3) & 1;
    const re = (byte >> 2) & 1;
    if (!(this.pins & IM) && !dl) this.happened('DL ignored on the serial bus');
    else if (dl > r.dl) this.happened('DL back to 8 bits');
    if (this.waived('function-set')) this.doubtLowBits(re, byte & 3);
    r.dl = dl;
    r.re = re;
    if (re) {
      if (((byte >> 1) & 1) > r.be) this.screen.blinkStarts[1]++;
      this.set('be', (byte >> 1) & 1);
    } else {
      if (!ie && byte & 1) this.happened('IE low ignores DH and REV');
      this.set('dh', (byte >> 1) & ie);
      this.set('rev', byte & ie);
    }
    this.setFormat(n, r.nw, r.fw, !this.exact && r.nw === 1 && (r.nLost || n !== r.n));
  }

  /** A clone that goes by the old RE puts the low bits in the other place. Each place is sure again once set both ways. */
  private doubtLowBits(re: number, bits: number): void {
    const r = this.state.registers;
    const before = r.lowBitsLost;
    if (re === r.re) r.lowBitsLost &= ~(1 << re);
    else if (bits || r.be || r.dh || r.rev) r.lowBitsLost = 3;
    if (r.lowBitsLost !== before) this.reshape();
  }

  private setFormat(n: number, nw: number, fw: number, nLost: boolean): void {
    const r = this.state.registers;
    const before = { lines: r.lines, lost: r.linesLost, fw: r.fw };
    Object.assign(r, { n, nw, fw, nLost });
    const modeChanged = r.lines !== before.lines || r.linesLost !== before.lost;
    if (!modeChanged && fw === before.fw) return;
    if (modeChanged) this.memory.changeLineMode();
    this.layout = layoutOf(r.lines, fw);
    this.screen.mirrored = r.bid * (fw ? 78 : 80);
    this.reshape();
    this.rescan(true);
  }
}
