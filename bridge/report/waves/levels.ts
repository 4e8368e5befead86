import type { Drive } from '../../../models/bus/drive.js';
import type { Chip, Model } from '../../../models/chip.js';
import { COM_IDLE, COM_SELECTED, LEVEL_X, SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import { type Board, ladder } from '../../../models/lcd/voltages.js';
import type { Expected } from '../../scoreboard/expected.js';
import { Need, type Row } from '../../scoreboard/rows.js';

/** The LCD voltage that is drawn while the real one comes from outside and the config does not give it. */
const NOMINAL_VOLTS = 5;

/** The six drive levels in volts. */
export function voltsOf(model: Model, board: Board = {}): readonly number[] {
  const { levels, bias, duty } = model.supply(board);
  return levels ?? ladder(NOMINAL_VOLTS, NOMINAL_VOLTS, bias, duty).levels ?? [];
}

/** The required level of every COM pin and then every SEG pin, with X where none is. */
export class ExpectedLevels {
  private readonly free: Uint8Array;
  private readonly parked: Uint8Array;
  private levels: Uint8Array;
  private readonly scratch: Buffer;
  private row: Row | undefined;
  private version = 0;
  private until = 0;
  private state = 0;

  constructor(private readonly chip: Chip) {
    const pins = chip.com.length + chip.seg.length;
    this.levels = this.free = Buffer.alloc(pins, LEVEL_X);
    this.parked = Buffer.alloc(pins, chip.parkedLevel);
    this.scratch = Buffer.alloc(pins);
  }

  /** The same array as before for as long as the levels stay the same. It is never changed, so it may be kept. */
  of({ kind, row, m, first, second, blinkState }: Expected): Uint8Array {
    if (kind !== 'line') return kind === 'parked' ? this.parked : this.free;
    const state = m + 2 * blinkState + 8 * first;
    if (row === this.row && row.version === this.version && row.until === this.until && state === this.state)
      return this.levels;
    this.row = row;
    this.version = row.version;
    this.until = row.until;
    this.state = state;

    const { scratch } = this;
    const { pins } = row;
    const coms = this.chip.com.length;
    const lit = SEG_LIT[m];
    const dark = SEG_DARK[m];
    scratch.fill(COM_IDLE[m], 0, coms);
    scratch[first] = COM_SELECTED[m];
    if (second >= 0) scratch[second] = COM_SELECTED[m];
    for (let seg = 0; seg < pins.length; seg++)
      scratch[coms + seg] = row.need(seg) !== Need.value ? LEVEL_X : row.isLit(seg, blinkState) ? lit : dark;
    if (!scratch.equals(this.levels)) this.levels = Buffer.from(scratch);
    return this.levels;
  }
}

/** The state of DB in one number: the value, the pins that are driven, and those of them that have no known value. */
export function dbState(value: number, driven: number, unknown: number): number {
  return (value & driven & ~unknown) | (driven << 8) | ((unknown & driven) << 16);
}

/** What the chip must put on DB where these pins are required: X on the others that it may drive. */
export function expectedDb({ value, allowed }: Drive, required: number): number {
  return dbState(value, allowed | required, ~required);
}

/** Eight characters, DB7 first. */
export function dbBits(state: number): string {
  let bits = '';
  for (let pin = 7; pin >= 0; pin--)
    bits += (state >> (16 + pin)) & 1 ? 'x' : (state >> (8 + pin)) & 1 ? '01'[(state >> pin) & 1] : 'z';
  return bits;
}
