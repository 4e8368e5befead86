/**
 * The Samsung S6A0074 (KS0074): an HD44780 superset with 1, 2 or 4 lines, two font widths and two instruction sets.
 * Not modelled: the rise of the supply, and the oscillator's tolerance.
 */
import { FramedPort } from '../bus/framed.js';
import { ParallelPort } from '../bus/parallel.js';
import { type Bus, isParallel } from '../bus/spec.js';
import type { ModelOptions, Origin } from '../chip.js';
import { Controller } from '../controller.js';
import type { Evidence } from '../coverage.js';
import { ks0074 } from '../font/charset.js';
import { Rom } from '../font/rom.js';
import { formatTime, hex, range } from '../format.js';
import { type Behaviour, type Decoded, execute, type Instruction } from '../instructions.js';
import { type Canvas, FREE } from '../lcd/canvas.js';
import { codesIn } from '../lcd/cells.js';
import type { Situation } from '../lcd/screen.js';
import type { Board, Supply } from '../lcd/voltages.js';
import { strap } from '../pins.js';
import type { Register } from '../register.js';
import { atClock, MS } from '../wait.js';
import { adviceOn } from './advice.js';
import { Busy, CLEAR, DATA, type Duration, HERTZ, INSTRUCTION, RESET, RESET_PULSE, SYNC_CLOCKS } from './busy.js';
import { INSTRUCTIONS, type Row } from './instructions.js';
import { Memory } from './memory.js';
import { Modes } from './modes.js';
import { Observer } from './observer.js';
import { origin } from './origin.js';
import { layoutOf, Picture } from './picture.js';
import { type Shown, shownCells, shownPoints } from './points.js';
import { listRegisters, Registers, State } from './state.js';
import { supply } from './supply.js';
import { Unknowns } from './unknowns.js';

export const IM = strap(0);
export const IE = strap(1);

const BF = 0x80;
const POWER_ON = 'power-on';
/** The reference's power-on reset ends as the clock first falls. */
const POWER_ON_EDGE = 2;
const AC_BITS = { DDRAM: 0x7f, CGRAM: 0x3f, SEGRAM: 0x0f } as const;

export class S6a0074 extends Controller {
  private readonly state = new State();
  private readonly unknown = new Unknowns(this.state, this.surroundings);
  private readonly observer = new Observer(this.state, this.coverage, () => this.serialBus);
  private readonly memory = new Memory(this.state, this.unknown, this.observer, this.surroundings);
  private readonly modes = new Modes(this.state, this.memory, this.unknown, this.surroundings);
  private readonly picture: Picture;
  private readonly parallel = new ParallelPort(this, { pullUps: true, lowNibbleFirst: false, nibblesWaived: false });
  private readonly serial: FramedPort;
  private busy = new Busy(this.options.samplePeriod);
  /** When the first strobe of the present transfer ended. */
  private readonly began = { time: 0, edge: 0 };
  /** Something has been written since the last reset, or since power-on. */
  private written = false;
  /** A serial byte is in but for its padding, so a clone may already show it. */
  private inPadding = false;

