import { join } from 'node:path';
import type { Chip } from '../../models/chip.js';
import type { Mismatch } from '../check/findings.js';
import { writeFileAtomic } from '../files/output.js';
import type { SessionOptions } from '../run/session.js';
import { WAVE_FILES } from './folder.js';
import type { WaveHeader } from './header.js';
import { saveFile, type View } from './save-file.js';
import { type Focus, Signals } from './signals.js';
import { type Extent, WaveWindow } from './window.js';

/** What a waveform is about: a mismatch, or the moment at which the simulator failed. */
export interface Subject {
  readonly time: number;
  readonly mismatch?: Mismatch;
}

/** A failure's waves go on for this many frames after it, and a window starts twice as many before. */
const FRAMES = 4;
const MOST_BYTES = 48_000_000;
export const WHOLE: Extent = { from: 0, mostBytes: Infinity, until: Infinity };

function headerOf({ chip, hostBus, exact, waive, singleClock, panel, bus, board, rom }: SessionOptions): WaveHeader {
  const hex = (rows: Uint8Array): string => Buffer.from(rows).toString('hex');
  return {
    version: 1,
    chip: chip.name,
    bus: hostBus.name,
    exact: exact ?? false,
    waive: waive ?? [],
    singleClock: singleClock ?? false,
    showsM: panel?.showsM ?? true,
    sharedEnable: bus?.sharedEnable ?? false,
    board: board && Object.keys(board).length > 0 ? board : undefined,
    font: rom && hex(rom.rows),
    unlearnt: rom?.missing.some(Boolean) ? hex(rom.missing) : undefined,
  };
}

/** The length of a line and of a frame in the chip's reset state: near enough to size a view by. */
function scanTimes({ chip, halves }: SessionOptions): { line: number; frame: number } {
  const { lines, referenceClocks } = chip.create({}).screen.state.layout;
  const line = 2 * referenceClocks * Math.max(...halves);
  return { line, frame: lines * line };
}

export function extentAround(options: SessionOptions, time: number): Extent {
  const margin = FRAMES * scanTimes(options).frame;
  return { from: time - 2 * margin, mostBytes: MOST_BYTES, until: time + margin };
}

function focusOf(chip: Chip, mismatch: Mismatch | undefined): Focus {
  const pin = mismatch?.pin ?? '';
  return { com: Math.max(chip.com.indexOf(pin), 0), seg: Math.max(chip.seg.indexOf(pin), 0) };
}

/** The waveform files of one pass through a scenario. */
export class Recording {
  readonly probe: WaveWindow;
  private readonly signals: Signals;

  constructor(
    private readonly folder: string,
    private readonly options: SessionOptions,
    extent: Extent,
    private readonly subject?: Subject,
  ) {
    const { chip } = options;
    const mismatch = subject?.mismatch;
    this.signals = new Signals(chip, focusOf(chip, mismatch));
    const busWrongAt = mismatch?.pin.startsWith('DB') ? mismatch.time : undefined;
    const path = join(folder, WAVE_FILES.vcd);
    this.probe = new WaveWindow({ path, chip, header: headerOf(options), signals: this.signals, busWrongAt }, extent);
  }

  /** Returns the files by kind. */
  async save(): Promise<Record<string, string>> {
    const [vcd, gtkw] = [WAVE_FILES.vcd, WAVE_FILES.gtkw].map((name) => join(this.folder, name));
    this.probe.writer?.file.commit();
    writeFileAtomic(gtkw, saveFile(WAVE_FILES.vcd, this.signals, this.view()));
    return { vcd, gtkw };
  }

  discard(): void {
    this.probe.writer?.file.discard();
  }

  private view(): View {
    const { until } = this.probe;
    const { frame } = scanTimes(this.options);
    return { from: Math.max(0, until - 2 * frame), to: until, marker: this.subject?.time };
  }
}
