import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { NS } from '../../../models/bus/spec.js';
import { writeFileAtomic } from '../../base/output.js';
import { onExit } from '../../base/processes.js';
import { makeTemporaryFolder } from '../../base/temporary.js';
import { convertToFst } from '../../formats/fst.js';
import type { WaveHeader } from '../../formats/run-header.js';
import type { Attempt, SessionOptions } from '../../link/session.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import { WAVE_FILES } from './folder.js';
import { type DesignSignal, mergeInternals } from './internals.js';
import { writePlainVcd } from './plain.js';
import { saveFile, type View } from './save-file.js';
import { focusOf, isOnBus, Signals } from './signals.js';
import { type Extent, WaveWindow } from './window.js';

type Kind = keyof typeof WAVE_FILES;

export interface RecordingOptions {
  /** Add the design's own signals, and write FST beside VCD. */
  readonly internals?: boolean;
  readonly fst?: boolean;
  /** Write the form that sigrok reads too. */
  readonly plainVcd?: boolean;
  /** The first mismatch, where an earlier pass has found it. */
  readonly mismatch?: Mismatch;
  readonly extent?: Extent;
}

/** A failure's waves go on for this many frames after it, and a window starts twice as many before. */
const FRAMES = 4;
/** GTKWave opens on this many lines of the scan, or on this much of the bus. */
const VIEW_LINES = 12;
const VIEW_BUS = 6000 * NS;
const MOST_BYTES = 48_000_000;
const WHOLE: Extent = { from: 0, mostBytes: Infinity, until: Infinity };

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

/** The reference's line and the longest frame in the chip's reset state: near enough to size a view by. */
function scanTimes({ chip, halves }: SessionOptions): { line: number; frame: number } {
  const { lines, referenceClocks, maxClocks } = chip.create({}).screen.state.layout;
  const clock = 2 * Math.max(...halves);
  return { line: referenceClocks * clock, frame: lines * maxClocks * clock };
}

export function extentAround(options: SessionOptions, time: number): Extent {
  const margin = FRAMES * scanTimes(options).frame;
  return { from: time - 2 * margin, mostBytes: MOST_BYTES, until: time + margin };
}

/** The waveform files of one pass through a scenario. */
export class Recording {
  readonly probe: WaveWindow;
  /** The paths of what has been saved. */
  readonly files: Record<string, string> = {};
  /** Where the simulator is to dump the design's own signals. */
  readonly dumpFile: string | undefined;
  private readonly removeDump: (() => void) | undefined;
  private readonly signals: Signals;

  constructor(
    private readonly folder: string,
    private readonly session: SessionOptions,
    private readonly options: RecordingOptions,
  ) {
    const { chip } = session;
    const { mismatch, extent = WHOLE } = options;
    this.signals = new Signals(chip, focusOf(chip, mismatch));
    const busWrongAt = mismatch && isOnBus(mismatch) ? mismatch.time : undefined;
    const path = join(folder, WAVE_FILES.vcd);
    this.probe = new WaveWindow({ path, chip, header: headerOf(session), signals: this.signals, busWrongAt }, extent);
    // Not in the scenario's folder, because Icarus refuses a dump whose path is not ASCII.
    const scratch = options.internals ? makeTemporaryFolder('comseg-dump-') : undefined;
    this.dumpFile = scratch && join(scratch, 'dump.vcd');
    this.removeDump = scratch ? onExit(() => rmSync(scratch, { recursive: true, force: true })) : undefined;
  }

  /** Each step leaves files that can be opened, so a later one that fails loses nothing. */
  async save(attempt: Attempt): Promise<void> {
    const path = (kind: Kind): string => join(this.folder, WAVE_FILES[kind]);
    const written = (dump: Kind, design?: readonly DesignSignal[]): void => {
      this.files[dump] = path(dump);
      const view = { ...this.view(attempt), tree: this.options.internals, design };
      writeFileAtomic(path('gtkw'), saveFile(WAVE_FILES[dump], this.signals, view));
      this.files.gtkw = path('gtkw');
    };
    this.probe.writer?.file.commit();
    written('vcd');
    if (this.options.plainVcd) {
      await writePlainVcd(path('vcd'), path('plain'), this.signals);
      this.files.plain = path('plain');
    }
    const design = this.dumpFile ? await mergeInternals(path('vcd'), this.dumpFile) : undefined;
    if (design) written('vcd', design);
    if (!this.options.fst) return;
    await convertToFst(path('vcd'), path('fst'));
    written('fst', design);
  }

  /** Drops whatever has not been saved. */
  discard(): void {
    this.probe.writer?.file.discard();
    this.removeDump?.();
  }

  private view({ outcome, error }: Attempt): View {
    const { from, until } = this.probe;
    const [mismatch] = outcome.mismatches;
    const { line, frame } = scanTimes(this.session);
    if (!mismatch) {
      const start = Math.max(from, until - 2 * frame);
      return { from: start, to: until, marker: error === undefined ? undefined : until, subject: 'glass' };
    }
    const width = isOnBus(mismatch) ? VIEW_BUS : VIEW_LINES * line;
    const start = Math.max(from, Math.min(mismatch.time - width / 2, until - width));
    return { from: start, to: start + width, marker: mismatch.time, subject: isOnBus(mismatch) ? 'bus' : 'glass' };
  }
}
