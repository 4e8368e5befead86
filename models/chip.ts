/**
 * The one interface between a chip and the bridge.
 *
 * Times are picoseconds. An `edge` argument counts the chip clock's edges so far, rising and falling, and so names
 * the half period whose outputs are sampled just before the next edge. Odd edges rise.
 */

import type { BlameTable } from './blame.js';
import type { Drive } from './bus/drive.js';
import type { Bus } from './bus/spec.js';
import type { Evidence } from './coverage.js';
import type { Charset } from './font/charset.js';
import type { Rom } from './font/rom.js';
import type { Instruction } from './instructions.js';
import type { Canvas } from './lcd/canvas.js';
import type { GlassLimits, GlassSize } from './lcd/cells.js';
import type { Screen } from './lcd/screen.js';
import type { Board, Supply } from './lcd/voltages.js';
import type { Register } from './register.js';
import type { WatchSequence } from './sequence.js';

export interface InputPin {
  readonly name: string;
  /** Its bit in the input word. */
  readonly mask: number;
  /** Its level when nothing chooses one. */
  readonly rest: 0 | 1;
  /** A strap is wired on the board. The host changes an `at-reset` strap only during reset. */
  readonly strap?: 'live' | 'at-reset';
}

export interface Rule {
  /** Stated by the datasheet, ruled where it is unclear (and so waivable), or open to the clone. */
  readonly kind: 'stated' | 'ruled' | 'open';
  readonly source: string;
}

export interface Blink {
  readonly unit: 'frames' | 'clocks';
  readonly min: number;
  readonly max: number;
  readonly referenceFrames: number;
}

/** Bytes that go to one register of the chip. */
export interface Burst {
  readonly data: boolean;
  readonly bytes: readonly number[];
}

export interface Chip {
  readonly name: string;
  readonly aliases: readonly string[];
  /** It is modelled only as its host sees it, with no COM, no SEG and no clone. */
  readonly hostOnly?: boolean;
  readonly inputs: readonly InputPin[];
  /** The pin that stands for the oscillator, and the external clock input where there is one besides. */
  readonly oscillator: string;
  readonly externalClock?: string;
  /** Whether an instruction turns the oscillator on, before which the external clock must have stopped. */
  startsOscillator?(instruction: number): boolean;
  /** Nominal clock in hertz: at rest, and while the model asks for its second rate. */
  readonly hertz: readonly [number, number];
  /** The supply whose timing table a host is held to when none is given. Default: the slowest table. */
  readonly usualVdd?: number;
  readonly com: readonly string[];
  readonly seg: readonly string[];
  readonly levelNames: readonly string[];
  readonly parkedLevel: number;
  /** Undriven DB pins read 1. */
  readonly pullUps: boolean;
  /** The clocks for which reset must be low, where that is longer than the 16 that the outputs get to go dark. */
  readonly resetClocks?: number;
  /** The chip resets itself at power-on, so a design needs no reset pin. */
  readonly resetsItself?: boolean;
  readonly buses: readonly Bus[];
  readonly rules: Readonly<Record<string, Rule>>;
  /** The datasheet's instructions, for people to look up. `when` says in which state these rows hold. */
  readonly instructions: readonly { readonly when?: string; readonly rows: readonly Instruction[] }[];
  /** Missing where the chip has no clone to blame. */
  readonly blame?: BlameTable;
  readonly blink?: Blink;
  readonly charset?: Charset;
  readonly glass?: GlassLimits;
  /** The datasheet's power-up and power-down flows, for checking a recorded host. */
  readonly watchSequence?: WatchSequence;
  /** The names of its functional coverage points. */
  points(): string[];
  /** Graphic chips: the transfers that put a picture at the top left of the RAM. */
  draw?(width: number, height: number, lit: (x: number, y: number) => boolean): Burst[];
  create(options: ModelOptions): Model;
}

export interface DecodedTransfer {
  readonly time: number;
  readonly read: boolean;
  readonly data: boolean;
  /** The byte written, or the byte that the device answered. */
  readonly byte: number;
  /** The bits of a read that have a required value. */
  readonly required: number;
  /** Such as `Line Shift LS=01`. */
  readonly text: string;
}

