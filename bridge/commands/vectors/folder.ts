import { basename, join } from 'node:path';
import { formatSize } from '../../base/limits.js';
import { OutputFile } from '../../base/output.js';
import { plural, shellWords } from '../../base/units.js';
import type { Config } from '../../config/config.js';
import { csvBytes, writeCsv } from '../../formats/vectors/csv.js';
import { EXTENSION, fontDigest } from '../../formats/vectors/format.js';
import { readBlock } from '../../formats/vectors/lines.js';
import type { Wiring } from '../../pins/wiring.js';
import { type RunResult, runVerdict } from '../../report/result.js';
import { addTallies } from '../../scoreboard/outcome.js';
import type { Probe } from '../../scoreboard/probe.js';
import type { Design } from '../../sim/design.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import { checkBenchFolder, writeBench } from './bench.js';
import { Capture } from './capture.js';
import { checkTakesClock } from './fit.js';
import { designPictures } from './pictures.js';
import { vectorFiles } from './stored.js';

/** The most CSV that is written unasked. */
const MODEST_CSV_BYTES = 32 * 1024 * 1024;

/** A folder of vectors with their bench and CSV. Nothing takes its final name until the set is whole. */
export class VectorFolder {
  private readonly files = new Map<string, OutputFile>();

  constructor(
    private readonly path: string,
    private readonly config: Config,
    private readonly wiring: Wiring,
  ) {
    checkTakesClock(config, wiring);
    checkBenchFolder(path);
  }

  open(id: string): OutputFile {
    const file = new OutputFile(join(this.path, id + EXTENSION));
    this.files.set(id, file);
    return file;
  }

  /** Takes in a vector file as it is. */
  copy(id: string, source: string): OutputFile {
    const file = this.open(id);
    for (let at = 0, block = readBlock(source, 0); block.length > 0; block = readBlock(source, at)) {
      file.writeBytes(block);
      at += block.length;
    }
    return file;
  }

  discard(): void {
    for (const file of this.files.values()) file.discard();
  }

  /** `edges` is the total of the set, and `csv` is missing to write it only if it is modest. Returns what to tell. */
  commit(edges: number, csv?: boolean): string[] {
    const { path, config, files } = this;
    const ids = [...files.keys()].sort();
    for (const file of files.values()) file.commit();
    writeBench(path, ids, config, this.wiring);
    const bytes = csvBytes(config.chip, edges);
    const withCsv = csv ?? bytes <= MODEST_CSV_BYTES;
    if (withCsv) for (const id of ids) writeCsv(join(path, id + EXTENSION), join(path, id));
    const older = vectorFiles(path, `*${EXTENSION}`).filter((file) => !files.has(basename(file, EXTENSION))).length;
    const notes = [
      `Wrote ${plural(ids.length, 'vector file')}${withCsv ? ' with CSV' : ''} and a bench. Run it with: ${shellWords(['make', '-C', path])}`,
      !withCsv &&
        csv === undefined &&
        `The CSV would take about ${formatSize(bytes)}, so it was left out. \`comseg vectors --csv\` writes it.`,
      older > 0 &&
        `The folder also holds ${plural(older, 'older vector file')}, which a replay runs and the bench does not.`,
    ];
    return notes.filter((note) => typeof note === 'string');
  }
}

/** Records a live run as vectors with the design's own phase and ports. */
export class RunRecorder {
  private readonly folder: VectorFolder;
  private readonly recorded = new Set<string>();

  constructor(
    private readonly design: Design,
    path: string,
  ) {
    this.folder = new VectorFolder(path, design.config, design.wiring);
  }

  probe({ id, bus }: Scenario): Probe | undefined {
    const { chip, halves, font, rtl, waive } = this.design.config;
    const header = { chip, bus, halves, font: fontDigest(chip, font), design: rtl.top };
    this.recorded.add(id);
    return new Capture(this.folder.open(id), header, designPictures(chip), waive);
  }

  /** Keeps the vectors if the run passed. Returns notes for the report. */
  finish(result: RunResult): string[] {
    const { edges } = addTallies(result.scenarios.filter(({ id }) => this.recorded.has(id)).map(({ tally }) => tally));
    if (runVerdict(result) === 'pass' && edges > 0) return this.folder.commit(edges);
    this.folder.discard();
    return ['No vectors were written, because only a run that passes is recorded.'];
  }
}
