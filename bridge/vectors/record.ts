import { addTallies } from '../check/outcome.js';
import type { Probe } from '../check/probe.js';
import { type RunResult, runVerdict } from '../run/result.js';
import type { Scenario } from '../run/scenarios.js';
import type { Design } from '../sim/design.js';
import { Capture } from './capture.js';
import { VectorFolder } from './folder.js';
import { fontDigest } from './format.js';
import { designPictures } from './pictures.js';

/** Records a live run as vectors with the design's own phase and ports. */
export class RunRecorder {
  private readonly folder: VectorFolder;

  constructor(
    private readonly design: Design,
    path: string,
  ) {
    this.folder = new VectorFolder(path, design.config, design.wiring);
  }

  probe({ id, bus }: Scenario): Probe | undefined {
    const { chip, halves, font, rtl, waive } = this.design.config;
    const header = { chip, bus, halves, font: fontDigest(chip, font), design: rtl.top };
    return new Capture(this.folder.open(id), header, designPictures(chip), waive);
  }

  /** Keeps the vectors if the run passed. Returns notes for the report. */
  finish(result: RunResult): string[] {
    const { edges } = addTallies(result.scenarios.map(({ tally }) => tally));
    if (runVerdict(result) === 'pass' && edges > 0) return this.folder.commit(edges);
    this.folder.discard();
    return ['No vectors were written, because only a run that passes is recorded.'];
  }
}
