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
import { hex, range } from '../format.js';
import type { Instruction } from '../instructions.js';
import type { Canvas } from '../lcd/canvas.js';
import type { Layout, Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { EXTERNAL_CLOCK, strap } from '../pins.js';
import { INSTRUCTIONS } from './instructions.js';
import { Picture } from './picture.js';
import { shownPoints } from './points.js';
import { CGRAM, EV, ICONS, Registers, ramAt, ramName, State, TE } from './state.js';
import { supply } from './supply.js';
import type { Variant } from './variants.js';

export const PS = strap(0);
export const MI = strap(1);
export const IF = strap(2);
export const DIRS = strap(3);

/** KS0093, Figure 17 and Initializing by Instruction: the reset pulse, and the wait after it. */
const RESET_TIME = 10_000 * NS;

/** Table 9. The icon line comes last, on COMI1 and COMI2. */
function layoutOf({ line }: Variant, n: number, s: number): Layout {
  const rows = n ? 24 : 16;
  return {
    lines: rows + 1,
    minClocks: line.min,
    maxClocks: line.max,
    referenceClocks: line.reference[n],
    iconLine: true,
    inversion: 0,
    com: [...range(rows).map((row) => (s ? rows - 1 - row : row)), 24],
    secondIconCom: 25,
  };
}

export class S6a0093 extends Controller {
  private readonly state = new State();
  private readonly picture: Picture;
  private readonly parallel: ParallelPort;
  private readonly spi = new SpiPort(this);
  private layout: Layout;
  /** The output register. */
  private readonly output = { value: 0, required: 0, address: 0 };
  private doneEdge = 0;

  /** `buses` is in the order 6800-8, 6800-4, 8080-8, 8080-4, serial. */
  constructor(
    private readonly variant: Variant,
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(variant, 0, 0));
    this.layout = this.screen.state.layout;
    const rom = options.rom ?? new Rom(latin.font());
    this.picture = new Picture(this.state, rom, variant.cgramCodes, (rule) => this.waived(rule));
    const { lowNibbleFirst } = variant;
    this.parallel = new ParallelPort(this, {
      pullUps: false,
      lowNibbleFirst,
      nibblesWaived: this.waived('nibble-order'),
    });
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
    return { layout: this.layout, on: d === 1, clocked, asleep: ps === 1, vague: ps === 1 && os === 1 && !this.exact };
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
      if (state.clocked !== screen.state.clocked) screen.update(state, this.edge, 0, 'may-restart');
    }
    const bus = this.bus();
    if (isParallel(bus)) this.parallel.update(bus, before, pins, seen);
    else this.spi.update(bus, before, pins);
  }

  protected enterReset(): void {
    const old = this.state.registers;
    const r = new Registers();
    for (const name of ['dh', 'ls', 'bs'] as const) {
      if (old[name] || (old.restored.has(name) && this.waived('reset-defaults'))) r.restored.add(name);
    }
    this.state.registers = r;
    if (old.ac >= ICONS || old.acLost) this.leftIcons('reset selects DDRAM');
    if (this.parallel.midByte) this.happened('reset between nibbles');
    this.screen.quarterBiasUntil = r.restored.has('bs') && this.waived('reset-defaults') ? Infinity : 0;
    this.layout = layoutOf(this.variant, 0, 0);
    this.secondRate = false;
    this.output.required = this.doneEdge = 0;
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
      case 'Return Home': {
        const fromIcons = r.ac >= ICONS || r.acLost;
        this.setAddress(0, instruction.name);
        if (fromIcons) this.leftIcons('Return Home selects DDRAM');
        break;
      }
      case 'Double Height':
        this.setRestorable('dh', byte & 3);
        break;
      case 'Line Shift':
        this.setRestorable('ls', byte & 3);
        break;
      case 'Bias Control':
        if (!this.setRestorable('bs', byte & 1)) break;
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
        this.setAddress(ICONS + (byte & 0x1f), instruction.name);
        break;
      case 'DD/CGRAM Address Set':
        this.setAddress(byte & 0x7f, instruction.name);
        break;
      default:
        this.undefinedCode(byte);
    }
    return instruction;
  }

  protected store(byte: number): void {
    const { state, time, screen } = this;
    const r = state.registers;
    const { ac } = r;
    this.occupy();
    this.output.required = 0;
    this.output.address = -1;
    screen.version++;
    if (r.ps) this.coverage.addressed('write while asleep');
    if (r.acLost) {
      for (const ram of r.acLost === 'icons' ? [state.icons] : [state.icons, state.ddram, state.cgram]) ram.forget();
      r.evKnown = false;
    } else if (ac < EV) {
      const deadline = screen.deadline(this.edge, this.variant.executionClocks);
      ramAt(state, ac).write(ac & 0x3f, byte, deadline, time);
      if (ac < CGRAM) state.cgramUsed ||= byte < this.variant.cgramCodes;
      else if (ac < ICONS) for (let row = 0; row < 8; row++) state.cgram.touch((ac & 0x38) + row, deadline, time);
      this.coverage.stored(ac);
      this.advance();
    } else if (ac === EV) {
      if (r.ev !== 0) this.coverage.addressed('EV write keeps the address');
      r.ev = byte & 0x1f;
      r.evKnown = true;
      this.coverage.stored(ac);
    } else {
      this.warn(
        'address-range',
        `a write to the ${ac === TE ? 'test register' : 'reserved icon address'} ${hex(ac & 0x1f)}h`,
      );
      if (ac > TE) this.loseAddress('icons');
    }
  }

  protected prepareRead(data: boolean): void {
    const { ac, acLost } = this.state.registers;
    const { answer, output } = this;
    const early = this.edge < this.doneEdge;
    if (data) {
      const what = `the byte at ${ramName(output.address)} ${hex(output.address & 0x7f)}h`;
      answer.set(output.value, early ? 0 : output.required, 'read-pipeline', what);
      // A clone may move AC, and so the cursor, at either edge of the strobe.
      this.touchCursor(ac);
      this.touchCursor(successor(ac));
    } else {
      const known = this.variant.readsAddress && !acLost && !early && !this.screen.inReset;
      answer.set(ac & 0x7f, known ? (ac < ICONS ? 0x7f : 0x1f) : 0, 'instruction-read', 'the address counter');
      this.coverage.answeredStatus([`read AC in ${ac < EV ? ramName(ac) : 'ICONRAM'}`], true);
    }
  }

  protected completeRead(data: boolean): void {
    const { state, output } = this;
    const { ac, acLost, ev, evKnown } = state.registers;
    if (!data) {
      this.coverage.addressed('instruction read');
      return;
    }
    this.occupy();
    if (output.address < 0) this.coverage.addressed('read after a write');
    const known = !acLost && (ac < EV ? ramAt(state, ac).known[ac & 0x3f] : ac === EV && evKnown);
    output.value = ac < EV ? ramAt(state, ac).bytes[ac & 0x3f] : ev;
    output.required = known ? (ac < CGRAM ? 0xff : 0x1f) : 0;
    output.address = ac;
    this.coverage.fetched(ac, `read ${ramName(ac)}`);
    if (ac < EV) this.advance();
    else this.loseAddress('icons');
  }

  protected shownPoints(evidence: Evidence): string[] {
    return shownPoints(evidence, this.state, this.picture, this.pins & DIRS ? 1 : 0, this.screen.inReset);
  }

  protected shownCells(): number[] {
    const text = this.picture.lineAddresses().flatMap((start) => range(16).map((cell) => start + cell));
    const codes = text.map((cell) => this.state.ddram.bytes[cell]).filter((code) => this.picture.showsCgram(code));
    const glyphs = codes.flatMap((code) => range(8).map((row) => CGRAM + (code & 7) * 8 + row));
    return [...text, ...glyphs, ...range(16).map((cell) => ICONS + cell)];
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
    this.screen.update(this.situation(), this.edge, this.variant.executionClocks, event ? 'restart' : undefined);
  }

  /** Returns whether the register may have changed in the device. */
  private setRestorable(name: 'dh' | 'ls' | 'bs', value: number): boolean {
    const r = this.state.registers;
    const wasOpen = r.restored.delete(name) && this.waived('reset-defaults');
    if (r[name] === value && !wasOpen) return false;
    r[name] = value;
    this.reshape();
    return true;
  }

  private powerSave(os: number, ps: number): void {
    const r = this.state.registers;
    const event = os !== r.os || ps < r.ps;
    if (ps < r.ps) this.happened('wake');
    r.os = os;
    r.ps = ps;
    this.rescan(event);
  }

  private functionSet(n: number, s: number, cg: number): void {
    const r = this.state.registers;
    const event = n !== r.n || s !== r.s;
    if (event || cg !== r.cg) this.reshape();
    r.n = n;
    r.s = s;
    r.cg = cg;
    if (!event) return;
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

  private setAddress(address: number, point: string): void {
    const r = this.state.registers;
    if (r.acLost && r.c) this.reshape();
    r.acLost = undefined;
    r.restored.delete('space');
    this.output.required = this.output.address = 0;
    this.coverage.readdressed(point);
    this.moveTo(address);
  }

  /** Reset and Return Home select DDRAM only by the rule `reset-defaults`. */
  private leftIcons(point: string): void {
    this.state.registers.restored.add('space');
    this.coverage.addressed(point);
    if (this.waived('reset-defaults')) this.loseAddress('anywhere');
  }

  private loseAddress(where: 'icons' | 'anywhere'): void {
    this.state.registers.acLost ??= where;
    this.screen.version++;
  }

  private advance(): void {
    const { ac } = this.state.registers;
    if (ac === CGRAM - 1) this.coverage.addressed('wrap 3Fh to CGRAM');
    else if (ac === ICONS - 1) this.coverage.addressed('wrap 7Fh to 00h');
    else if (ac === EV - 1) this.coverage.addressed('wrap icon 0Fh to 00h');
    this.moveTo(successor(ac));
  }

  private moveTo(address: number): void {
    const r = this.state.registers;
    if (r.c) {
      this.touchCursor(r.ac);
      this.touchCursor(address);
      if (r.ac >= CGRAM !== address >= CGRAM && this.waived('cursor-shape')) this.reshape();
    }
    r.ac = address;
  }

  /** Frees the cell at an address, if a cursor can show there. */
  private touchCursor(address: number): void {
    const { c, b } = this.state.registers;
    if (!c || (address >= CGRAM && !(b && address >= ICONS && address < EV))) return;
    const deadline = this.screen.deadline(this.edge, this.variant.executionClocks);
    ramAt(this.state, address).touch(address & 0x3f, deadline, this.time);
    this.screen.version++;
  }
}

/** After 7Fh comes 00h, and after icon address 0Fh comes icon address 00h. */
function successor(address: number): number {
  return address < ICONS ? (address + 1) & 0x7f : ICONS + ((address + 1) & 0x0f);
}
