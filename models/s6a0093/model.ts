/**
 * The Samsung S6A0093 (KS0093) and the Sitronix ST7093: 16 characters by 2 or 3 lines, and 80 icons.
 * Not modelled: the test register, the settling of the supplies, and the oscillator's tolerance.
 */
import { ParallelPort } from '../bus/parallel.js';
import { type Bus, isParallel, NS } from '../bus/spec.js';
import { SpiPort } from '../bus/spi.js';
import type { ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import type { Evidence } from '../coverage.js';
import { latin } from '../font/charset.js';
import { Rom } from '../font/rom.js';
import { formatTime, hex } from '../format.js';
import { type Behaviour, execute, type Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import { cropCodes } from '../lcd/cells.js';
import type { Layout, Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { EXTERNAL_CLOCK, strap } from '../pins.js';
import type { Register } from '../register.js';
import { atClock, cameEarly, US } from '../wait.js';
import { INSTRUCTIONS, type Row } from './instructions.js';
import { CELLS, layoutOf, lineAddresses } from './layout.js';
import { Memory } from './memory.js';
import { addressRule, origin } from './origin.js';
import { Picture } from './picture.js';
import { Observer } from './points.js';
import { ICONS, listRegisters, Registers, type Restorable, ramName, State } from './state.js';
import { supply } from './supply.js';
import { Unknowns } from './unknowns.js';
import type { Variant } from './variants.js';

export const PS = strap(0);
export const MI = strap(1);
export const IF = strap(2);
export const DIRS = strap(3);

/** KS0093, Figure 17 and Initializing by Instruction: the reset pulse, and the wait after it. */
const RESET_TIME = 10_000 * NS;
/** What each transfer takes on the ST7093. */
const EXECUTION_TIME = 80 * US;

export class S6a0093 extends Controller {
  private readonly state = new State();
  private readonly unknown: Unknowns;
  private readonly observer: Observer;
  private readonly picture: Picture;
  private readonly memory: Memory;
  private readonly parallel: ParallelPort;
  private readonly spi = new SpiPort(this, () => this.unknown.restsOn('serial-deselect'));
  private layout: Layout;
  /** The edges at which the last transfer, and the last data write, have run their time. */
  private doneEdge = 0;
  private storedEdge = 0;
  /** The transfer that is being carried out. */
  private last = { name: '', time: 0 };

  /** Table 10. */
  private readonly instructions: Behaviour<Row> = {
    NOP: () => this.unknown.restsOn('nop'),
    'Return Home': () => this.memory.returnHome(),
    'Double Height': ({ DH }) => this.set('dh', DH),
    'Power Save': ({ OS, PS }) => this.powerSave(OS, PS),
    'Function Set': ({ N, S, CG }) => this.functionSet(N, S, CG),
    'Line Shift': ({ LS }) => this.set('ls', LS),
    'Bias Control': ({ BS }) => this.biasControl(BS),
    'Power Control': ({ VC, VR, VF }) => {
      this.state.registers.power = { VC, VR, VF };
    },
    'Display Control': ({ C, B, D }) => this.displayControl(C, B, D),
    'ICONRAM Address Set': ({ IA }) => this.memory.setAddress(ICONS + IA),
    'DD/CGRAM Address Set': ({ AC }) => this.memory.setAddress(AC),
  };

  /** `buses` is in the order 6800-8, 6800-4, 8080-8, 8080-4, serial. */
  constructor(
    private readonly variant: Variant,
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(variant, 0, 0));
    this.layout = this.screen.state.layout;
    const rom = options.rom ?? new Rom(latin.font());
    this.executionClocks = variant.executionClocks;
    this.unknown = new Unknowns(this.state, variant, this.surroundings);
    this.observer = new Observer(this.state, variant, this.unknown, this.coverage, this.screen);
    this.picture = new Picture(this.state, rom, variant, this.unknown);
    this.memory = new Memory(this.state, variant, this.unknown, this.surroundings);
    const { lowNibbleFirst, followsSister } = variant;
    const delay = this.waived('read-delay') ? 'waived' : 'ruled';
    this.parallel = new ParallelPort(this, {
      pullUps: false,
      lowNibbleFirst,
      nibblesWaived: this.waived('nibble-order'),
      delay: followsSister ? undefined : delay,
      lowPinsFloat: !followsSister,
    });
  }

  get selectsExternalClock(): boolean {
    return this.state.registers.os === 0;
  }

  paint(line: number, canvas: Canvas): void {
    this.picture.paint(line, canvas);
  }

  origin(line: number, dot: number): Origin {
    return origin(this.state, this.variant, line, dot);
  }

  codes(): number[][] {
    const { registers, ddram } = this.state;
    const lines = lineAddresses(registers).map((start) => [...ddram.bytes.subarray(start, start + CELLS)]);
    return cropCodes(lines, this.options.glass);
  }

  registers(): Register[] {
    return listRegisters(this.state.registers, (name) => this.unknown.register(name));
  }

  supply(board: Board): Supply {
    const { registers } = this.state;
    const stalled = registers.d === 1 && this.screen.mode === 'held';
    return supply(this.variant, registers, board, stalled);
  }

  protected bus(): Bus {
    const { pins } = this;
    if (!(pins & PS)) return this.buses[4];
    return this.buses[(pins & MI ? 0 : 2) + (pins & IF ? 0 : 1)];
  }

  protected situation(): Situation {
    const { d, os, ps } = this.state.registers;
    const clocked = this.options.singleClock || os === 1 || (this.pins & EXTERNAL_CLOCK) !== 0;
    return {
      layout: this.layout,
      on: d === 1,
      clocked,
      asleep: ps === 1,
      darkAsleep: this.waived('sleep'),
      outputsUnknown: this.unknown.outputs,
    };
  }

  protected pinsChanged(before: number, seen: number): void {
    const { pins, screen } = this;
    const mirrored = pins & DIRS ? 80 : 0;
    if (mirrored !== screen.mirrored) {
      screen.mirrored = mirrored;
      this.freePicture();
    }
    if ((before ^ pins) & EXTERNAL_CLOCK) this.externalClockChanged();
    const bus = this.bus();
    if (isParallel(bus)) this.parallel.update(bus, before, pins, seen);
    else this.spi.update(bus, before, pins);
    this.allowPullUps(isParallel(bus) ? 0 : this.variant.serialPullUps);
  }

  protected enterReset(): void {
    this.observer.reset(this.parallel.midByte);
    const old = this.state.registers;
    const fresh = new Registers();
    this.unknown.noteRestored(fresh);
    this.state.registers = fresh;
    this.unknown.twoClocks = false;
    this.memory.reset(old, this.edge < this.storedEdge);
    this.screen.quarterBiasUntil = this.unknown.register('bs') ? Infinity : 0;
    this.layout = layoutOf(this.variant, 0, 0);
    this.secondRate = false;
    this.doneEdge = this.storedEdge = 0;
    this.parallel.reset();
    this.spi.reset();
  }

  protected leaveReset(picoseconds: number): void {
    if (picoseconds < RESET_TIME)
      this.resetTooShort(`RESETB was low for ${formatTime(picoseconds)}, and needs ${formatTime(RESET_TIME)}`);
    this.parallel.reset();
    this.spi.reset();
    this.readyTime = this.time + RESET_TIME;
  }

  protected command(byte: number): Instruction | undefined {
    const instruction = INSTRUCTIONS.decode(byte);
    this.occupy(instruction?.name ?? 'an undefined code');
    if (!instruction) {
      this.undefinedCode(byte);
      return undefined;
    }
    execute(this.observer.instructions, instruction);
    execute(this.instructions, instruction);
    return instruction.row;
  }

  protected store(byte: number): void {
    this.occupy('Write Data');
    this.storedEdge = this.doneEdge;
    this.observer.writeData();
    this.memory.store(byte);
  }

  protected prepareRead(data: boolean): void {
    if (data) this.answerData();
    else this.answerAddress();
  }

  protected completeRead(data: boolean): void {
    if (!data) {
      this.observer.finishInstructionRead();
      return;
    }
    this.occupy('Read Data');
    this.observer.readData();
    this.memory.fetch();
  }

  protected shownPoints(evidence: Evidence): string[] {
    return this.observer.shownPoints(evidence, this.pins & DIRS ? 1 : 0);
  }

  protected shownCells(): number[] {
    return this.observer.shownCells();
  }

  protected override rescan(event: boolean): void {
    this.observer.rescan(this.edge, this.layout.maxClocks);
    super.rescan(event);
  }

  private externalClockChanged(): void {
    this.checkClocks();
    const situation = this.situation();
    const { clocked, outputsUnknown } = this.screen.state;
    if (situation.clocked === clocked && situation.outputsUnknown === outputsUnknown) return;
    this.observer.rescan(this.edge, this.layout.maxClocks);
    this.screen.update(situation, this.edge, 0, 'may-restart');
  }

  /** CK "must be fixed" while the oscillator is used (Table 3). A recording cannot show just when it stopped. */
  private checkClocks(): void {
    const { scripted, singleClock } = this.options;
    const both =
      scripted === true && !singleClock && this.state.registers.os === 1 && (this.pins & EXTERNAL_CLOCK) !== 0;
    if (both && !this.unknown.twoClocks) {
      this.disclaim('clock-source', 'CK runs while OS = 1, when it must be still; set OS = 0 before `clock external`');
    }
    this.unknown.twoClocks = both;
  }

  private allowPullUps(pins: number): void {
    const { drive } = this;
    if (drive.pulledUp === pins) return;
    drive.allow(pins, this.time);
    drive.pulledUp = pins;
  }

  private get busy(): boolean {
    return this.edge < this.doneEdge;
  }

  private answerData(): void {
    const { value, required, address, rule } = this.memory.output;
    this.answer.set(
      value,
      this.busy || this.unknown.dormant ? 0 : required,
      rule,
      `the byte at ${ramName(address)} ${hex(address & 0x7f)}h`,
    );
    this.memory.startRead();
  }

  /** Only the ST7093 answers an instruction read. */
  private answerAddress(): void {
    const r = this.state.registers;
    const known =
      this.variant.readsAddress && !r.acUnknown && !this.busy && !this.screen.inReset && !this.unknown.dormant;
    const bits = r.ac < ICONS ? 0x7f : 0x1f;
    this.answer.set(r.ac & 0x7f, known ? bits : 0, r.ps ? 'sleep-access' : addressRule(r), 'the address counter');
    this.observer.startInstructionRead();
  }

  /** Starts a transfer's execution time. */
  private occupy(name: string): void {
    const { executionClocks, spacingClocks } = this.variant;
    if (executionClocks === 0) return;
    if (this.busy) {
      const { last } = this;
      const needed = atClock(EXECUTION_TIME, this.variant.hertz[0], this.options);
      this.warn('busy', `${cameEarly(name, this.time - last.time, last.name, needed)}, so it may be lost`, last.name);
    }
    this.last = { name, time: this.time };
    this.doneEdge = this.edge + 2 * executionClocks;
    this.readyEdge = this.edge + 2 * spacingClocks + 1;
  }

  /** Returns whether the register may have changed in the device. */
  private set(name: Restorable, value: number): boolean {
    const r = this.state.registers;
    const changes = r[name] !== value || this.unknown.register(name);
    r.restored.delete(name);
    this.unknown.registerSet(name, changes);
    r[name] = value;
    if (changes) this.freePicture();
    return changes;
  }

  private biasControl(bs: number): void {
    if (!this.set('bs', bs)) return;
    this.screen.quarterBiasUntil = bs || this.unknown.register('bs') ? Infinity : this.screen.freeUntil;
  }

  private powerSave(os: number, ps: number): void {
    const r = this.state.registers;
    const event = os !== r.os || ps < r.ps;
    if (ps < r.ps) this.memory.wake();
    r.os = os;
    r.ps = ps;
    r.restored.delete('ps');
    this.checkClocks();
    this.rescan(event);
  }

  private functionSet(n: number, s: number, cg: number): void {
    const lines = this.set('n', n);
    const direction = this.set('s', s);
    this.set('cg', cg);
    if (!lines && !direction) return;
    this.layout = layoutOf(this.variant, n, s);
    this.secondRate = n === 1;
    this.rescan(true);
  }

  private displayControl(c: number, b: number, d: number): void {
    const r = this.state.registers;
    const turnedOn = d > r.d;
    const changes = c !== r.c || b !== r.b || d !== r.d || r.doubted.has('display');
    if (c && b && !(r.c && r.b)) this.screen.blinkStarts[0]++;
    if (changes) this.freePicture();
    this.unknown.registerSet('display', changes);
    r.c = c;
    r.b = b;
    r.d = d;
    this.rescan(turnedOn);
  }
}