/** How the status will go if the host only writes data, and each byte once the chip is ready. */
export interface Forecast {
  /** From the end of a write: how long the busy flag is high, and when the address counter moves. */
  readonly busyFor: number;
  readonly movesAfter: number;
  /** The address counter once it has settled, and then after each write. */
  readonly addresses: readonly number[];
}

export interface ModelOptions {
  /** Require the reference choice wherever an open rule names one. */
  readonly exact?: boolean;
  readonly waive?: readonly string[];
  /** The device has one clock input, and scans on it whatever its registers select. */
  readonly singleClock?: boolean;
  readonly rom?: Rom;
  /** Start as if just reset, rather than with nothing known. */
  readonly startReset?: boolean;
  /** The chip resets itself at time 0, and is then busy as after a reset pulse. For a chip that `resetsItself`. */
  readonly powerOn?: boolean;
  /** The pins come from a script. A recorded device is taken to have heeded even a reset pulse that is too short. */
  readonly scripted?: boolean;
  /** The pins and the expected values come from a vector file, so what a datasheet disclaims draws no warning. */
  readonly replaying?: boolean;
  /** Character chips: the cells of the module's glass, which `codes` and `dots` then follow. */
  readonly glass?: GlassSize;
  /** How far apart the samples of a logic analyser are. */
  readonly samplePeriod?: number;
  /** The period that the chip's clock has now, or 0 if that is not known. */
  readonly clockPeriod?: () => number;
  /** Warnings with one `cause` are one fault of the host, though their figures differ. */
  readonly onWarning?: (time: number, rule: string, message: string, cause?: string) => void;
  readonly onRead?: (byte: number, required: number) => void;
  readonly onTransfer?: (transfer: DecodedTransfer) => void;
}

/** Why a dot has the value that it has. */
export interface Origin {
  /** Such as `row 1 of 'H' (48h) at DDRAM 26h`. */
  readonly what: string;
  readonly rule: string;
  /** The first and last dot of its cell, counted before any mirroring. */
  readonly first: number;
  readonly last: number;
  /** When the RAM behind it, or the cursor over it, last changed. */
  readonly since: number;
  /** The time of the step to blame, where that is not the last one to change the picture. */
  readonly blame?: number;
  /** The dot's place in the character ROM, as `row address * 8 + bit`, if it comes from there. */
  readonly romBit?: number;
}

export interface Model {
  /** What the COM and SEG pins must do. */
  readonly screen: Screen;
  /** What the DB pins must do. */
  readonly drive: Drive;
  /** A host that does not poll must start no transfer before this edge and this time. */
  readonly readyEdge: number;
  readonly readyTime: number;
  /** The first byte of a two-byte instruction has come. */
  readonly midInstruction: boolean;
  /** The bus is now a parallel one of four bits. */
  readonly narrow: boolean;
  readonly secondRate: boolean;
  /** The registers choose the external clock input rather than the oscillator. */
  readonly selectsExternalClock?: boolean;
  readonly lastInstruction: { readonly time: number; readonly text: string };
  /** Coverage points whose effect was compared. */
  readonly covered: ReadonlySet<string>;

  /** The inputs change. `seen` is what the device had on DB just before, or -1 to take the model's own answer. */
  inputs(pins: number, time: number, edge: number, seen: number): void;
  /** The host has read the busy flag as 0. */
  notBusy(): void;
  /** Draws one line of the frame. */
  paint(line: number, canvas: Canvas): void;
  origin(line: number, dot: number): Origin;
  /** The checker has compared this much at the pins, and it matched. */
  confirm(evidence: Evidence): void;
  /** Character chips: the codes on each visible line. */
  codes(): number[][] | undefined;
  /** The dots of a module's glass, a string for each row, where they are not those of the chip's own COM and SEG. */
  dots?(): string[] | undefined;
  /** Sentences for a user whose host seems to be written for another chip, strap or glass. */
  advice?(): string[];
  forecast?(): Forecast;
  supply(board: Board): Supply;
  /** The address counter and the mode registers, always in the same order. Busy is told by `readyEdge` and `readyTime`. */
  registers(): Register[];
}
