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
import { hex, range } from '../format.js';
import type { Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Layout, Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { strap } from '../pins.js';
import { INSTRUCTIONS, SECOND_BYTES, type TwoByte } from './instructions.js';
import { Memory } from './memory.js';
import { origin, paint } from './picture.js';
import { shownPoints } from './points.js';
import { COLUMNS, Registers, ROWS } from './registers.js';
import { supply } from './supply.js';

export const PS = strap(0);
export const C68 = strap(1);

/** Table 30: the reset pulse, and the time that either kind of reset takes. */
const RESET_TIME = 1000 * NS;
/** BUSY and RES in the status byte. */
const RESET_FLAGS = 0x90;

/** Table 26: a line is two clocks. */
function layoutOf({ duty, initialCom, shl, nLine }: Registers): Layout {
  const pins = range(duty).map((row) => (initialCom + row) % ROWS);
  return {
    lines: duty,
    minClocks: 2,
    maxClocks: 2,
    referenceClocks: 2,
    iconLine: false,
    inversion: nLine ? nLine + 1 : 0,
    com: shl ? pins.map((pin) => ROWS - 1 - pin) : pins,
    secondIconCom: -1,
  };
}

export class S6b0728 extends Controller {
  private r = new Registers();
  private readonly memory = new Memory(this.coverage, this.exact);
  private readonly parallel = new ParallelPort(this, { pullUps: false, lowNibbleFirst: false, nibblesWaived: false });
  private readonly spi = new SpiPort(this);
  private layout = layoutOf(this.r);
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
    const { r } = this;
    paint(r, this.memory.ram, line, r.initialLine > 0 && this.waived('com-order'), canvas);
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
    const { r } = this;
    const orderOpen = r.shlLost || ((r.shl === 1 || r.initialCom > 0) && this.waived('com-order'));
    const vague = !r.powerSave && (r.oscillatorLost || r.displayLost || (orderOpen && r.d === 1));
    return { layout: this.layout, on: r.d === 1, clocked: r.oscillator, asleep: r.powerSave, vague };
  }

  protected pinsChanged(before: number, seen: number): void {
    const { pins } = this;
    const bus = this.bus();
    if ((this.pending || this.dataLeft > 0) && (pins & bus.selectMask) !== bus.selectValue) this.deselect();
    if (isParallel(bus)) this.parallel.update(bus, before, pins, seen);
    else this.spi.update(bus, before, pins);
  }

  protected enterReset(): void {
    this.r = new Registers();
    this.layout = layoutOf(this.r);
    this.screen.mirrored = this.dataLeft = 0;
    this.pending = undefined;
    this.memory.holder.known = false;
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
        r.resistor = byte & 7;
        break;
      case 'Power Control':
        r.power = byte & 7;
        break;
      case 'LCD Bias':
        r.bias = byte & 7;
        break;
      case 'DC-DC Step-up':
      case 'DC-DC Step-up x7':
        r.stepUp = byte & 7;
        break;
      case 'ADC Select':
        // The other reading of ADC mirrors bytes as they are written, so what is in the RAM could show either way.
        if (this.setPicture('adc', byte & 1) && this.waived('adc')) memory.ram.forget();
        this.screen.mirrored = r.adc * COLUMNS;
        break;
      case 'Entire Display':
        this.setPicture('eon', byte & 1);
        break;
      case 'Reverse Display':
        this.setPicture('rev', byte & 1);
        break;
      case 'Display Control':
        if (byte & r.d) this.happened('Display Control while on keeps the scan');
        r.displayLost = false;
        this.rescan(this.setPicture('d', byte & 1) && r.d === 1);
        break;
      case 'SHL Select':
        r.shlLost = false;
        this.setScan('shl', (byte >> 3) & 1);
        break;
      case 'Release N-line':
        if (r.nLine) this.happened(instruction.name);
        this.setScan('nLine', 0);
        break;
      case 'Oscillator On': {
        const started = !r.oscillator;
        r.oscillator = true;
        r.oscillatorLost = false;
        this.rescan(started);
        break;
      }
      case 'Set Power Save':
      case 'Release Power Save':
        this.setPowerSave(instruction.name === 'Set Power Save');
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
    if (r.powerSave) this.coverage.addressed('write in power save');
    this.memory.store(r, byte, screen.deadline(this.edge, 0), this.time);
    screen.version++;
  }

  protected prepareRead(data: boolean): void {
    const { r, answer } = this;
    if (data) {
      const { value, known, page, column } = this.memory.holder;
      answer.set(value, known ? 0xff : 0, 'read-pipeline', `the byte at page ${page}, column ${hex(column)}h`);
      return;
    }
    const { inReset } = this.screen;
    let required = this.time < this.readyTime ? 0xff & ~RESET_FLAGS : 0xff;
    if (inReset) required = this.resetFor(RESET_TIME) ? 0x7f : 0;
    if (r.displayLost) required &= ~0x20;
    answer.set(
      (inReset ? RESET_FLAGS : 0) | (r.adc ? 0 : 0x40) | (r.d ? 0 : 0x20),
      required,
      'status',
      'the status byte',
    );
    this.coverage.answeredStatus([inReset ? 'status in reset' : point('status', { ADC: r.adc, D: r.d })], false);
  }

  protected completeRead(data: boolean): void {
    if (data) {
      this.checkNoPending();
      this.memory.fetch(this.r);
    } else if (this.pending) this.happened('second-byte after a status read');
  }

  protected shownPoints(evidence: Evidence): string[] {
    return shownPoints(evidence, this.r, this.screen.inReset);
  }

  protected shownCells(): number[] {
    const { r } = this;
    const pages = new Set(range(r.eon ? 0 : r.duty).map((row) => ((r.initialLine + row) % ROWS) >> 3));
    return [...pages].flatMap((page) => range(COLUMNS).map((column) => page * COLUMNS + column));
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
        this.setPicture('initialLine', byte & 0x7f);
        break;
      case 'Set Initial COM0':
        this.setScan('initialCom', byte & 0x7f);
        break;
      case 'Set Duty':
        if (byte >= 16 && byte <= ROWS) this.setScan('duty', byte);
        else this.happened('invalid duty ignored');
        break;
      case 'Set N-line Inversion':
        this.setScan('nLine', byte & 0x1f);
        break;
      case 'Set Electronic Volume':
        this.r.ev = byte & 0x3f;
        break;
      case 'Set Data Length':
        this.happened(this.threePin ? `data-length of ${byte + 1}` : 'data-length outside 3-pin mode');
        if (this.threePin) this.dataLeft = byte + 1;
        if (this.threePin && this.waived('data-length')) this.screen.lose();
    }
  }

  /** Returns whether the register changed. */
  private setPicture(
    name: 'adc' | 'eon' | 'rev' | 'd' | 'initialLine' | 'initialCom' | 'duty' | 'nLine' | 'shl',
    value: number,
  ): boolean {
    if (this.r[name] === value) return false;
    this.r[name] = value;
    this.screen.freeAll(this.edge, this.time, 0);
    return true;
  }

  private setScan(name: 'initialCom' | 'duty' | 'nLine' | 'shl', value: number): void {
    const changed = this.setPicture(name, value);
    if (changed) this.layout = layoutOf(this.r);
    this.rescan(changed);
  }

  private rescan(event: boolean): void {
    this.screen.update(this.situation(), this.edge, 0, event ? 'restart' : undefined);
  }

  private setPowerSave(on: boolean): void {
    const { r } = this;
    const woke = r.powerSave && !on;
    r.powerSave = on;
    if (woke) {
      this.happened('wake');
      r.oscillatorLost = r.displayLost = this.waived('wake');
    }
    this.rescan(woke);
  }

  /** Reset Circuit lists what the instruction resets. Its own description adds SHL, which is therefore open. */
  private softReset(): void {
    const { r, coverage } = this;
    const { page, column, modifyRead, resistor, ev, columnKnown } = new Registers();
    if (r.page && r.column) coverage.readdressed('Reset clears the address');
    if (r.modifyRead) coverage.addressed('Reset ends modify-read');
    Object.assign(r, { page, column, modifyRead, resistor, ev, columnKnown });
    if (this.setPicture('initialLine', 0)) this.happened('Reset clears the initial line');
    r.shlLost ||= r.shl === 1 && !this.exact;
    this.memory.holder.known = false;
    this.readyTime = this.time + RESET_TIME;
    this.rescan(false);
  }
}
