import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Rom } from '../../../models/font/rom.js';
import { fileError, InputError, ToolError } from '../../base/errors.js';
import { writeFileAtomic } from '../../base/output.js';
import { isFile } from '../../base/paths.js';
import { type Device, RecordingDevice } from '../../link/device.js';
import { type Attempt, attempt, type Session, type SessionOptions } from '../../link/session.js';
import type { Detail } from '../../report/detail/detail.js';
import type { PlaybackRecorder } from '../../report/playback/recorder.js';
import { type ScenarioResult, scenarioVerdict } from '../../report/result.js';
import { removeWaves } from '../../report/waves/folder.js';
import type { Recording, RecordingOptions } from '../../report/waves/recording.js';
import { allProbes, type Probe } from '../../scoreboard/probe.js';
import { Witness } from '../../scoreboard/witness.js';
import type { Design } from '../../sim/design.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import { type RunSettings, sessionOptions, startSimulation } from './session-setup.js';

export interface ScenarioOptions extends RunSettings {
  readonly waves: 'all' | 'failure' | 'off';
  /** The folder for waves and reports. */
  readonly out: string;
  /** Dump the design's own signals with the waves, and write FST beside VCD. */
  readonly internals?: boolean;
  readonly fst?: boolean;
  /** Write the waves in the form that sigrok reads too. */
  readonly plainVcd?: boolean;
  /** Stop at the first mismatch. */
  readonly bail?: boolean;
  /** Write no file of what the design prints. */
  readonly noLog?: boolean;
  /** The words of the command that would run this scenario again. */
  again?(scenario: Scenario): string[];
  /** A further probe for a scenario's first pass. */
  probe?(scenario: Scenario): Probe | undefined;
  onStart?(soFar: SoFar): void;
}

/** What a scenario has found so far, as one that did not reach its end for this reason. Nothing, if it has no mismatch. */
export type SoFar = (reason: string) => ScenarioResult | undefined;

const LOG_NAME = 'design.log';

/** One pass through a scenario. */
interface Pass extends Attempt {
  readonly log?: string;
  readonly detail?: Detail;
  readonly playback?: string;
}

type Finished = Pass & Pick<ScenarioResult, 'files'>;

function copyRom(from: Rom, to = new Rom()): Rom {
  to.rows.set(from.rows);
  to.missing.set(from.missing);
  return to;
}

/**
 * The first pass carries no probe for a failure, so that a pass costs nothing more. A failure is gone through a second
 * time, when it is known which pins and which time to draw.
 */
class ScenarioRun {
  private readonly folder: string;
  private readonly session: SessionOptions;
  /** The font as it stood before this scenario could teach it anything. */
  private readonly rom: Rom | undefined;
  private recording: Recording | undefined;
  /** The session of the first pass. */
  first: Session | undefined;
  /** Why the waves, or some of them, could not be written. */
  private trouble: InputError | ToolError | undefined;

  constructor(
    private readonly design: Design,
    private readonly scenario: Scenario,
    private readonly options: ScenarioOptions,
  ) {
    this.folder = join(options.out, scenario.id);
    this.session = sessionOptions(design, scenario, options);
    this.rom = this.session.rom && copyRom(this.session.rom);
  }

  async run(): Promise<Finished> {
    try {
      const pass = await this.passes();
      const log = this.saveLog(pass.log);
      removeWaves(this.folder);
      await this.recording?.save(pass).catch((error) => this.note(error));
      const files = { ...this.recording?.files, ...(log && { log }) };
      if (!this.trouble) return { ...pass, files };
      // A verdict other than a pass matters more than its waves.
      if (scenarioVerdict(pass.outcome, pass.error) === 'pass') throw this.trouble;
      const warning = { time: 0, rule: 'waves', message: this.trouble.message, count: 1 };
      return { ...pass, outcome: { ...pass.outcome, warnings: [...pass.outcome.warnings, warning] }, files };
    } finally {
      this.recording?.discard();
    }
  }

  /** Returns the log's path, unless the design printed nothing. */
  private saveLog(text: string | undefined): string | undefined {
    if (this.options.noLog) return undefined;
    const path = join(this.folder, LOG_NAME);
    try {
      if (text) writeFileAtomic(path, `${text}\n`);
      else if (isFile(path)) rmSync(path);
      return text ? path : undefined;
    } catch (error) {
      this.note(fileError(error, 'write', path));
      return undefined;
    }
  }

  private async passes(): Promise<Pass> {
    const { design, scenario, options, session } = this;
    const { waves, bail } = options;
    if (waves === 'all') await this.record(session, {});
    if (this.trouble) throw this.trouble;
    const simulation = startSimulation(design, options, this.recording?.dumpFile);
    const device = new RecordingDevice(simulation);
    const recorder = waves === 'all' ? await this.recorder() : undefined;
    const first = await this.play(device, {
      ...session,
      probe: allProbes([options.probe?.(scenario), this.recording?.probe, recorder]),
      stop: ({ findings }) => (bail === true || waves === 'all') && findings.mismatches.length > 0,
    });
    const failed = first.outcome.mismatches.length > 0;
    const pass = { ...first, log: simulation.log, playback: failed ? undefined : recorder?.packed(first.outcome) };
    if (failed && waves === 'all' && !bail && first.error === undefined) return this.restart(pass);
    return failed || (first.error !== undefined && waves === 'failure') ? this.review(pass, device.replay()) : pass;
  }