  /** Tables 6 and 10. */
  private readonly instructions: Behaviour<Row> = {
    'Clear Display': () => this.memory.clearDisplay(),
    'Return Home': () => this.memory.returnHome(),
    'Power Down': ({ PD }) => this.modes.powerDown(PD),
    'Entry Mode Set': ({ 'I/D': increment, S }) => this.modes.entryMode(increment, S),
    'Segment Direction': ({ BID }) => this.modes.segmentDirection(BID),
    'Display Control': ({ D, C, B }) => this.modes.displayControl(D, C, B),
    'Extended Function Set': ({ FW, 'B/W': BW, NW }) => this.modes.extendedFunctionSet(FW, BW, NW),
    'Cursor or Display Shift': ({ 'S/C': display, 'R/L': right }) => {
      if (display) this.memory.shiftDisplay(right === 0);
      else this.memory.shiftCursor(right === 1);
    },
    'Shift/Scroll Enable': ({ groups }) => this.modes.enableGroups(groups),
    'Function Set RE=0': ({ DL, N, DH, REV }) => this.modes.functionSetWithoutRe(DL, N, DH, REV),
    'Function Set RE=1': ({ DL, N, BE }) => this.modes.functionSetWithRe(DL, N, BE),
    'Set CGRAM Address': ({ AC }) => this.memory.setAddress('CGRAM', AC),
    'Set SEGRAM Address': ({ AC }) => this.memory.setAddress('SEGRAM', AC),
    'Set DDRAM Address': ({ AC }) => this.memory.setAddress('DDRAM', AC),
    'Set Scroll Quantity': ({ SQ }) => this.modes.scrollQuantity(SQ),
  };

  /** `buses` is in the order 6800-8, 6800-4, serial. */
  constructor(
    private readonly buses: readonly Bus[],
    options: ModelOptions,
  ) {
    super(options, layoutOf(new Registers()));
    this.picture = new Picture(this.state, options.rom ?? new Rom(ks0074.font()), this.unknown);
    this.resetLagClocks = RESET_PULSE.longest;
    const framing = {
      fetchEdge: () => this.fetchEdge(),
      byteComplete: (data: boolean, byte: number) => this.byteComplete(data, byte),
      paddingCut: (data: boolean, byte: number) => this.paddingCut(data, byte),
    };
    this.serial = new FramedPort(this, framing, this.waived('serial-read'));
  }

  paint(line: number, canvas: Canvas): void {
    this.picture.paint(line, canvas);
    if (this.inPadding) canvas.markAll(FREE);
  }

  origin(line: number, dot: number): Origin {
    return origin(this.state, this.picture, line, dot);
  }

  codes(): number[][] {
    const { registers, ddram } = this.state;
    if (this.options.glass) return codesIn(this.picture.cellsOn(this.options.glass), ddram.bytes);
    const groups = range(this.picture.groups).map((group) =>
      this.picture.cells(group).map((cell) => ddram.bytes[cell]),
    );
    return registers.nw
      ? groups
      : range(groups.length / 2).map((line) => [...groups[2 * line], ...groups[2 * line + 1]]);
  }

  dots(): string[] | undefined {
    return this.options.glass && this.picture.dots(this.options.glass);
  }

  advice(): string[] {
    return adviceOn(this.state);
  }

  registers(): Register[] {
    return listRegisters(this.state.registers);
  }

  supply(board: Board): Supply {
    return supply(this.state.registers, board);
  }

  override write(data: boolean, byte: number): void {
    const { inReset, from } = this.screen;
    this.inPadding = false;
    this.written ||= !inReset;
    if (data && inReset && this.edge < from) this.unknown.writtenEarlyInReset();
    super.write(data, byte);
  }

  override notBusy(): void {
    super.notBusy();
    this.busy.printedEnd = this.busy.writeEnd = 0;
    this.busy.owed.cancel();
    // The operation is over, so it must not lengthen the next one, though AC stays open a little longer.
    this.busy.certainEnd = Math.min(this.busy.certainEnd, this.edge + 2 * (DATA.printed[1] + SYNC_CLOCKS));
  }

  protected bus(): Bus {
    return this.buses[this.serialBus ? 2 : 1 - this.state.registers.dl];
  }

  protected situation(): Situation {
    const r = this.state.registers;
    return {
      layout: layoutOf(r),
      on: r.d === 1,
      clocked: true,
      asleep: r.pd === 1,
      outputsUnknown: this.unknown.outputs,
    };
  }

  protected pinsChanged(before: number, seen: number): void {
    const ie = this.pins & IE ? 1 : 0;
    if (ie !== this.state.ie) {
      this.state.ie = ie;
      this.freePicture();
    }
    if (!this.parallel.midByte) {
      this.began.time = this.time;
      this.began.edge = this.edge;
    }
    const bus = this.bus();
    if (isParallel(bus)) this.parallel.update(bus, before, this.pins, seen);
    else this.serial.update(bus, before, this.pins, seen);
  }

