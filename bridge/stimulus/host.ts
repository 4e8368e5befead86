import { type Bus, canRead, isParallel, NS } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { DB6, DB7, E, EXTERNAL_CLOCK, RESET_N, RW, withBits } from '../../models/pins.js';
import type { HostStyle, Step } from '../../models/steps.js';
import { boardResetClocks, type HalfPeriods } from '../base/clock.js';
import { InputError } from '../base/errors.js';
import { formatCount, LIMITS } from '../base/limits.js';
import type { Action, Transaction } from './compile.js';
import type { Driver } from './driver.js';
import { ParallelDriver } from './parallel-driver.js';
import { SerialDriver } from './serial-driver.js';
import { StepLog } from './step-log.js';
import { Timeline } from './timeline.js';

export interface HostSetup {
  readonly chip: Chip;
  readonly bus: Bus;
  /** Straps that are not at their rest level, by name. */
  readonly pins: Readonly<Record<string, number>>;
  readonly halves: HalfPeriods;
  /** Where the line length is open, `frames` counts the reference's rather than the longest allowed. */
  readonly referenceFrames: boolean;
  readonly startReset?: boolean;
  /** The design has no reset pin, and resets itself at time 0. A leading `reset` waits that out, and no other may follow. */
  readonly powerOn?: boolean;
  /** The harness holds the board's resets at first. */
  readonly boardReset?: boolean;
  /** Edges to add to each wait for the chip, where the design makes its own clock. */
  readonly spareEdges?: number;
  /** Hears of each step as it begins. */
  readonly onStep?: (time: number, step: Step) => void;
}

/** Why the host has stopped: its window is full, or it needs the byte that the device answered to its last read. */
export type Pause = 'full' | 'answer';
type Work = Generator<Pause, void, number>;

/** Reset is held for 10 us or 16 clocks, and one clock more so that the dark glass is seen while it is still low. */
const RESET_TIME = 10_000 * NS;
const RESET_CLOCKS = 18;
/** The pause around a `pin` step, and before the first step. */
const SETTLE = 1000 * NS;
/** A clone may take two clocks to notice a strobe, and so to raise its busy flag. */
const POLL_CLOCKS = 3;

/** The input word at the start of a run: every pin at a defined level, the chip deselected, and reset inactive. */
function restingPins({ chip, bus, pins }: HostSetup): number {
  const levels = { ...pins, ...bus.straps };
  let word = chip.inputs.reduce((all, { name, mask, rest }) => withBits(all, mask, levels[name] ?? rest), RESET_N);
  word = (word & ~bus.selectMask) | (~bus.selectValue & bus.selectMask);
  if (bus.kind === '8080') return word | E | RW;
  return bus.kind === 'spi' ? word | ((DB6 | DB7) << 8) : word & ~E;
}

/** Plays actions on one bus, keeping to the datasheet's timing and waiting out execution times. */
export class Host {
  readonly line: Timeline;
  readonly log = new StepLog();
  private readonly bus: Bus;
  private readonly driver: Driver;
  private style: HostStyle = { idle: 'low', select: 'step', timing: 'normal', busy: 'wait' };
  private cuts = 0;
  /** The script has asked for the external clock. The host holds it still while the chip's oscillator is on. */
  private wantsExternalClock = false;
  /** A reset or a transfer has been played, so it is too late for a `reset` to stand for power-on. */
  private begun = false;
  /** Straps that are to change during the reset that comes next. */
  private straps = { mask: 0, level: 0 };

  constructor(private readonly setup: HostSetup) {
    const { chip, bus, halves, startReset, powerOn, spareEdges } = setup;
    this.bus = bus;
    this.line = new Timeline(chip.create({ exact: true, startReset, powerOn }), halves, restingPins(setup), spareEdges);
    this.driver = isParallel(bus)
      ? new ParallelDriver(bus, this.line, this.style)
      : new SerialDriver(bus, this.line, this.style);
    this.line.waitUntil(SETTLE);
    this.awaitBoardReset();
    // A chip with no reset pin gives a script no reason to start with `reset`.
    if (startReset && chip.hostOnly) this.enterBus();
  }

  *play(actions: readonly Action[]): Work {
    yield* this.run(actions);
    // Time for a device to let go of DB, and to be seen not to.
    this.line.waitUntil(this.line.now + SETTLE);
  }

  private *run(actions: readonly Action[]): Work {
    const { line } = this;
    for (const [index, action] of actions.entries()) {
      if (action.op === 'repeat') {
        for (let round = 0; round < action.count; round++) yield* this.run(action.actions);
        continue;
      }
      this.setup.onStep?.(line.now, action.step);
      if (action.op === 'transfer') {
        this.begun = true;
        this.log.add(line.now, action.step);
        for (const select of this.selects(action.selected)) yield* this.transfer(action.transfer, action.limit, select);
      } else if (action.op === 'pin' && action.atReset && resetFollows(actions, index)) {
        this.straps = {
          mask: this.straps.mask | action.mask,
          level: (this.straps.level & ~action.mask) | action.level,
        };
      } else this.perform(action);
      if (this.wantsExternalClock) this.resumeExternalClock();
      if (line.now > LIMITS.simulatedSeconds * 1e12) {
        throw new InputError(
          `the script runs past the limit of ${formatCount(LIMITS.simulatedSeconds)} s`,
          action.step.where,
        );
      }
      if (line.full) yield 'full';
    }
  }

