import type { DecodedTransfer } from '../../models/chip.js';
import type { Step as ScriptStep } from '../../models/steps.js';
import { InputError } from '../base/errors.js';
import type { Device } from '../link/device.js';
import { Session, type SessionOptions } from '../link/session.js';
import { emptyRunMismatch, type ScenarioResult, scenarioVerdict } from '../report/result.js';
import { scenarioReport } from '../report/text.js';
import type { Outcome } from '../scoreboard/outcome.js';
import { compile } from '../stimulus/compile.js';
import type { Lcd, Mismatch, Reads, Step, Warning } from './types.js';

/** A session behind the API. */
export class DrivenLcd implements Lcd {
  private readonly session: Session;
  private outcome: Outcome;
  private reads: Reads = { data: [], status: [] };
  /** Calls take turns, so that one that was not awaited cannot interleave with the next. */
  private turn: Promise<unknown> = Promise.resolve();
  private closed = false;
  /** Some call has been rejected, so `close` need not hide that behind a second error. */
  private failed = false;

  constructor(
    private readonly name: string,
    device: Device,
    private readonly options: SessionOptions,
  ) {
    this.session = new Session(device, { ...options, probe: { transfer: (transfer) => this.record(transfer) } });
    this.outcome = this.session.outcome();
  }

  get glass(): readonly string[] {
    return this.outcome.glass;
  }

  get text(): readonly string[] {
    return this.outcome.text ?? [];
  }

  get mismatches(): readonly Mismatch[] {
    return this.outcome.mismatches;
  }

  get warnings(): readonly Warning[] {
    return this.outcome.warnings;
  }

  run(...steps: Step[]): Promise<Reads> {
    return this.inTurn(async () => {
      if (this.closed) throw new InputError('this LCD is closed. Open another');
      if (!steps.every((step) => typeof step === 'object' && step !== null && 'op' in step))
        throw new InputError('run takes steps, such as run(steps.reset(), steps.cmd(0x15))');
      const actions = await compile(steps as unknown as ScriptStep[], this.options.chip);
      this.reads = { data: [], status: [] };
      try {
        await this.session.play(actions);
      } catch (error) {
        await this.finish();
        throw error;
      }
      this.accept(this.session.outcome());
      return this.reads;
    });
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      if (this.closed) return;
      const before = this.outcome;
      await this.finish();
      // A design may report an error as it ends.
      if (!this.failed) this.refuseNewMismatches(before);
      const { chip, panel } = this.options;
      const run = { chip: chip.name, exact: false, waived: [], notes: [], scenarios: [this.result()] };
      const empty = emptyRunMismatch({ ...run, mayBeEmpty: this.failed || !panel });
      if (empty) throw new MismatchError(empty.message, [empty]);
    });
  }

  /** The promise that it returns has no handler of ours, so a failure that nobody awaits is an unhandled rejection. */
  private async inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => {
      this.failed = true;
    });
    return await done;
  }

  private async finish(): Promise<void> {
    this.closed = true;
    this.outcome = await this.session.finish();
  }

  private accept(outcome: Outcome): void {
    const before = this.outcome;
    this.outcome = outcome;
    this.refuseNewMismatches(before);
  }

  private refuseNewMismatches(before: Outcome): void {
    const { outcome } = this;
    if (outcome.tally.differing > before.tally.differing || outcome.mismatches.length > before.mismatches.length)
      throw new MismatchError(scenarioReport(this.options.chip, this.result()), outcome.mismatches);
  }

  private record({ read, data, byte }: DecodedTransfer): void {
    if (read) this.reads[data ? 'data' : 'status'].push(byte);
  }

  private result(): ScenarioResult {
    const { name, outcome } = this;
    const verdict = scenarioVerdict(outcome, undefined);
    return { ...outcome, id: name, name, bus: this.options.hostBus.name, verdict, seconds: 0, files: {} };
  }
}

/** The design differs from the model. The message is the report that `comseg run` prints. */
export class MismatchError extends Error {
  override readonly name: string = 'MismatchError';

  constructor(
    message: string,
    readonly mismatches: readonly Mismatch[],
  ) {
    super(message);
  }
}