  protected enterReset(): void {
    this.serial.reset();
    this.observer.beforeReset(this.parallel.midByte);
    this.state.registers = new Registers();
    this.screen.mirrored = 0;
    this.unknown.reset(this.edge < this.busy.writeEnd);
    this.memory.reset();
    this.busy = new Busy(this.options.samplePeriod);
    this.parallel.reset();
  }

  protected override poweredOn(): void {
    this.unknown.poweredOn();
    this.occupy(POWER_ON, RESET, 0);
    this.busy.start(POWER_ON_EDGE, RESET, 0, 0);
    this.readyEdge = this.busy.certainEnd;
  }

  protected leaveReset(picoseconds: number, edges: number): void {
    if (edges < 2 * RESET_PULSE.shortest) this.shortPulse(picoseconds);
    else this.written = false;
    this.parallel.reset();
    this.serial.reset();
    this.occupy('reset', RESET, 0);
    // No time is printed for this wait, and a vector file keeps the one that it was made with.
    if (this.options.replaying) this.busy.printedEnd = 0;
  }

  protected command(byte: number): Instruction | undefined {
    const { ie, registers } = this.state;
    const instruction: Decoded<Row> | undefined = INSTRUCTIONS[ie][registers.re].decode(byte);
    if (!instruction) {
      this.undefinedCode(byte);
      return undefined;
    }
    const slow = instruction.name === 'Clear Display' || instruction.name === 'Return Home';
    const fw = instruction.name === 'Extended Function Set' ? instruction.values.FW : registers.fw;
    this.occupy(instruction.name, slow ? CLEAR : INSTRUCTION, fw);
    execute(this.observer.instructions, instruction);
    this.unknown.instruction(instruction);
    execute(this.instructions, instruction);
    return instruction.row;
  }

  protected store(byte: number): void {
    this.occupy('Write Data', DATA, this.state.registers.fw);
    this.busy.writeEnd = this.busy.certainEnd;
    this.observer.beforeWriteData();
    this.memory.store(byte);
    this.observer.afterWriteData();
  }

  protected prepareRead(data: boolean): void {
    if (data) this.answerData();
    else this.answerStatus();
  }

  protected completeRead(data: boolean, seen: number): void {
    if (!data) {
      if ((seen & BF) === 0) this.notBusy();
      return;
    }
    this.occupy('Read Data', DATA, this.state.registers.fw);
    this.observer.beforeReadData();
    this.memory.advance();
  }

  protected shownPoints(evidence: Evidence): string[] {
    return shownPoints(evidence, this.shown, this.screen.inReset);
  }

  protected shownCells(): number[] {
    return shownCells(this.shown);
  }

  private get shown(): Shown {
    const { state, picture, unknown, observer } = this;
    return { state, picture, unknown, shiftPoints: observer.shiftPoints };
  }

  /** Until something is written, the chip is as its own power-on reset left it, so it cannot matter if it missed this one. */
  private shortPulse(picoseconds: number): void {
    const needed = `${RESET_PULSE.shortest} clocks, or ${formatTime(atClock(MS, HERTZ, this.options))}`;
    const message = `RESET was low for ${formatTime(picoseconds)}, and needs ${needed}`;
    if (this.written && !this.options.replaying) this.resetTooShort(message);
    else this.disclaim('reset-pulse', message);
  }

  /** Rule `serial`: the reference acts at the sixteenth bit, and a clone may from the twelfth. */
  private byteComplete(data: boolean, byte: number): void {
    if (this.exact || this.screen.inReset) return;
    const { ie, registers } = this.state;
    this.inPadding = true;
    this.screen.version++;
    if (!data && this.modes.changesScan(INSTRUCTIONS[ie][registers.re].decode(byte))) this.screen.suspend();
  }