  private perform(action: Exclude<Action, { op: 'repeat' | 'transfer' }>): void {
    const { line } = this;
    if (action.op === 'reset' || action.op === 'pin' || action.op === 'clock') this.log.add(line.now, action.step);
    switch (action.op) {
      case 'reset':
        this.reset(action.step);
        break;
      case 'wait':
        line.waitUntil(line.now + action.picoseconds);
        break;
      case 'clocks':
        line.waitUntil(line.afterClocks(action.count));
        break;
      case 'frames':
        line.waitUntil(line.afterClocks(this.clocksIn(action.count)));
        break;
      case 'phase': {
        const edges = 2 * action.period;
        line.waitUntil(line.timeOfEdge(line.edges + edges - ((line.edges + edges - 2 * action.clock) % edges)));
        break;
      }
      case 'pin':
        this.setPins(action.mask, action.level);
        break;
      case 'clock':
        if (!this.setup.chip.externalClock) break;
        this.wantsExternalClock = action.source === 'external';
        this.gateExternalClock(this.wantsExternalClock);
        break;
      case 'host':
        this.style = { ...this.style, ...action.style };
        this.driver.restyle(this.style);
    }
  }

  /** The gate moves only just after a falling edge, so that the external clock has no runt pulse. */
  private gateExternalClock(runs: boolean): void {
    const { line } = this;
    line.waitUntil(line.timeOfEdge(line.edges + 2 - (line.edges % 2)));
    line.set(withBits(line.pins, EXTERNAL_CLOCK, runs), 0);
  }

  /** CK must be still while the oscillator is on (S6A0093, Table 3). */
  private stopExternalClockFor(instruction: number): void {
    const running = (this.line.pins & EXTERNAL_CLOCK) !== 0;
    if (running && this.setup.chip.startsOscillator?.(instruction)) this.gateExternalClock(false);
  }

  private resumeExternalClock(): void {
    const { line } = this;
    if (line.pins & EXTERNAL_CLOCK || !line.model.selectsExternalClock) return;
    line.waitUntil(line.timeOfEdge(line.model.readyEdge));
    this.gateExternalClock(true);
  }

  /** Frames as the checker counts them, so that the same wait always makes the picture required. */
  private clocksIn(frames: number): number {
    const { screen } = this.line.model;
    const { lines, referenceClocks, maxClocks } = screen.state.layout;
    if (this.setup.referenceFrames) return frames * lines * referenceClocks;
    return (
      frames * lines * maxClocks + (frames >= 2 && screen.state.on ? screen.longFrameDelay(this.line.edges) / 2 : 0)
    );
  }

  private setPins(mask: number, level: number): void {
    const { line, driver } = this;
    driver.rest = (driver.rest & ~mask) | level;
    line.set((line.pins & ~mask) | level, line.now + SETTLE);
    line.waitUntil(line.now + SETTLE);
  }

  /** As long as the board's resets are held, and as long again for the design to come out of them. */
  private awaitBoardReset(): void {
    const { line, setup } = this;
    if (setup.boardReset) line.waitUntil(line.afterClocks(2 * boardResetClocks(setup.halves)));
  }

  private pauseForReset(): void {
    const { line } = this;
    line.waitUntil(Math.max(line.now + RESET_TIME, line.afterClocks(RESET_CLOCKS)));
  }

  private changeStraps(): void {
    if (this.straps.mask) this.setPins(this.straps.mask, this.straps.level);
    this.straps = { mask: 0, level: 0 };
  }

  private pulseReset(): void {
    const { line, driver } = this;
    if (this.style.select !== 'hold') driver.end(false);
    line.waitUntil(line.timeOfEdge(line.model.readyEdge));
    this.setPins(RESET_N, 0);
    // A clone may heed the pin only after the whole pulse width, and until then a strap must not move.
    line.waitUntil(line.afterClocks(this.setup.chip.resetClocks ?? 0));
    this.changeStraps();
    this.pauseForReset();
    this.setPins(RESET_N, RESET_N);
  }

  private reset({ where }: Step): void {
    const { line } = this;
    if (!this.setup.powerOn) this.pulseReset();
    else if (!this.begun) this.changeStraps();
    else throw new InputError('the design has no reset pin, so `reset` can only come first. Remove this step', where);
    this.begun = true;
    this.pauseForReset();
    this.enterBus();
    if (this.style.busy !== 'wait') return;
    line.waitUntil(line.timeOfEdge(line.model.readyEdge));
    // The model counts a power-on reset from time 0, but the design from the end of the board's.
    if (this.setup.powerOn) this.awaitBoardReset();
  }