  /** Goes through the failure again, from the device's recorded answers if they will do, and stops soon after it. */
  private async review(first: Pass, tape: Device | undefined): Promise<Pass> {
    const { design, options } = this;
    const { waves } = options;
    if (waves === 'off' && !tape) return first;
    const { extentAround } = await import('../../report/waves/recording.js');
    const [mismatch] = first.outcome.mismatches;
    const session = { ...this.session, rom: this.rom };
    const extent = extentAround(session, mismatch?.time ?? first.outcome.time);
    if (waves !== 'off') await this.record(session, { mismatch, extent: waves === 'all' ? undefined : extent });
    const dumpFile = this.recording?.dumpFile;
    const device = tape && !dumpFile ? tape : startSimulation(design, options, dumpFile);
    const end = Math.min(waves === 'all' ? Infinity : extent.until, first.outcome.time);
    const stopping: SessionOptions = { ...session, stop: (_, time) => time >= end };
    const { detail, playback } = await this.playInDetail(device, stopping, first);
    return { ...first, detail, playback };
  }

  /** Runs the whole scenario again, in place of a first pass that went only as far as its first mismatch. */
  private async restart(first: Pass): Promise<Pass> {
    const { design, options, session } = this;
    if (this.rom) copyRom(this.rom, session.rom);
    await this.record(session, { mismatch: first.outcome.mismatches[0] });
    const simulation = startSimulation(design, options, this.recording?.dumpFile);
    const second = await this.playInDetail(simulation, session, first);
    // A design that fails only now and then has still failed.
    return second.outcome.mismatches.length > 0 ? { ...second, log: simulation.log } : first;
  }

  private async record(session: SessionOptions, focus: Pick<RecordingOptions, 'mismatch' | 'extent'>): Promise<void> {
    const { Recording } = await import('../../report/waves/recording.js');
    const { internals, fst, plainVcd } = this.options;
    this.recording?.discard();
    this.recording = undefined;
    try {
      this.recording = new Recording(this.folder, session, { internals, fst, plainVcd, ...focus });
    } catch (error) {
      this.note(error);
    }
  }

  private note(error: unknown): void {
    if (!(error instanceof InputError || error instanceof ToolError)) throw error;
    this.trouble = error;
  }

  private async recorder(mismatchTime?: number): Promise<PlaybackRecorder> {
    const { PlaybackRecorder } = await import('../../report/playback/recorder.js');
    return new PlaybackRecorder(this.session.chip, { seesGlass: true, mismatchTime });
  }

  private async playInDetail(device: Device, session: SessionOptions, first: Pass): Promise<Pass> {
    const { DetailProbe } = await import('../../report/detail/probe.js');
    const probe = new DetailProbe(session.chip);
    const recorder = await this.recorder(first.outcome.mismatches[0]?.time);
    const pass = await this.play(device, { ...session, probe: allProbes([probe, recorder, this.recording?.probe]) });
    return { ...pass, detail: probe.detail(pass.outcome), playback: recorder.packed(pass.outcome) };
  }

  private play(device: Device, options: SessionOptions): Promise<Attempt> {
    const { scenario } = this;
    return attempt(device, options, (session) => {
      this.first ??= session;
      return scenario.windows ? session.playWindows(scenario.windows()) : session.play(scenario.actions);
    });
  }
}

async function runPlain(design: Design, scenario: Scenario, options: ScenarioOptions): Promise<ScenarioResult> {
  const started = performance.now();
  const run = new ScenarioRun(design, scenario, options);
  const describe = (pass: Finished): ScenarioResult => resultOf(scenario, options, pass, started);
  options.onStart?.((error) => {
    const outcome = run.first?.outcome();
    return outcome?.mismatches.length ? describe({ outcome, error, files: {} }) : undefined;
  });
  return describe(await run.run());
}

const SUPPLY_RULES: readonly string[] = ['rating', 'v0-above-vout', 'power-combination', 'dc'];

/**
 * Simulates and checks one scenario, and writes its waves and its log. A generated one earns its own coverage points, if
 * all that it meant to have compared was.
 */
export async function runScenario(
  design: Design,
  scenario: Scenario,
  options: ScenarioOptions,
): Promise<ScenarioResult> {
  const written = scenario.generated?.write();
  if (!written) return runPlain(design, scenario, options);
  const witness = new Witness();
  const probe = (): Probe | undefined => allProbes([options.probe?.(scenario), witness]);
  const result = await runPlain(design, scenario, { ...options, probe });
  const earned = result.verdict === 'pass' && witness.looks >= written.looks && result.tally.reads >= written.reads;
  return {
    ...result,
    covered: earned ? [...result.covered, ...written.points] : result.covered,
    // It goes through every setting of the supply on purpose, which says nothing about the design.
    warnings: result.warnings.filter(({ rule }) => !SUPPLY_RULES.includes(rule)),
  };
}

function resultOf(scenario: Scenario, options: ScenarioOptions, pass: Finished, started: number): ScenarioResult {
  const { outcome, error, log, detail, playback, files } = pass;
  const verdict = scenarioVerdict(outcome, error);
  return {
    id: scenario.id,
    name: scenario.name,
    bus: scenario.bus.name,
    verdict,
    error,
    ...outcome,
    seconds: (performance.now() - started) / 1000,
    again: options.again?.(scenario),
    files,
    log: verdict === 'fail' ? log || undefined : undefined,
    detail,
    playback,
  };
}
