/**
 * The Hitachi HD44780U in a module, as its host sees it: RS, R/W, E and DB. It has no reset pin, so a script's `reset`
 * turns the power off and on. Not modelled: COM and SEG, blinking, and the 5 x 10 font, which is drawn as 5 x 8.
 */
import { ParallelPort } from '../bus/parallel.js';
import type { ParallelBus } from '../bus/spec.js';
import type { Forecast, ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import { a00 } from '../font/charset.js';
import { hex } from '../format.js';
import { type Behaviour, type Decoded, execute, type Instruction } from '../instructions.js';
import { cellsOn, codesIn, drawCells, type GlassSize, SPACE } from '../lcd/cells.js';
import type { Layout, Situation } from '../lcd/screen.js';
import { type Board, ladder, rated, type Supply } from '../lcd/voltages.js';
import { type Register, ramRegister, registerTable } from '../register.js';
import { Busy, HERTZ, LONG, SHORT } from './busy.js';
import { INSTRUCTIONS, type Row } from './instructions.js';
import { cellAt, Memory } from './memory.js';

export const USUAL_GLASS: GlassSize = { columns: 16, lines: 2 };

const BF = 0x80;
const CGRAM_CODES = 0x10;
const CURSOR_ROW = 7;
/** A whole line of DDRAM. */
const FORECAST_WRITES = 40;

/** A frame is 3,200 clocks with one line or two. It only gives `frames` its length, since there are no pins to scan. */
const FRAME: Layout = {
  ...{ lines: 16, minClocks: 200, maxClocks: 200, referenceClocks: 200 },
  ...{ iconLine: false, inversion: 0, com: [], secondIconCom: -1 },
};

const resetModes = (): Record<'DL' | 'F' | 'D' | 'C' | 'B', number> => ({ DL: 1, F: 0, D: 0, C: 0, B: 0 });

export class Hd44780 extends Controller {
  private readonly port = new ParallelPort(this, { pullUps: true, lowNibbleFirst: false, nibblesWaived: false });
  private readonly glass = this.options.glass ?? USUAL_GLASS;
  private readonly font = this.options.rom?.rows ?? a00.font();
  private readonly busy = new Busy(this.options, (rule, message, cause) => this.warn(rule, message, cause));
  private memory = new Memory();
  private modes = resetModes();
  /** The lines that the host last asked for, even in a Function Set that was lost. */
  private askedLines = 1;
  /** AC before the last data transfer. */
  private earlierAddress = 0;
  /** When the first strobe of the present transfer ended. */
  private began = 0;

  private readonly instructions: Behaviour<Row> = {
    'Clear Display': () => this.memory.clearDisplay(),
    'Return Home': () => this.memory.returnHome(),
    'Entry Mode Set': ({ 'I/D': increment, S }) => Object.assign(this.memory, { increment, shiftsOnWrite: S }),
    'Display Control': (fields) => {
      Object.assign(this.modes, fields);
      this.rescan(false);
    },
    'Cursor or Display Shift': ({ 'S/C': display, 'R/L': right }) => {
      if (display) this.memory.shiftDisplay(right === 0);
      else this.memory.shiftCursor(right === 1);
    },
    'Function Set': ({ N, F }) => {
      this.memory.lines = N ? 2 : 1;
      this.modes.F = F;
    },
    'Set CGRAM Address': ({ AC }) => this.memory.setAddress('CGRAM', AC),
    'Set DDRAM Address': ({ AC }) => this.memory.setAddress('DDRAM', AC),
    'No Operation': () => undefined,
  };

  /** `buses` is in the order 6800-8, 6800-4. */
  constructor(
    private readonly buses: readonly ParallelBus[],
    options: ModelOptions,
  ) {
    super({ ...options, startReset: true, powerOn: false }, FRAME);
    if (options.powerOn) this.busy.powerOn(0);
  }

  paint(): void {
    // There are no SEG pins to draw for. `dots` gives the picture.
  }

  origin(): Origin {
    throw new Error('the HD44780 has no pins whose dots could differ');
  }

  codes(): number[][] {
    return codesIn(this.cells(), this.memory.ddram.bytes);
  }

  dots(): string[] {
    const { memory, modes, font } = this;
    const cursor = modes.C && memory.space === 'DDRAM' ? memory.index : -1;
    return drawCells(this.cells(), (cell, row) => {
      const code = memory.ddram.bytes[cell];
      if (!modes.D) return 0;
      if (cell === cursor && row === CURSOR_ROW) return 0xff;
      return code < CGRAM_CODES ? memory.cgram.bytes[(code % 8) * 8 + row] : font[code * 8 + row];
    });
  }

  advice(): string[] {
    const { memory, options } = this;
    const shown = new Set(this.cells().flat());
    const hidden = memory.ddram.bytes.some((code, cell) => code !== SPACE && !shown.has(cell));
    if (!hidden || memory.shift !== 0) return [];
    if (memory.lines === 1 && this.askedLines === 1 && memory.ddram.bytes.subarray(0x40).some((code) => code !== SPACE))
      return ['The host writes from 40h on, but leaves the chip in its 1-line mode. Function Set needs N = 1.'];
    if (options.glass) return [];
    return ['Some text is beyond the 16x2 glass. If the module is larger, give its size, as in --glass 20x4.'];
  }

  forecast(): Forecast {
    return { ...this.busy.dataTimes, addresses: this.memory.addressesAhead(FORECAST_WRITES) };
  }

  registers(): Register[] {
    const { space, ac, increment, shiftsOnWrite, lines, shift } = this.memory;
    const { D, C, B, DL, F } = this.modes;
    const bits = Object.entries({ D, C, B, 'I/D': increment, S: shiftsOnWrite, DL, N: lines - 1, F });
    return [
      ramRegister(['DDRAM', 'CGRAM'], space),
      ...registerTable([['AC', 7, ac], ...bits.map(([name, bit]) => [name, 1, bit] as const), ['shift', 7, shift]]),
    ];
  }

  supply({ vdd = 5, vlcd }: Board): Supply {
    const [bias, duty] = this.memory.lines === 2 ? [5, 16] : [4, this.modes.F ? 11 : 8];
    const source = 'HD44780U datasheet, Features';
    const problems = [...rated('VCC', vdd, 2.7, 5.5, source), ...rated('VCC - V5', vlcd, 3, 11, source)];
    return { ...ladder(vdd, vlcd, bias, duty), problems };
  }

  override notBusy(): void {
    super.notBusy();
    this.busy.ready();
  }

  /** There is no device whose state could be lost, and initialising by instruction recovers from any fault. */
  override hostError(rule: string, message: string): void {
    this.warn(rule, message);
  }

  protected bus(): ParallelBus {
    return this.buses[1 - this.modes.DL];
  }

  protected situation(): Situation {
    return { layout: FRAME, on: this.modes.D === 1, clocked: true, asleep: false, outputsUnknown: false };
  }

  protected pinsChanged(before: number, seen: number): void {
    if (!this.port.midByte) this.began = this.time;
    this.port.update(this.bus(), before, this.pins, seen);
  }

  protected enterReset(): void {
    this.memory = new Memory();
    this.modes = resetModes();
    this.askedLines = 1;
    this.port.reset();
  }

  protected leaveReset(): void {
    this.port.reset();
    this.busy.powerOn(this.time);
    this.readyTime = this.busy.until;
    this.readyEdge = this.edgeAfter(this.busy.until - this.time);
  }

  protected command(byte: number): Instruction | undefined {
    const instruction = INSTRUCTIONS.decode(byte);
    if (!instruction || instruction.name === 'No Operation') return instruction?.row;
    const slow = instruction.name === 'Clear Display' || instruction.name === 'Return Home';
    if (this.admit(instruction.name, slow ? LONG : SHORT)) execute(this.instructions, instruction);
    this.followHost(instruction);
    return instruction.row;
  }

  protected store(byte: number): void {
    if (this.admitData('Write Data')) this.memory.store(byte);
  }

  protected prepareRead(data: boolean): void {
    const { answer, busy, memory, time } = this;
    if (data) {
      const { value, known, space, address } = memory.output;
      const required = known && time >= busy.until ? 0xff : 0;
      answer.set(value, required, 'read-pipeline', `the byte at ${space} ${hex(address)}h`);
      return;
    }
    const address = time < busy.addressMovesAt ? this.earlierAddress : memory.ac;
    const addressBits = memory.space === 'CGRAM' ? 0x3f : 0x7f;
    const settled = BF | (memory.index < 0 ? 0 : addressBits);
    const what = `BF and the address counter (${memory.space} ${hex(address)}h)`;
    answer.set((time < busy.until ? BF : 0) | address, time < busy.certainAt ? 0 : settled, 'status', what);
    answer.busyUntil = busy.until;
    answer.steadyUntil = time < busy.addressMovesAt ? busy.addressMovesAt : Infinity;
  }

  protected completeRead(data: boolean, seen: number): void {
    if (data && this.admitData('Read Data')) this.memory.advance();
    if (!data && (seen & BF) === 0) this.notBusy();
  }

  protected shownPoints(): string[] {
    return [];
  }

  protected shownCells(): number[] {
    return [];
  }

  private cells(): number[][] {
    return cellsOn(this.glass, this.memory.lines, (line, position) => this.memory.shownCell(line, position));
  }

  private admit(name: string, printed: number): boolean {
    const admitted = this.busy.admit(name, printed, this.began, this.time);
    if (admitted) this.readyEdge = this.edgeAfter(this.busy.certainAt - this.time);
    return admitted;
  }

  private admitData(name: string): boolean {
    if (!this.admit(name, SHORT)) return false;
    this.earlierAddress = this.memory.ac;
    this.busy.delayAddress();
    return true;
  }

  private edgeAfter(picoseconds: number): number {
    return this.edge + Math.ceil((2 * picoseconds * HERTZ) / 1e12) + 1;
  }

  /**
   * Strobes are paired, and addresses judged, as the host means them even after a lost Function Set. Otherwise the one
   * fault would show again as slipped nibbles or a bad address in all that follows.
   */
  private followHost(instruction: Decoded<Row>): void {
    if (instruction.name === 'Function Set') {
      this.modes.DL = instruction.values.DL;
      this.askedLines = instruction.values.N + 1;
    } else if (instruction.name === 'Set DDRAM Address' && cellAt(instruction.values.AC, this.askedLines) < 0) {
      const address = `${hex(instruction.values.AC)}h`;
      this.warn('ac-wrap', `DDRAM address ${address} is outside every line of the ${this.askedLines}-line display`);
    }
  }
}
