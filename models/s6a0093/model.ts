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
import { hex } from '../format.js';
import type { Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Layout, Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { EXTERNAL_CLOCK, strap } from '../pins.js';
import { INSTRUCTIONS } from './instructions.js';
import { layoutOf } from './layout.js';
import { Memory } from './memory.js';
import { Picture } from './picture.js';
import { shownCells, shownPoints } from './points.js';
import { EV, ICONS, RESTORABLE, Registers, type Restorable, ramName, State } from './state.js';
import { supply } from './supply.js';
import type { Variant } from './variants.js';

export const PS = strap(0);
export const MI = strap(1);
export const IF = strap(2);
export const DIRS = strap(3);

/** KS0093, Figure 17 and Initializing by Instruction: the reset pulse, and the wait after it. */
const RESET_TIME = 10_000 * NS;

export class S6a0093 extends Controller {
  private readonly state = new State();
  private readonly picture: Picture;
  private readonly memory: Memory;
  private readonly parallel: ParallelPort;
  private readonly spi = new SpiPort(this);
  private layout: Layout;
  /** The edges at which the last transfer, and the last data write, have run their time. */
  private doneEdge = 0;
  private storedEdge = 0;

  /** `buses` is in the order 6800-8, 6800-4, 8080-8, 8080-4, serial. */
  constructor(
    private readonly variant: Variant,
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(variant, 0, 0));
    this.layout = this.screen.state.layout;
    const rom = options.rom ?? new Rom(latin.font());
    const waived = (rule: string): boolean => this.waived(rule);
    this.picture = new Picture(this.state, rom, variant, waived);
    this.memory = new Memory(this.state, {
      variant,
      screen: this.screen,
      picture: this.picture,
      coverage: this.coverage,
      waived,
      warn: (rule, message) => this.warn(rule, message),
      now: () => this.time,
      deadline: () => this.screen.deadline(this.edge, variant.executionClocks),
      reshape: () => this.reshape(),
    });
    const { lowNibbleFirst } = variant;
    this.parallel = new ParallelPort(this, {
      pullUps: false,
      lowNibbleFirst,
      nibblesWaived: this.waived('nibble-order'),
    });
  }

  get selectsExternalClock(): boolean {
    return this.state.registers.os === 0;
  }

  paint(line: number, canvas: Canvas): void {
    this.picture.paint(line, canvas);
  }

  origin(line: number, dot: number): Origin {
    return this.picture.origin(line, dot);
  }

  codes(): number[][] {
    return this.picture.lineAddresses().map((start) => [...this.state.ddram.bytes.subarray(start, start + 16)]);
  }

  supply(board: Board): Supply {
    const { registers } = this.state;
    const stalled = registers.d === 1 && this.screen.mode === 'held';
    return supply(this.variant, registers, board, this.screen.state.clocked, stalled);
  }

  protected bus(): Bus {
    const { pins } = this;
    return this.buses[pins & PS ? (pins & MI ? 0 : 2) + (pins & IF ? 0 : 1) : 4];
  }

  protected situation(): Situation {
    const { d, os, ps } = this.state.registers;
    const clocked = this.options.singleClock || os === 1 || (this.pins & EXTERNAL_CLOCK) !== 0;
    const vague = ps ? os === 1 && !this.exact : d === 1 && this.picture.unsure('n');
    return { layout: this.layout, on: d === 1, clocked, asleep: ps === 1, vague };
  }

  protected pinsChanged(before: number, seen: number): void {
    const { pins, screen } = this;
    const mirrored = pins & DIRS ? 80 : 0;
    if (mirrored !== screen.mirrored) {
      screen.mirrored = mirrored;
      this.reshape();
    }
    if ((before ^ pins) & EXTERNAL_CLOCK) {
      const state = this.situation();
      if (state.clocked !== screen.state.clocked) this.updateScreen(state, 0, 'may-restart');
    }
    const bus = this.bus();
    if (isParallel(bus)) this.parallel.update(bus, before, pins, seen);
    else this.spi.update(bus, before, pins);
  }

  protected enterReset(): void {
    const old = this.state.registers;
    const r = new Registers();
    for (const name of RESTORABLE) if (old[name] || this.picture.unsure(name)) r.restored.set(name, old[name]);
    r.restoredAt = this.time;
    this.state.registers = r;
    this.memory.reset(old.ac, old.acLost !== undefined, this.edge < this.storedEdge && !this.exact);
    if (this.parallel.midByte) this.happened('reset between nibbles');
    this.screen.quarterBiasUntil = this.picture.unsure('bs') ? Infinity : 0;
    this.layout = layoutOf(this.variant, 0, 0);
    this.secondRate = false;
    this.doneEdge = this.storedEdge = 0;
    this.parallel.reset();
    this.spi.reset();
  }

  protected leaveReset(picoseconds: number): void {
    if (picoseconds < RESET_TIME) this.warn('reset-pulse', 'RESETB was low for less than the 10 us that it needs');
    this.parallel.reset();
    this.spi.reset();
    this.readyTime = this.time + RESET_TIME;
  }

  protected command(byte: number): Instruction | undefined {
    const r = this.state.registers;
    const instruction = INSTRUCTIONS[byte];
    this.occupy();
    switch (instruction?.name) {
      case 'NOP':
        this.happened('NOP');
        break;
      case 'Return Home':
        this.memory.home();
        break;
      case 'Double Height':
        this.set('dh', byte & 3);
        break;
      case 'Line Shift':
        this.set('ls', byte & 3);
        break;
      case 'Bias Control':
        if (!this.set('bs', byte & 1)) break;
        this.screen.quarterBiasUntil = r.bs ? Infinity : this.screen.freeUntil;
        break;
      case 'Power Save':
        this.powerSave((byte >> 1) & 1, byte & 1);
        break;
      case 'Function Set':
        this.functionSet((byte >> 2) & 1, (byte >> 1) & 1, byte & 1);
        break;
      case 'Power Control':
        r.power = byte & 7;
        break;
      case 'Display Control':
        this.displayControl((byte >> 2) & 1, (byte >> 1) & 1, byte & 1);
        break;
      case 'ICONRAM Address Set':
        this.memory.setAddress(ICONS + (byte & 0x1f), instruction.name);
        break;
      case 'DD/CGRAM Address Set':
        this.memory.setAddress(byte & 0x7f, instruction.name);
        break;
      default:
        this.undefinedCode(byte);
    }
    return instruction;
  }

  protected store(byte: number): void {
    this.occupy();
    this.storedEdge = this.doneEdge;
    this.memory.store(byte);
  }

  protected prepareRead(data: boolean): void {
    const { ac, acLost, iconsWrapped, restored } = this.state.registers;
    const { answer, memory } = this;
    const early = this.edge < this.doneEdge;
    if (data) {
      const { value, required, address, rule } = memory.output;
      answer.set(value, early ? 0 : required, rule, `the byte at ${ramName(address)} ${hex(address & 0x7f)}h`);
      memory.startRead();
    } else {
      const known = this.variant.readsAddress && !acLost && !early && !this.screen.inReset;
      const rule = iconsWrapped ? 'icon-wrap' : restored.has('ac') ? 'reset-defaults' : 'instruction-read';
      answer.set(ac & 0x7f, known ? (ac < ICONS ? 0x7f : 0x1f) : 0, rule, 'the address counter');
      this.coverage.answeredStatus([`read AC in ${ac < EV ? ramName(ac) : 'ICONRAM'}`], true);
    }
  }

  protected completeRead(data: boolean): void {
    if (data) {
      this.occupy();
      this.memory.fetch();
    } else this.coverage.addressed('instruction read');
  }

  protected shownPoints(evidence: Evidence): string[] {
    return shownPoints(evidence, this.state, this.picture, this.pins & DIRS ? 1 : 0, this.screen.inReset);
  }

  protected shownCells(): number[] {
    return shownCells(this.state, this.picture);
  }

  /** Starts a transfer's execution time. */
  private occupy(): void {
    const { executionClocks, spacingClocks } = this.variant;
    if (executionClocks === 0) return;
    if (this.edge < this.doneEdge) this.warn('busy', 'a transfer came within the 80 us that the one before it takes');
    this.doneEdge = this.edge + 2 * executionClocks;
    this.readyEdge = this.edge + 2 * spacingClocks + 1;
  }

  private reshape(): void {
    this.screen.freeAll(this.edge, this.time, this.variant.executionClocks);
  }

  private rescan(event: boolean): void {
    this.updateScreen(this.situation(), this.variant.executionClocks, event ? 'restart' : undefined);
  }

  private updateScreen(state: Situation, executionClocks: number, event?: 'restart' | 'may-restart'): void {
    const { screen, edge } = this;
    // A scan that ran on without its clock would have shown a new line by now.
    if (screen.mode === 'held' && edge - screen.from > 2 * this.layout.maxClocks) this.happened('clock stopped');
    screen.update(state, edge, executionClocks, event);
  }

  /** Returns whether the register may have changed in the device. */
  private set(name: Restorable, value: number): boolean {
    const r = this.state.registers;
    const changes = r[name] !== value || this.picture.unsure(name);
    r.restored.delete(name);
    r[name] = value;
    if (changes) this.reshape();
    return changes;
  }

  private powerSave(os: number, ps: number): void {
    const r = this.state.registers;
    const event = os !== r.os || ps < r.ps;
    if (ps < r.ps) this.happened('wake');
    r.os = os;
    r.ps = ps;
    r.restored.delete('ps');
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
    if (d && r.d) this.happened('Display Control while on keeps the scan');
    if (c && b && !(r.c && r.b)) this.screen.blinkStarts[0]++;
    if (c !== r.c || b !== r.b || d !== r.d) this.reshape();
    r.c = c;
    r.b = b;
    r.d = d;
    this.rescan(turnedOn);
  }
}