  /** Brings a chip that has just been reset onto the bus, where that takes instructions. */
  private enterBus(): void {
    const { driver, bus } = this;
    const entry = isParallel(bus) ? bus.entry : undefined;
    if (!entry) return;
    driver.begin(false, false, bus.selectValue);
    driver.budget = 1;
    driver.write(entry.nibble << 4);
    driver.budget = Infinity;
    for (const byte of entry.bytes) driver.write(byte);
    driver.end(false);
  }

  /** The levels of the chip selects to send a step with: the one that selects, or each that does not. */
  private selects(selected: boolean): number[] {
    if (selected) return [this.bus.selectValue];
    this.driver.end(false);
    return this.deselects();
  }

  private deselects(): number[] {
    const { selectMask, selectValue } = this.bus;
    const levels: number[] = [];
    for (let wrong = selectMask; wrong !== 0; wrong = (wrong - 1) & selectMask) levels.push(selectValue ^ wrong);
    return levels;
  }

  private *transfer(transfer: Transaction, limit: number, select: number): Work {
    const { line, driver, bus, style } = this;
    if (transfer.kind === 'read' ? !canRead(bus) : transfer.kind === 'bits' && isParallel(bus)) return;
    const whole = limit === Infinity && select === bus.selectValue;
    const { data, units } = this.unitsOf(transfer, whole);
    const polls = style.busy === 'poll' && bus.busyFlag === true && whole && transfer.kind !== 'bits';
    // On a bus with no RS pin, deselecting would end a data string.
    const apart = transfer.kind !== 'bits' && (polls || (style.select === 'each' && !this.announcesData));
    const read = transfer.kind === 'read';
    let open = false;
    driver.budget = limit;
    for (let index = 0; index < units.length && driver.budget > 0; index++) {
      if (polls) yield* this.poll();
      if (transfer.kind === 'write' && !data && whole) this.stopExternalClockFor(units[index]);
      if (!open) driver.begin(data, read, select);
      if (transfer.kind === 'write') {
        driver.write(units[index]);
        if (!apart) index += driver.hurry(units, index + 1);
      } else if (read) driver.read();
      else driver.bit(units[index] === 1);
      open = !apart;
      if (apart) driver.end(false);
      if (line.full) yield 'full';
    }
    driver.budget = Infinity;
    const keepsSelected = this.announcesData
      ? line.model.midInstruction || (style.select === 'hold' && !data)
      : style.select === 'hold';
    if (open && limit !== Infinity) this.endCut();
    else if (open) driver.end(whole && keepsSelected);
  }

  /** A chip with two selects must forget a cut transfer whichever of them is dropped, so cuts take each way in turn. */
  private endCut(): void {
    const { driver, bus } = this;
    const { rest } = driver;
    const ways = this.deselects();
    driver.rest = (rest & ~bus.selectMask) | (ways[this.cuts++ % ways.length] ?? 0);
    driver.end(false);
    driver.rest = rest;
  }

  private get announcesData(): boolean {
    return !isParallel(this.bus) && this.bus.dataLength !== undefined;
  }

  /** The bytes or bits that go on the wire, or just a count of reads. */
  private unitsOf(transfer: Transaction, whole: boolean): { data: boolean | undefined; units: ArrayLike<number> } {
    const { bus } = this;
    if (transfer.kind === 'bits') return { data: undefined, units: Array.from(transfer.bits, Number) };
    const { data } = transfer;
    if (transfer.kind === 'read') return { data, units: { length: transfer.count } };
    const bytes = expand(transfer.bytes, transfer.repeats);
    if (isParallel(bus)) return { data, units: !data && whole && bus.keepBus ? Array.from(bytes, bus.keepBus) : bytes };
    if (!data || !bus.dataLength) return { data, units: bytes };
    const units: number[] = [];
    for (let start = 0; start < bytes.length; start += bus.dataLength.most) {
      const part = bytes.slice(start, start + bus.dataLength.most);
      units.push(...bus.dataLength.announce(part.length), ...part);
    }
    return { data, units };
  }

  /** Reads the busy flag until it is 0, or until the chip must be ready whatever it says. */
  private *poll(): Work {
    const { line, driver, bus } = this;
    const { model } = line;
    while (line.edges < model.readyEdge) {
      line.waitUntil(line.afterClocks(POLL_CLOCKS));
      driver.polling = true;
      driver.begin(false, true, bus.selectValue);
      driver.read();
      driver.end(false);
      driver.polling = false;
      if ((yield 'answer') & 0x80) continue;
      model.notBusy();
      // S6A0074, Instruction Description: the next transfer must come half a clock or more after BF falls.
      line.waitUntil(line.afterClocks(1));
    }
  }
}

function resetFollows(actions: readonly Action[], index: number): boolean {
  let next = index + 1;
  while (actions[next]?.op === 'pin') next++;
  return actions[next]?.op === 'reset';
}

function expand(bytes: readonly number[], repeats: readonly number[] | undefined): readonly number[] | Uint8Array {
  if (!repeats) return bytes;
  const all = new Uint8Array(repeats.reduce((sum, count) => sum + count, 0));
  let at = 0;
  for (const [index, byte] of bytes.entries()) {
    all.fill(byte, at, at + repeats[index]);
    at += repeats[index];
  }
  return all;
}
