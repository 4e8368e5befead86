import { Drive } from './bus/drive.js';
import { type Bus, isParallel } from './bus/spec.js';
import { Answer, type Target } from './bus/target.js';
import type { Model, ModelOptions, Origin } from './chip.js';
import { Coverage, type Evidence } from './coverage.js';
import { hex } from './format.js';
import { describe, type Instruction } from './instructions.js';
import type { Canvas } from './lcd/canvas.js';
import { type Layout, Screen, type Situation } from './lcd/screen.js';
import type { Board, Supply } from './lcd/voltages.js';
import { DB, RESET_N, STRAPS } from './pins.js';
import type { Register } from './register.js';

/** A power-on reset circuit has 16 clocks to let go of DB. */
const POWER_ON_EDGES = 32;

const BYTE_TEXTS: string[] = new Array(1024);

/** A dense trace has millions of transfers, so each text is made once. */
function byteText(read: boolean, data: boolean, byte: number): string {
  const key = (read ? 512 : 0) + (data ? 256 : 0) + byte;
  BYTE_TEXTS[key] ??= `${read ? 'Read' : 'Write'} ${data ? 'Data' : 'Status'} ${hex(byte)}h`;
  return BYTE_TEXTS[key];
}

/** What the parts of a model need from the controller around them. */
export interface Surroundings {
  readonly screen: Screen;
  readonly exact: boolean;
  waived(rule: string): boolean;
  warn(rule: string, message: string): void;
  /** Warns that the host did what a datasheet forbids or disclaims. */
  disclaim(rule: string, message: string): void;
  now(): number;
  /** The edge until which what the present transfer changes is free. */
  deadline(): number;
  /** Leaves every dot free until that edge. */
  freePicture(): void;
  /** Tells the screen of a change to the display's state, which may be a scan event. */
  rescan(event: boolean): void;
}

/** What every model does alike: the reset pin, transfers and their reports, unknown state, and coverage. */
export abstract class Controller implements Model, Target {
  readonly screen: Screen;
  readonly drive = new Drive();
  time = 0;
  edge = 0;
  readyEdge = 0;
  readyTime = 0;
  midInstruction = false;
  secondRate = false;

  protected pins = RESET_N;
  protected readonly exact: boolean;
  protected readonly coverage = new Coverage();
  protected readonly answer = new Answer();
  protected readonly surroundings: Surroundings;
  /** The longest that the present transfer may take, in clocks. */
  protected executionClocks = 0;
  /** How long reset may have to be low before a clone heeds it. */
  protected resetLagClocks = 0;
  private started = false;
  /** The bus is a parallel one, on which a change of DB alone does nothing. */
  private strobed = false;
  private everReleased = false;
  private lastReadOn: Bus | undefined;
  private resetTime = 0;
  private resetEdge = 0;
  private instructionTime = 0;
  private instructionByte = -1;
  private instruction: Instruction | undefined;

  protected constructor(
    protected readonly options: ModelOptions,
    layout: Layout,
  ) {
    this.exact = options.exact ?? false;
    this.screen = new Screen(layout);
    this.surroundings = {
      screen: this.screen,
      exact: this.exact,
      waived: (rule) => this.waived(rule),
      warn: (rule, message) => this.warn(rule, message),
      disclaim: (rule, message) => this.disclaim(rule, message),
      now: () => this.time,
      deadline: () => this.screen.deadline(this.edge, this.executionClocks),
      freePicture: () => this.freePicture(),
      rescan: (event) => this.rescan(event),
    };
  }

  abstract paint(line: number, canvas: Canvas): void;
  abstract origin(line: number, dot: number): Origin;
  abstract codes(): number[][] | undefined;
  abstract supply(board: Board): Supply;
  abstract registers(): Register[];

  /** The bus that the straps and registers now choose. */
  protected abstract bus(): Bus;
  protected abstract situation(): Situation;
  /** Handles a change of any pin but reset. */
  protected abstract pinsChanged(before: number, seen: number): void;
  /** Puts the registers and the bus front ends in their reset state. */
  protected abstract enterReset(): void;
  /** The reset pulse, of this length, ends. */
  protected abstract leaveReset(picoseconds: number, edges: number): void;
  /** Carries out an instruction byte, and returns what it was. */
  protected abstract command(byte: number): Instruction | undefined;
  protected abstract store(byte: number): void;
  /** Fills `answer`. */
  protected abstract prepareRead(data: boolean): void;
  protected abstract completeRead(data: boolean, seen: number): void;
  /** The coverage points that this evidence shows in the present state, and the RAM cells that a frame shows. */
  protected abstract shownPoints(evidence: Evidence): string[];
  protected abstract shownCells(): number[];

  get covered(): ReadonlySet<string> {
    return this.coverage.hit;
  }

  get narrow(): boolean {
    const bus = this.bus();
    return isParallel(bus) && bus.width === 4;
  }

  get lastInstruction(): { time: number; text: string } {
    const text = this.instructionByte < 0 ? 'Reset' : describe(this.instruction, this.instructionByte);
    return { time: this.instructionTime, text };
  }

