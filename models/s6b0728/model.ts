/**
 * The Samsung S6B0728: 128 by 132 dots, one RAM bit each.
 * Not modelled: the CL and M pins, the regulator's temperature coefficient, and the oscillator's tolerance.
 */
import { ParallelPort } from '../bus/parallel.js';
import { type Bus, isParallel, NS } from '../bus/spec.js';
import { SpiPort } from '../bus/spi.js';
import type { ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import type { Evidence } from '../coverage.js';
import { formatTime, hex } from '../format.js';
import { type Behaviour, execute, type Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { strap } from '../pins.js';
import type { Register } from '../register.js';
import { cameEarly } from '../wait.js';
import { Display, layoutOf } from './display.js';
import { INSTRUCTIONS, type Row, SECOND_BYTES, type TwoByte } from './instructions.js';
import { Memory } from './memory.js';
import { Observer } from './observer.js';
import { origin } from './origin.js';
import { knownCells, paint } from './picture.js';
import { shownPoints } from './points.js';
import { COLUMNS, DEFAULTS, listRegisters, Registers, State, statusByte } from './registers.js';
import { supply } from './supply.js';
import { Unknowns } from './unknowns.js';

export const PS = strap(0);
export const C68 = strap(1);

/** Table 30: the reset pulse, and the time that either kind of reset takes. */
const RESET_TIME = 1000 * NS;

export class S6b0728 extends Controller {
  private readonly state = new State();
  private readonly unknown = new Unknowns(this.state, this.surroundings);
  private readonly observer = new Observer(this.state, this.coverage, this.exact, () => this.threePin);
  private readonly memory = new Memory(this.state, this.exact);
  private readonly display: Display = new Display(this.state, this.unknown, this.surroundings, () =>
    this.screen.update(this.situation(), this.edge, 0, 'may-restart'),
  );
  private readonly parallel = new ParallelPort(this, {
    pullUps: false,
    lowNibbleFirst: false,
    nibblesWaived: false,
    delay: this.waived('read-delay') ? 'waived' : 'ruled',
  });
  private readonly spi = new SpiPort(this);
  private pending: TwoByte | undefined;
  /** In 3-pin mode, the data bytes still to come. */
  private dataLeft = 0;

  /** Table 17. The second byte of a two-byte instruction follows its first. */
  private readonly instructions: Behaviour<Row> = {
    'Set Column LSB': ({ Y }) => this.memory.setColumnNibble('LSB', Y),
    'Set Column MSB': ({ Y }) => this.memory.setColumnNibble('MSB', Y),
    'Regulator Resistor': ({ R }) => this.set('resistor', R),
    'Power Control': ({ VC, VR, VF }) => this.set('power', { VC, VR, VF }),
    'Set Initial Line': () => this.expect('Set Initial Line'),
    'Initial Line': ({ S }) => this.display.setPicture('initialLine', S),
    'Set Initial COM0': () => this.expect('Set Initial COM0'),
    'Initial COM0': ({ C }) => this.display.setScan('initialCom', C),
    'Set Duty': () => this.expect('Set Duty'),
    Duty: ({ D }) => this.display.setDuty(D),
    'Set N-line Inversion': () => this.expect('Set N-line Inversion'),
    'N-line Inversion': ({ N }) => this.display.setScan('nLine', N),
    'LCD Bias': ({ B }) => this.set('bias', B),
    'DC-DC Step-up': ({ DC }) => this.set('stepUp', DC),
    'DC-DC Step-up x7': () => this.set('stepUp', 0b100),
    'Set Electronic Volume': () => this.expect('Set Electronic Volume'),
    'Electronic Volume': ({ EV }) => this.set('ev', EV),
    'ADC Select': ({ ADC }) => this.display.setPicture('adc', ADC),
    'Entire Display': ({ EON }) => this.display.setPicture('eon', EON),
    'Reverse Display': ({ REV }) => this.display.setPicture('rev', REV),
    'Set Power Save': () => this.display.setPowerSave(true),
    'Oscillator On': () => this.display.startOscillator(),
    'Display Control': ({ D }) => this.display.setOn(D),
    'Set Page': ({ P }) => this.memory.setPage(P),
    'SHL Select': ({ SHL }) => this.display.setScan('shl', SHL),
    'Set Modify-read': () => this.memory.setModifyRead(),
    'Release Power Save': () => this.display.setPowerSave(false),
    Reset: () => this.softReset(),
    NOP: () => {},
    'Release N-line': () => this.display.setScan('nLine', 0),
    'Set Data Length': () => this.expect('Set Data Length'),
    'Data Length': ({ DDL }) => {
      if (this.threePin) this.dataLeft = DDL + 1;
    },
    'Reset Modify-read': () => this.memory.resetModifyRead(),
  };

  /** `buses` is in the order 6800-8, 8080-8, spi4, spi3. */
  constructor(
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(DEFAULTS));
  }

  paint(line: number, canvas: Canvas): void {
    paint(this.r, this.state.ram, line, this.unknown.lines, canvas);
  }

  origin(line: number, dot: number): Origin {
    return origin(this.r, this.state.ram, line, dot);
  }

  codes(): undefined {
    return undefined;
  }

  registers(): Register[] {
    return listRegisters(this.r);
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
    this.observer.resetPin();
    this.unknown.resetPin();
    this.state.registers = new Registers();
    this.display.reset();
    this.spi.reset(this.dataLeft > 0);
    this.dataLeft = 0;
    this.pending = undefined;
    this.memory.reset();
  }

  protected leaveReset(picoseconds: number): void {
    if (picoseconds < RESET_TIME)
      this.resetTooShort(`RESETB was low for ${formatTime(picoseconds)}, and needs ${formatTime(RESET_TIME)}`);
    this.spi.reset();
    this.readyTime = this.time + RESET_TIME;
  }

  protected command(byte: number): Instruction | undefined {
    const { pending } = this;
    this.checkReady(INSTRUCTIONS.decode(byte)?.name ?? 'an undefined code');
    this.unknown.instructionByte(byte);
    this.expect(undefined);
    const instruction = (pending ? SECOND_BYTES[pending] : INSTRUCTIONS).decode(byte);
    if (!instruction) {
      this.undefinedCode(byte);
      return undefined;
    }
    execute(this.observer.instructions, instruction);
    execute(this.unknown.instructions, instruction);
    execute(this.instructions, instruction);
    return instruction.row;
  }

  protected store(byte: number): void {
    this.checkReady('Write Data');
    this.checkNoPending();
    this.unknown.transfer();
    this.observer.writeData();
    this.memory.store(byte, this.screen.deadline(this.edge, 0), this.time);
    this.screen.version++;
  }

  protected prepareRead(data: boolean): void {
    if (data) this.answerData();
    else this.answerStatus();
    if (this.unknown.bus) this.answer.required = 0;
  }

  protected completeRead(data: boolean): void {
    if (!data) {
      this.observer.finishStatusRead(this.midInstruction);
      return;
    }
    this.checkNoPending();
    this.unknown.transfer();
    this.observer.readData();
    this.memory.fetch();
  }

  protected shownPoints(evidence: Evidence): string[] {
    const whole = evidence === 'frame' && this.shownCells().length >= (this.r.duty * COLUMNS) / 8;
    return shownPoints(evidence, this.r, this.observer.causes, this.screen.inReset, whole);
  }

  protected shownCells(): number[] {
    return this.r.eon || this.unknown.lines ? [] : knownCells(this.r, this.state.ram);
  }

  private get r(): Registers {
    return this.state.registers;
  }

  private get threePin(): boolean {
    return (this.pins & (PS | C68)) === 0;
  }

  private answerData(): void {
    const { value, known, page, column } = this.memory.holder;
    this.answer.set(value, known ? 0xff : 0, 'read-pipeline', `the byte at page ${page}, column ${hex(column)}h`);
  }

  private answerStatus(): void {
    const { inReset } = this.screen;
    const settling = inReset ? !this.resetFor(RESET_TIME) : this.time < this.readyTime;
    const { value, required } = statusByte(this.r, inReset, settling);
    this.answer.set(value, required, 'status', 'the status byte');
    this.observer.startStatusRead(inReset);
  }

  /** Sets a register of the power supply, which does not show at the pins. */
  private set<Name extends 'resistor' | 'power' | 'bias' | 'stepUp' | 'ev'>(name: Name, value: Registers[Name]): void {
    this.r[name] = value;
  }

  private expect(pending: TwoByte | undefined): void {
    this.pending = pending;
    this.midInstruction = pending !== undefined;
  }

  private checkReady(name: string): void {
    if (this.time >= this.readyTime) return;
    const given = this.time - (this.readyTime - RESET_TIME);
    this.warn('busy', `${cameEarly(name, given, 'reset', RESET_TIME)}, so it may be lost`, 'reset');
  }

  private checkNoPending(): void {
    if (this.pending) this.hostError('second-byte', `a data transfer came between the two bytes of ${this.pending}`);
  }

  private deselect(): void {
    this.observer.deselect(this.dataLeft);
    if (this.threePin && this.dataLeft === 0 && !this.screen.lost) {
      this.hostError('second-byte', `3-pin SPI was deselected in the middle of ${this.pending}`);
    }
    this.dataLeft = 0;
  }

  /** Reset Circuit lists what the instruction resets. Its own description adds SHL, which is therefore open. */
  private softReset(): void {
    const { r } = this;
    this.memory.reset();
    this.display.setPicture('initialLine', 0);
    r.resistor = DEFAULTS.resistor;
    r.ev = DEFAULTS.ev;
    if (r.shl === 1 && !this.exact) this.display.setShlUnknown(true);
    this.readyTime = this.time + RESET_TIME;
  }
}
