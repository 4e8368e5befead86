/**
 * The Samsung S6A0074 (KS0074): an HD44780 superset with 1, 2 or 4 lines, two font widths and two instruction sets.
 * Not modelled: the power-on reset circuit (use the RESET pin), and the oscillator's tolerance.
 */
import { FramedPort } from '../bus/framed.js';
import { ParallelPort } from '../bus/parallel.js';
import { type Bus, isParallel } from '../bus/spec.js';
import type { ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import type { Evidence } from '../coverage.js';
import { ks0074 } from '../font/charset.js';
import { Rom } from '../font/rom.js';
import { hex, range } from '../format.js';
import type { Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { strap } from '../pins.js';
import { Busy, CLEAR, DATA, type Duration, INSTRUCTION, RESET, SYNC_CLOCKS } from './busy.js';
import { INSTRUCTIONS } from './instructions.js';
import { layoutOf } from './layout.js';
import { Memory } from './memory.js';
import { Modes } from './modes.js';
import { Picture } from './picture.js';
import { shownCells, shownPoints } from './points.js';
import { Registers, State } from './state.js';
import { supply } from './supply.js';
import type { Surroundings } from './surroundings.js';

export const IM = strap(0);
export const IE = strap(1);

const AC_BITS = { DDRAM: 0x7f, CGRAM: 0x3f, SEGRAM: 0x0f } as const;

export class S6a0074 extends Controller {
  private readonly state = new State();
  private readonly picture: Picture;
  private readonly memory: Memory;
  private readonly modes: Modes;
  private readonly parallel = new ParallelPort(this, { pullUps: true, lowNibbleFirst: false, nibblesWaived: false });
  private readonly serial: FramedPort;
  private busy = new Busy();
  /** The longest that the present transfer may take, in clocks. */
  private execution = 0;

  /** `buses` is in the order 6800-8, 6800-4, serial. */
  constructor(
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(new Registers()));
    const waived = (rule: string): boolean => this.waived(rule);
    this.picture = new Picture(this.state, options.rom ?? new Rom(ks0074.font()), waived);
    this.serial = new FramedPort(this, () => this.fetchEdge(), waived('serial-read'));
    const surroundings: Surroundings = {
      coverage: this.coverage,
      screen: this.screen,
      exact: this.exact,
      waived,
      warn: (rule, message) => this.warn(rule, message),
      now: () => this.time,
      deadline: () => this.screen.deadline(this.edge, this.execution),
      reshape: () => this.reshape(),
      rescan: (event) => this.screen.update(this.situation(), this.edge, this.execution, event ? 'restart' : undefined),
    };
    this.memory = new Memory(this.state, surroundings);
    this.modes = new Modes(this.state, this.memory, surroundings);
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
    this.busy.printedEnd = this.busy.writeEnd = 0;
    // The operation is over, so it must not lengthen the next one, though AC stays open a little longer.
    this.busy.certainEnd = Math.min(this.busy.certainEnd, this.edge + 2 * (DATA.printed[1] + SYNC_CLOCKS));
  }

  protected bus(): Bus {
    return this.buses[this.serialBus ? 2 : 1 - this.state.registers.dl];
  }

  protected situation(): Situation {
    const r = this.state.registers;
    const on = r.d === 1;
    return { layout: layoutOf(r), on, clocked: true, asleep: r.pd === 1, vague: r.linesLost && on && !r.pd };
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
    if (this.state.registers.upset) this.happened('reset restores the registers');
    this.state.registers = new Registers();
    this.screen.mirrored = 0;
    this.memory.reset(!this.exact && this.edge < this.busy.writeEnd);
    this.busy = new Busy();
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
    const { memory, modes } = this;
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
        memory.clearDisplay();
        break;
      case 'Return Home':
        memory.home(name);
        break;
      case 'Power Down':
        modes.powerDown(byte);
        break;
      case 'Entry Mode Set':
        r.increment = (byte >> 1) & 1;
        r.s = byte & 1;
        break;
      case 'Segment Direction':
        modes.segmentDirection(byte);
        break;
      case 'Display Control':
        modes.displayControl(byte);
        break;
      case 'Extended Function Set':
        modes.extendedFunctionSet(byte);
        break;
      case 'Cursor or Display Shift':
        if (byte & 8) memory.shiftDisplay((byte & 4) === 0, 'an instruction');
        else memory.shiftCursor((byte & 4) !== 0);
        break;
      case 'Shift/Scroll Enable':
        modes.enableGroups(byte);
        break;
      case 'Function Set RE=0':
      case 'Function Set RE=1':
        if (this.serialBus && !(byte & 0x10)) this.happened('DL ignored on the serial bus');
        else if (!this.serialBus && byte & 0x10 && !r.dl) this.happened('DL back to 8 bits');
        modes.functionSet(byte);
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
        modes.scrollQuantity(byte);
    }
    return instruction;
  }

  protected store(byte: number): void {
    this.occupy(DATA, this.state.registers.fw);
    this.busy.writeEnd = this.busy.certainEnd;
    this.memory.store(byte);
  }

  protected prepareRead(data: boolean): void {
    const { answer, busy, edge } = this;
    const r = this.state.registers;
    if (data) {
      const { value, known, space, address } = this.memory.output;
      // A serial byte is asked for as the last one ends, and is required only from `fetchEdge`.
      const ready = known && (this.exact || this.serialBus || edge >= busy.printedEnd);
      answer.set(value, ready ? 0xff : 0, 'read-pipeline', `the byte at ${space} ${hex(address)}h`);
      // A clone may move AC, and so the cursor, at either edge of the strobe.
      this.execution = DATA.printed[r.fw] + SYNC_CLOCKS;
      this.memory.touchCursorStep();
      if (this.serialBus && this.waived('serial-read')) r.acKnown = false;
      this.screen.version++;
      return;
    }
    if (edge < busy.certainEnd) this.coverage.addressed('status read while busy');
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
    this.memory.advance();
  }

  protected shownPoints(evidence: Evidence): string[] {
    return shownPoints(evidence, this.state, this.picture, this.screen.inReset);
  }

  protected shownCells(): number[] {
    return shownCells(this.state, this.picture);
  }

  private get serialBus(): boolean {
    return (this.pins & IM) === 0;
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
}
