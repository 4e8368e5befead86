/**
 * The Samsung S6B0728: 128 by 132 dots, one RAM bit each.
 * Not modelled: the CL and M pins, the regulator's temperature coefficient, and the oscillator's tolerance.
 */
import { ParallelPort } from '../bus/parallel.js';
import { type Bus, isParallel, NS } from '../bus/spec.js';
import { SpiPort } from '../bus/spi.js';
import type { ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import { type Evidence, point } from '../coverage.js';
import { hex } from '../format.js';
import type { Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { strap } from '../pins.js';
import { Display, layoutOf } from './display.js';
import { INSTRUCTIONS, SECOND_BYTES, type TwoByte } from './instructions.js';
import { Memory } from './memory.js';
import { knownCells, origin, paint } from './picture.js';
import { dataLengthPoint, shownPoints } from './points.js';
import { COLUMNS, Registers, ROWS } from './registers.js';
import { statusByte } from './status.js';
import { setSupply, supply } from './supply.js';

export const PS = strap(0);
export const C68 = strap(1);

/** Table 30: the reset pulse, and the time that either kind of reset takes. */
const RESET_TIME = 1000 * NS;
/** With `wake` waived, only these are sure to work in power save: Set and Release Power Save. */
const SURE_IN_POWER_SAVE = [0xa9, 0xe1];

export class S6b0728 extends Controller {
  private readonly display = new Display(this, (rule) => this.waived(rule));
  private readonly memory = new Memory(this.coverage, this.exact);
  private readonly parallel = new ParallelPort(this, { pullUps: false, lowNibbleFirst: false, nibblesWaived: false });
  private readonly spi = new SpiPort(this);
  private pending: TwoByte | undefined;
  /** In 3-pin mode, the data bytes still to come. */
  private dataLeft = 0;

  /** `buses` is in the order 6800-8, 8080-8, spi4, spi3. */
  constructor(
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(new Registers()));
  }

  paint(line: number, canvas: Canvas): void {
    paint(this.r, this.memory.ram, line, this.linesOpen, canvas);
  }

  origin(line: number, dot: number): Origin {
    return origin(this.r, this.memory.ram, line, dot);
  }

  codes(): undefined {
    return undefined;
  }

  supply(board: Board): Supply {
    return supply(this.r, board);
  }

  override write(data: boolean, byte: number): void {
    if (!this.threePin) super.write(data, byte);
    else if (this.dataLeft === 0) super.write(false, byte);
    else {
      this.dataLeft--;
      super.write(true, byte);
    }
  }

  protected bus(): Bus {
    return this.buses[(this.pins & PS ? 0 : 2) + (this.pins & C68 ? 0 : 1)];
  }

  protected situation(): Situation {
    return this.display.situation();
  }

  protected pinsChanged(before: number, seen: number): void {
    const { pins } = this;
    const bus = this.bus();
    if ((this.pending || this.dataLeft > 0) && (pins & bus.selectMask) !== bus.selectValue) this.deselect();
    if (isParallel(bus)) this.parallel.update(bus, before, pins, seen);
    else this.spi.update(bus, before, pins);
  }

  protected enterReset(): void {
    // RESETB keeps the RAM, so it cannot mend what a clone did to it while its state was unknown.
    if (this.screen.lost) this.memory.ram.forget();
    this.checkMirror(0);
    this.display.reset();
    this.dataLeft = 0;
    this.pending = undefined;
    this.memory.reset();
    this.spi.reset();
  }

  protected leaveReset(picoseconds: number): void {
    if (picoseconds < RESET_TIME) this.warn('reset-pulse', 'RESETB was low for less than the 1 us that it needs');
    this.spi.reset();
    this.readyTime = this.time + RESET_TIME;
  }

  protected command(byte: number): Instruction | undefined {
    const { r, memory, pending } = this;
    this.checkReady();
    if (!SURE_IN_POWER_SAVE.includes(byte)) this.checkAwake();
    if (pending) {
      this.expect(undefined);
      this.secondByte(pending, byte);
      return SECOND_BYTES[pending];
    }
    const instruction = INSTRUCTIONS[byte];
    switch (instruction?.name) {
      case undefined:
        this.undefinedCode(byte);
        break;
      case 'Set Column LSB':
        memory.setColumn(r, 0x0f, byte, instruction.name);
        break;
      case 'Set Column MSB':
        memory.setColumn(r, 0xf0, byte << 4, instruction.name);
        break;
      case 'Set Page':
        memory.setPage(r, byte & 0xf);
        break;
      case 'Set Modify-read':
      case 'Reset Modify-read':
        memory.modifyRead(r, instruction.name === 'Set Modify-read');
        break;
      case 'Regulator Resistor':
      case 'Power Control':
      case 'LCD Bias':
      case 'DC-DC Step-up':
      case 'DC-DC Step-up x7':
        setSupply(r, instruction.name, byte);
        break;
      case 'ADC Select':
        this.checkMirror(byte & 1);
        this.display.setPicture('adc', byte & 1);
        break;
      case 'Entire Display':
        this.display.setPicture('eon', byte & 1);
        break;
      case 'Reverse Display':
        this.display.setPicture('rev', byte & 1);
        break;
      case 'Display Control':
        this.display.setOn(byte & 1);
        break;
      case 'SHL Select':
        this.display.setScan('shl', (byte >> 3) & 1);
        break;
      case 'Release N-line':
        if (this.display.setScan('nLine', 0)) r.causes.set('nLine', instruction.name);
        break;
      case 'Oscillator On':
        this.display.startOscillator();
        break;
      case 'Set Power Save':
      case 'Release Power Save':
        this.display.setPowerSave(instruction.name === 'Set Power Save');
        break;
      case 'Reset':
        this.softReset();
        break;
      case 'NOP':
        this.happened('NOP');
        break;
      default:
        this.expect(instruction?.name);
    }
    return instruction;
  }

  protected store(byte: number): void {
    const { r, screen } = this;
    this.checkReady();
    this.checkNoPending();
    this.checkAwake();
    this.memory.store(r, byte, screen.deadline(this.edge, 0), this.time);
    screen.version++;
  }

  protected prepareRead(data: boolean): void {
    const { r, answer } = this;
    if (data) {
      const { value, known, page, column } = this.memory.holder;
      answer.set(value, known ? 0xff : 0, 'read-pipeline', `the byte at page ${page}, column ${hex(column)}h`);
    } else {
      const { inReset } = this.screen;
      const { value, required } = statusByte(
        r,
        inReset,
        inReset ? !this.resetFor(RESET_TIME) : this.time < this.readyTime,
      );
      answer.set(value, required, 'status', 'the status byte');
      this.coverage.answeredStatus([inReset ? 'status in reset' : point('status', { ADC: r.adc, D: r.d })], false);
    }
    if (r.powerSave && this.waived('wake')) answer.required = 0;
  }

  protected completeRead(data: boolean): void {
    if (data) {
      this.checkNoPending();
      this.checkAwake();
      this.memory.fetch(this.r);
    } else if (this.pending) this.happened('second-byte after a status read');
  }

  protected shownPoints(evidence: Evidence): string[] {
    const whole = evidence === 'frame' && this.shownCells().length >= (this.r.duty * COLUMNS) / 8;
    return shownPoints(evidence, this.r, this.screen.inReset, whole);
  }

  protected shownCells(): number[] {
    return this.r.eon || this.linesOpen ? [] : knownCells(this.r, this.memory.ram);
  }

  private get r(): Registers {
    return this.display.r;
  }

  private get linesOpen(): boolean {
    return this.r.initialLine > 0 && this.waived('com-order');
  }

  private get threePin(): boolean {
    return (this.pins & (PS | C68)) === 0;
  }

  private expect(pending: TwoByte | undefined): void {
    this.pending = pending;
    this.midInstruction = pending !== undefined;
  }

  private checkReady(): void {
    if (this.time < this.readyTime) this.warn('busy', 'a transfer came within 1 us of a reset');
  }

  private checkAwake(): void {
    if (this.r.powerSave && this.waived('wake')) this.screen.lose();
  }

  private checkNoPending(): void {
    if (this.pending) this.hostError('second-byte', `a data transfer came between the two bytes of ${this.pending}`);
  }

  private deselect(): void {
    if (!this.threePin) this.happened('second-byte after a deselect');
    else if (this.dataLeft > 0) this.happened('data-length ended by deselect');
    else if (!this.screen.lost)
      this.hostError('second-byte', `3-pin SPI was deselected in the middle of ${this.pending}`);
    this.dataLeft = 0;
  }

  private secondByte(first: TwoByte, byte: number): void {
    switch (first) {
      case 'Set Initial Line':
        this.display.setPicture('initialLine', byte & 0x7f);
        break;
      case 'Set Initial COM0':
        this.display.setScan('initialCom', byte & 0x7f);
        break;
      case 'Set Duty':
        if (byte >= 16 && byte <= ROWS) this.display.setScan('duty', byte);
        else this.r.causes.set('duty', 'invalid duty ignored');
        break;
      case 'Set N-line Inversion':
        this.display.setScan('nLine', byte & 0x1f);
        break;
      case 'Set Electronic Volume':
        this.r.ev = byte & 0x3f;
        break;
      case 'Set Data Length':
        if (this.threePin) this.dataLeft = byte + 1;
        this.happened(dataLengthPoint(this.dataLeft));
        // A clone that follows Figure 4 takes E8h as undefined, on any bus.
        if (this.waived('data-length')) this.screen.lose();
    }
  }

  /** The other reading of ADC mirrors bytes as they are written, so after a change the RAM could show either way. */
  private checkMirror(adc: number): void {
    if (adc !== this.r.adc && this.waived('adc')) this.memory.ram.forget();
  }

  /** Reset Circuit lists what the instruction resets. Its own description adds SHL, which is therefore open. */
  private softReset(): void {
    const { r } = this;
    this.memory.softReset(r);
    const scrolled = this.display.setPicture('initialLine', 0);
    r.resetInstruction(scrolled);
    if (r.shl === 1 && !this.exact) this.display.setShlLost(true);
    this.readyTime = this.time + RESET_TIME;
  }
}