  private paddingCut(data: boolean, byte: number): void {
    const message = 'a serial write was cut short after D7, so it may or may not count; send the last four 0s';
    this.inPadding = false;
    this.screen.version++;
    if (!data) this.openUntilReset('serial', message);
    if (!data || this.screen.inReset) return;
    this.disclaim('serial', message);
    // The reference drops the byte, but the host must wait for a clone that takes it.
    this.readyEdge = Math.max(this.readyEdge, this.edge + 2 * (DATA.printed[1] + SYNC_CLOCKS) + 1);
    if (this.exact) return;
    this.store(byte);
    this.unknown.writeInDoubt();
  }

  private answerData(): void {
    const { value, known, space, address } = this.memory.output;
    // A serial byte is asked for as the last one ends, and is required only from `fetchEdge`.
    const ready = known && (this.exact || this.serialBus || this.edge >= this.busy.printedEnd);
    this.answer.set(value, ready ? 0xff : 0, 'read-pipeline', `the byte at ${space} ${hex(address)}h`);
    // A clone may move AC, and so the cursor, at either edge of the strobe.
    this.executionClocks = DATA.printed[this.state.registers.fw] + SYNC_CLOCKS;
    this.memory.touchCursorStep();
    if (this.serialBus) this.unknown.serialRead();
    this.screen.version++;
  }

  /** Read Busy Flag & Address. */
  private answerStatus(): void {
    const { answer, busy, edge, exact } = this;
    const { ac, acKnown, space } = this.state.registers;
    const { inReset } = this.screen;
    const flag = edge < busy.referenceEnd || inReset ? BF : 0;
    const settled = !inReset && edge >= (exact ? busy.referenceEnd : busy.certainEnd);
    const addressBits = acKnown ? AC_BITS[space] : 0;
    answer.set(
      flag | ac,
      settled ? BF | addressBits : 0,
      'status',
      `BF and the address counter (${space} ${hex(ac)}h)`,
    );
    answer.busyUntil = inReset ? Infinity : busy.flagFalls;
    answer.steadyUntil = Infinity;
    if (exact && flag && !inReset) {
      answer.required = answer.expiring = BF;
      answer.expiryEdge = busy.referenceEnd;
    }
    this.observer.statusRead(edge < busy.certainEnd, settled && acKnown);
  }

  private get serialBus(): boolean {
    return (this.pins & IM) === 0;
  }

  /** Starts an operation that leaves FW at `fw`. */
  private occupy(name: string, duration: Duration, fw: number): void {
    const { busy, edge, began } = this;
    const { owed } = busy;
    const widest = fw | this.state.registers.fw;
    if (began.edge < busy.printedEnd && owed.isShort(began.time)) {
      const rule = owed.after === POWER_ON ? 'power-on-wait' : 'busy';
      this.warn(rule, `${owed.describe(name, began.time)}, so it may be lost`, owed.after);
    }
    const stretch = widest ? 6 / 5 : 1;
    owed.begin(name, this.time, atClock(duration.time * stretch, HERTZ, this.options));
    // No time is printed for the initialisation, and the reference's is that of the Clear in it.
    const flagTime = atClock((duration === RESET ? CLEAR : duration).time * stretch, HERTZ, this.options);
    busy.flagFalls = Math.max(busy.flagFalls, this.time + flagTime);
    busy.start(edge, duration, widest, fw);
    this.executionClocks = duration.printed[widest] + SYNC_CLOCKS;
    this.readyEdge = busy.certainEnd;
    this.screen.version++;
  }

  /** A serial read needs a pause before each byte, for the chip to fetch it (Interface with MPU in Serial Mode). */
  private fetchEdge(): number {
    return this.edge + 2 * (DATA.printed[this.state.registers.fw] + SYNC_CLOCKS) + 1;
  }
}