  inputs(pins: number, time: number, edge: number, seen: number): void {
    let before = this.pins;
    this.pins = pins;
    if (this.strobed && ((before ^ pins) & ~DB) === 0) return;
    this.time = time;
    this.edge = edge;
    if (!this.started) {
      // The first word is where the pins start, so only a reset that is already low counts as a change.
      this.started = true;
      before = pins | RESET_N;
      if (this.options.powerOn) this.powerOn();
      else if (this.options.startReset) this.startReset();
    }
    if (!this.everReleased && this.options.powerOn && edge >= POWER_ON_EDGES) this.requireRelease();
    if (!this.strobed || (before ^ pins) & STRAPS) this.strobed = isParallel(this.bus());
    if ((before ^ pins) & RESET_N) {
      if (pins & RESET_N) this.releaseReset();
      else this.assertReset();
    }
    this.pinsChanged(before, seen);
    if (this.screen.lost || !this.everReleased) this.drive.allow(0xff, time);
  }

  notBusy(): void {
    this.readyEdge = 0;
  }

  write(data: boolean, byte: number): void {
    if (this.screen.inReset) {
      this.happened('write during reset');
    } else if (data) {
      this.store(byte);
      this.report(false, true, byte, 0xff);
    } else {
      this.instruction = this.command(byte);
      this.instructionByte = byte;
      this.instructionTime = this.time;
      this.report(false, false, byte, 0xff);
    }
  }

  startRead(data: boolean): Answer {
    this.prepareRead(data);
    if (this.screen.lost || (data && this.screen.inReset)) this.answer.required = 0;
    return this.answer;
  }

  finishRead(data: boolean, seen: number, required: number): void {
    if (data) this.coverage.answeredData();
    if (!this.screen.inReset) this.completeRead(data, seen);
    this.options.onRead?.(seen, required);
    this.report(true, data, seen, required);
  }

  hostError(rule: string, message: string): void {
    if (this.screen.inReset) return;
    this.warn(rule, `${message}. Nothing is required of the device until the next reset`);
    this.screen.lose();
  }

  openUntilReset(rule: string, message: string): void {
    if (!this.exact) this.hostError(rule, message);
    else if (!this.screen.inReset) this.disclaim(rule, message);
  }

  happened(point: string): void {
    this.coverage.happened(point);
  }

  confirm(evidence: Evidence): void {
    const { coverage } = this;
    coverage.add(this.shownPoints(evidence));
    if (evidence === 'frame') {
      coverage.frameCompared(() => this.shownCells());
      coverage.add([`write on ${this.bus().name}`]);
    } else if (evidence === 'read') {
      coverage.readCompared();
      const bus = this.bus();
      if (bus !== this.lastReadOn) coverage.add([`read on ${bus.name}`]);
      this.lastReadOn = bus;
    }
  }

  protected waived(rule: string): boolean {
    return this.options.waive?.includes(rule) ?? false;
  }

  protected warn(rule: string, message: string, cause?: string): void {
    this.options.onWarning?.(this.time, rule, message, cause);
  }

  protected disclaim(rule: string, message: string): void {
    if (!this.options.replaying) this.warn(rule, message);
  }

  /** The chip has reset itself, and starts whatever follows a reset. */
  protected poweredOn(): void {
    // Only a chip that `resetsItself` has anything to do.
  }

  /** A reset pulse that was too short has ended, so a clone may not have been reset. */
  protected resetTooShort(message: string): void {
    const ignorable = this.options.scripted && !this.exact;
    this.warn(
      'reset-pulse',
      ignorable ? `${message}. Nothing is required of the device until the next reset` : message,
    );
    if (ignorable) this.screen.lose();
  }

  protected freePicture(): void {
    this.screen.freeAll(this.edge, this.time, this.executionClocks);
  }

  protected rescan(event: boolean): void {
    this.screen.update(this.situation(), this.edge, this.executionClocks, event ? 'restart' : undefined);
  }

  /** The reference ignores an undefined or test opcode, but a clone may do anything. */
  protected undefinedCode(byte: number): void {
    const message = `${hex(byte)}h is an undefined or test opcode`;
    if (this.exact) this.warn('undefined-code', message);
    else this.hostError('undefined-code', message);
  }

  /** Whether the reset pin has been low for at least this long. */
  protected resetFor(picoseconds: number): boolean {
    return this.time - this.resetTime >= picoseconds;
  }

  private report(read: boolean, data: boolean, byte: number, required: number): void {
    const { onTransfer } = this.options;
    if (!onTransfer) return;
    const text = read || data ? byteText(read, data, byte) : this.lastInstruction.text;
    onTransfer({ time: this.time, read, data, byte, required, text });
  }

  private startReset(): void {
    this.assertReset();
    this.everReleased = true;
    this.screen.release(this.situation(), this.edge);
  }

  private powerOn(): void {
    this.assertReset();
    this.poweredOn();
    this.screen.release(this.situation(), this.edge);
  }

  /** From here on the chip must leave DB alone between reads. */
  private requireRelease(): void {
    this.everReleased = true;
    this.drive.allow(0, this.time);
  }

  private assertReset(): void {
    this.resetTime = this.instructionTime = this.time;
    this.resetEdge = this.edge;
    this.instructionByte = -1;
    this.readyEdge = this.readyTime = 0;
    this.midInstruction = false;
    this.coverage.reset();
    this.coverage.readdressed('address after reset');
    this.enterReset();
    this.screen.reset(this.situation(), this.edge, this.exact ? 0 : this.resetLagClocks);
    this.screen.changedAt = this.time;
    this.drive.allow(0, this.time);
  }

  private releaseReset(): void {
    if (!this.everReleased) this.requireRelease();
    this.drive.required = 0;
    this.leaveReset(this.time - this.resetTime, this.edge - this.resetEdge);
    this.screen.release(this.situation(), this.edge);
  }
}
