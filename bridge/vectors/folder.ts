import { basename, join } from 'node:path';
import type { Config } from '../config/config.js';
import { formatSize } from '../files/limits.js';
import { OutputFile } from '../files/output.js';
import { plural, shellWords } from '../report/text.js';
import type { Wiring } from '../sim/wiring.js';
import { checkBenchFolder, writeBench } from './bench.js';
import { csvBytes, writeCsv } from './csv.js';
import { EXTENSION } from './format.js';
import { readBlock } from './lines.js';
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
