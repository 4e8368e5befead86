import type { Chip } from '../../../models/chip.js';
import { range } from '../../../models/format.js';
import { LEVEL_X, LEVEL_Z } from '../../../models/lcd/levels.js';
import type { VcdFile } from '../../formats/vcd-writer.js';
import type { Expected } from '../../scoreboard/expected.js';
import { levelName } from '../../scoreboard/explain.js';
import type { Span } from '../../scoreboard/probe.js';
import { REQUIRES } from '../model-state.js';
import { ExpectedLevels } from './levels.js';
import type { Signals } from './signals.js';

const LEVELS = range(LEVEL_Z + 1);

const real = (volts: number): string => `${Number(volts.toFixed(3))}`;

/** Writes the signals that follow the scan: COM and SEG, expected and actual, and what is worked out from them. */
export class PanelTraces {
  private readonly expectedLevels: ExpectedLevels;
  private readonly names: readonly string[];
  private readonly unknown: Uint8Array;
  private expected: Uint8Array | undefined;
  private actual: Uint8Array | undefined;
  private kind = '';
  private place = -1;
  /** As text: the volts of each level, and of each COM level less each SEG level. */
  private volts: readonly string[] = [];
  private across: readonly (readonly string[])[] = [];
  private ladder: readonly number[] = [];
  private rescaled = false;

  constructor(
    private readonly chip: Chip,
    private readonly signals: Signals,
    private readonly file: VcdFile,
  ) {
    this.expectedLevels = new ExpectedLevels(chip);
    this.names = LEVELS.map((level) => levelName(chip, level));
    this.unknown = new Uint8Array(chip.com.length + chip.seg.length).fill(LEVEL_X);
  }

  supply(ladder: readonly number[]): void {
    if (ladder.every((volts, level) => volts === this.ladder[level])) return;
    this.ladder = ladder;
    this.volts = LEVELS.map((level) => real(ladder[level] ?? NaN));
    this.across = LEVELS.map((com) => LEVELS.map((seg) => real(ladder[com] - ladder[seg])));
    this.rescaled = true;
  }

  write({ expected, sample }: Span): void {
    const { file, signals } = this;
    const { com } = signals.focus;
    const seg = this.chip.com.length + signals.focus.seg;
    this.writeScan(expected);
    const wanted = this.expectedLevels.of(expected);
    if (wanted !== this.expected || this.rescaled) {
      this.writeLevels('expected', wanted, this.expected);
      file.set(signals.expected.comPin, wanted[com] === LEVEL_X ? '-' : this.names[wanted[com]]);
      file.set(signals.expected.segPin, wanted[seg] === LEVEL_X ? '-' : this.names[wanted[seg]]);
      file.set(signals.volts.expectedDot, this.across[wanted[com]][wanted[seg]]);
      this.expected = wanted;
    }
    // Logic outputs have no level without M. The checker minds that only during a scan, and the file must judge alike.
    const actual = !sample || (sample.mUnknown && expected.kind === 'line') ? this.unknown : sample.levels;
    if (actual !== this.actual || this.rescaled) {
      this.writeLevels('actual', actual, this.actual);
      file.set(signals.actual.comPin, this.names[actual[com]]);
      file.set(signals.actual.segPin, this.names[actual[seg]]);
      file.set(signals.volts.com, this.volts[actual[com]]);
      file.set(signals.volts.seg, this.volts[actual[seg]]);
      file.set(signals.volts.dot, this.across[actual[com]][actual[seg]]);
      this.actual = actual;
    }
    this.rescaled = false;
  }

  private writeLevels(side: 'expected' | 'actual', levels: Uint8Array, before: Uint8Array | undefined): void {
    const { com, seg } = this.signals[side];
    this.file.eachLevel(this.signals.each[side], levels, before);
    this.file.levels(com, levels, 0, before);
    this.file.levels(seg, levels, this.chip.com.length, before);
  }

  private writeScan({ kind, frame, line, m }: Expected): void {
    const scanning = kind === 'line';
    const place = scanning ? 512 * frame + 2 * line + m : -1;
    if (kind === this.kind && place === this.place) return;
    this.kind = kind;
    this.place = place;
    const { file } = this;
    const { scan } = this.signals;
    file.set(scan.requires, REQUIRES[kind]);
    // Counted from 1, as reports do.
    file.set(scan.frame, scanning ? (frame + 1).toString(2) : 'z');
    file.set(scan.line, scanning ? (line + 1).toString(2) : 'z');
    file.set(scan.m, scanning ? '01'[m] : 'z');
  }
}
