import { mkdtempSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError, ToolError } from '../../base/errors.js';
import { onExit } from '../../base/processes.js';
import { temporaryRoot } from '../../base/temporary.js';
import { addPoints, type RtlPoint } from '../../formats/rtl-coverage.js';
import type { RtlCoverage, RunResult } from '../../report/result.js';
import { cacheFolder } from '../../sim/cache.js';
import { type Design, SIMULATORS } from '../../sim/design.js';
import { takesVhdl } from '../../sim/languages.js';
import type { RtlCoverageTool, Simulator } from '../../sim/simulator.js';

export function coverageToolOf(simulator: Simulator): RtlCoverageTool {
  const { name, rtlCoverage } = simulator;
  if (rtlCoverage) return rtlCoverage;
  if (takesVhdl(simulator)) throw new InputError('the coverage of VHDL cannot be measured. Drop --rtl-coverage');
  const able = SIMULATORS.filter((other) => other.rtlCoverage).map((other) => other.name);
  throw new InputError(
    `${name} cannot measure the coverage of RTL. Give --sim ${able.join(' or ')} with --rtl-coverage`,
  );
}

/** Adds up what a run's simulations reach of the design's own source. */
export class RtlCollector {
  /** The design, set to count what it reaches. */
  readonly design: Design;
  private readonly tool: RtlCoverageTool;
  private readonly folder = mkdtempSync(join(temporaryRoot(), 'comseg-coverage-'));
  private readonly removeFolder = onExit(() => rmSync(this.folder, { recursive: true, force: true }));
  private points: RtlPoint[] = [];
  private simulations = 0;

  constructor(design: Design) {
    const { program, simulator } = design;
    this.tool = coverageToolOf(simulator);
    this.design = { ...design, program: { ...program, args: [...program.args, ...this.tool.arguments(this.folder)] } };
  }

  /** Takes in the counts of the simulations that have ended, so that they do not pile up on the disk. */
  collect(): void {
    const counted = this.tool.take(this.folder);
    this.simulations += counted.length;
    this.points = addPoints([...this.points, ...counted.flat()]);
  }

  finish({ scenarios }: RunResult): RtlCoverage {
    this.collect();
    this.removeFolder();
    const ended = scenarios.filter(({ verdict }) => verdict !== 'error').length;
    if (this.simulations < ended)
      throw new ToolError(
        `only ${this.simulations} of ${ended} simulations wrote their coverage. Check for a full disk`,
      );
    const { folder } = this.design.config.rtl;
    // The harness is built in the cache, and is no part of the design.
    const own = this.points.filter(({ file }) => !resolve(folder, file).startsWith(`${cacheFolder()}/`));
    return { folder, points: own.map((point) => ({ ...point, file: relative(folder, resolve(folder, point.file)) })) };
  }
}
