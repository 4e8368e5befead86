import type { Chip, Model } from '../../models/chip.js';
import { decodeText } from '../../models/font/names.js';
import type { Rom } from '../../models/font/rom.js';
import { hex } from '../../models/format.js';
import type { Layout } from '../../models/lcd/screen.js';
import type { Board } from '../../models/lcd/voltages.js';
import { hostDriven } from '../../models/pins.js';
import type { Cause } from '../stimulus/step-log.js';
import { BusCheck } from './bus-check.js';
import { Expected, type Scan } from './expected.js';
import { Explainer } from './explain.js';
import { Findings } from './findings.js';
import { Glass, isShowing, modelGlass } from './glass.js';
import { emptyTally, type Outcome } from './outcome.js';
import { PanelCheck } from './panel-check.js';
import type { Probe, Span } from './probe.js';
import { ReferenceScan } from './reference-scan.js';
import { Row, Rows } from './rows.js';
import type { Sample } from './sample.js';
import { ScanLock } from './scan-lock.js';

/** What can be seen of the device. With none of it, the model runs alone. */
export interface Visibility {
  /** Its COM and SEG pins, and whether they tell M. */
  readonly panel?: { readonly showsM: boolean };
  /** What it drives on DB. `release` is false where that cannot be told from what the host drives. */
  readonly bus?: { readonly release: boolean; readonly sharedEnable: boolean };
}

export interface CheckOptions extends Visibility {
  readonly chip: Chip;
  readonly exact?: boolean;
  readonly waive?: readonly string[];
  readonly singleClock?: boolean;
  readonly startReset?: boolean;
  readonly rom?: Rom;
  readonly board?: Board;
  readonly probe?: Probe;
  /** The script step that was running at a time. */
  readonly stepAt?: (time: number) => Cause | undefined;
}

/** The reads that a result lists. Later ones are still checked. */
const MOST_READS = 100_000;

/**
 * Takes the pin changes of any source (a simulator, a trace, or a script alone) in time order, runs the model on the
 * inputs, and compares the outputs. The first call must be `inputs`, with the levels that the pins start at.
 */
export class Scoreboard {
  readonly model: Model;
  readonly findings = new Findings();
  readonly tally = emptyTally();
  /** The last byte that the device answered. */
  lastRead = 0;

  private readonly chip: Chip;
  private readonly probe: Probe | undefined;
  private readonly scan: Scan;
  private readonly panelCheck: PanelCheck;
  private readonly busCheck: BusCheck | undefined;
  private readonly glass: Glass;
  private readonly span: Span;
  private readonly reads: string[] = [];
  private pins = 0;
  private faultsAtLastRead = 0;
  /** Edges that matched with nothing free, since an input last changed; -Infinity once they have been credited. */
  private steady = 0;

  constructor(private readonly options: CheckOptions) {
    const { chip, probe, exact = false, waive = [], panel, bus } = options;
    const { findings } = this;
    this.chip = chip;
    this.probe = probe;
    const model = chip.create({
      ...options,
      onWarning: (time, rule, message) => findings.warn(time, rule, message),
      onRead: (byte, required) => this.read(byte, required),
      onTransfer: probe?.transfer && ((transfer) => probe.transfer?.(transfer)),
    });
    this.model = model;

    const waivesM = (layout: Layout): boolean => waive.includes(layout.inversion ? 'n-line' : 'ac-drive');
    const followsM = (layout: Layout): boolean => !panel?.showsM || waivesM(layout);
    const locks = panel !== undefined && !exact;
    const rows = new Rows(model, chip.seg.length, !locks);
    this.scan = locks
      ? new ScanLock(model.screen, rows, followsM)
      : new ReferenceScan(chip, model.screen, rows, followsM);

    const causeAt = (time: number): Cause => this.causeAt(time);
    const explainer = new Explainer(chip, model, causeAt);
    const balancesM = (layout: Layout): boolean => panel?.showsM === true && waivesM(layout);
    this.panelCheck = new PanelCheck({
      chip,
      model,
      scan: this.scan,
      findings,
      explainer,
      rom: options.rom,
      exact,
      balancesM,
    });
    this.busCheck =
      bus &&
      new BusCheck({
        drive: model.drive,
        findings,
        pullUps: chip.pullUps,
        sharedEnable: bus.sharedEnable,
        checksRelease: bus.release && !waive.includes('bus-release'),
        causeAt,
      });
    this.glass = new Glass(chip);
    const expected = new Expected(Row.dark(chip.seg.length));
    this.span = { edge: 0, count: 0, time: 0, step: 0, sample: undefined, expected, matched: true };
    probe?.start?.(model);
  }

  /** The input word changes. */
  inputs(pins: number, time: number): void {
    const { busCheck } = this;
    if (busCheck) this.settleBus(busCheck, time);
    this.pins = pins;
    this.steady = 0;
    this.model.inputs(pins, time, this.tally.edges, busCheck ? busCheck.seen : -1);
    this.probe?.inputs?.(pins, time, this.model.drive);
  }

  /** What the device drives on DB changes. `unknown` names the driven pins that are X. */
  bus(time: number, value: number, driven: number, unknown: number): void {
    const { busCheck } = this;
    if (!busCheck) return;
    this.settleBus(busCheck, time);
    busCheck.value = value & driven;
    busCheck.driven = driven;
    busCheck.unknown = unknown;
    this.probe?.bus?.(time, value, driven, unknown);
  }

  /** COM and SEG are like this from the next edge on. A source with a panel must call it before its first edge. */
  panel(sample: Sample): void {
    this.span.sample = sample;
  }

  /** The chip clock makes `count` edges, the first at `time`, `step` apart. */
  edges(time: number, step: number, count: number): void {
    const { span, scan, tally, busCheck } = this;
    const { expected, sample } = span;
    const { screen, drive } = this.model;
    for (let done = 0; done < count; ) {
      const edge = tally.edges;
      const at = time + done * step;
      let most = count - done;
      // A read window can open or close on a clock edge.
      if (busCheck && drive.required !== 0 && (edge < drive.fromEdge || edge < drive.fleetingUntil)) {
        this.settleBus(busCheck, at);
        most = 1;
      }
      const edges = scan.expect(expected, edge, most, sample);
      const matched = !sample || this.panelCheck.judge(expected, sample, edge, edges, at);
      if (sample) this.glass.show(sample, edge + edges);
      if (screen.state.on) this.count(expected, edges);
      if (!matched) this.steady = -Infinity;
      else if (this.steady >= 0 && edge >= screen.from) this.credit(expected, edges);
      if (this.probe) this.tell(this.probe, edge, edges, at, step, matched);
      scan.passed(edge, edges);
      tally.edges += edges;
      done += edges;
    }
  }

  /** What has been found up to `time`. The scoreboard can go on afterwards. */
  outcome(time: number): Outcome {
    const { chip, model, findings, tally, scan } = this;
    if (this.busCheck) this.settleBus(this.busCheck, time);
    const { lines, maxClocks } = model.screen.state.layout;
    const codes = model.codes()?.map((line) => (isShowing(model) ? line : line.map(() => 0x20)));
    const { charset } = chip;
    return {
      tally: { ...tally, differing: findings.differing },
      time,
      mismatches: findings.mismatches.toSorted((a, b) => a.time - b.time),
      warnings: [...findings.warnings],
      onlyRom: findings.onlyRom,
      glass: this.options.panel
        ? this.glass.rows(tally.edges - lines * 2 * maxClocks)
        : modelGlass(chip, model, scan instanceof ReferenceScan ? scan.blinkState : 0),
      text: charset && codes?.map((line) => decodeText(charset, line)),
      codes: codes?.map((line) => line.map(hex).join(' ')),
      reads: [...this.reads],
      covered: [...model.covered],
      supply: model.supply(this.options.board ?? {}),
    };
  }

  /** The source has ended. */
  finish(time: number): Outcome {
    this.checkSupply(time);
    const outcome = this.outcome(time);
    this.probe?.finish?.(time);
    return outcome;
  }

  private settleBus(busCheck: BusCheck, time: number): void {
    if (busCheck.idle(time)) return;
    const { faults } = busCheck;
    busCheck.settle(time, this.tally.edges, hostDriven(this.pins));
    if (busCheck.faults !== faults) this.probe?.busFault?.(time);
  }

  private count({ kind, row }: Expected, edges: number): void {
    const { tally } = this;
    const coms = this.chip.com.length;
    const pins = coms + row.pins.length;
    tally.displayed += pins * edges;
    if (kind === 'line') {
      tally.required += (coms + row.requiredCount) * edges;
      tally.locked += edges;
    } else if (kind === 'parked') tally.required += pins * edges;
    else if (kind === 'any-line') tally.required += coms * edges;
  }

  /** Tells the model once a whole frame, or a frame's worth of a stopped clock, has matched with nothing left free. */
  private credit({ kind, row }: Expected, edges: number): void {
    const { model } = this;
    const { mode, state } = model.screen;
    if (mode === 'open') return;
    this.steady = kind === 'line' && row.until !== Infinity ? 0 : this.steady + edges;
    const needsFrame = mode === 'scanning' || mode === 'held';
    if (needsFrame && this.steady < state.layout.lines * (this.scan.lineEdges || 2 * state.layout.maxClocks)) return;
    this.steady = -Infinity;
    model.confirm(mode === 'scanning' ? 'frame' : mode);
    // The recommended power-up passes through combinations that are wrong only if they are left in place.
    if (needsFrame) this.checkSupply(this.model.lastInstruction.time);
  }

  private checkSupply(time: number): void {
    for (const { rule, message } of this.model.supply(this.options.board ?? {}).problems) {
      if (!this.findings.warnings.some((warning) => warning.message === message))
        this.findings.warn(time, rule, message);
    }
  }

  private tell(probe: Probe, edge: number, count: number, time: number, step: number, matched: boolean): void {
    const { span } = this;
    span.edge = edge;
    span.count = count;
    span.time = time;
    span.step = step;
    span.matched = matched;
    probe.span?.(span);
  }

  private read(byte: number, required: number): void {
    this.lastRead = byte;
    if (this.reads.length < MOST_READS) {
      const digits = hex(byte);
      this.reads.push((required >> 4 === 0xf ? digits[0] : 'x') + ((required & 0xf) === 0xf ? digits[1] : 'x'));
    }
    const faults = this.busCheck?.faults ?? 0;
    if (required !== 0 && this.busCheck) this.tally.reads++;
    if (required !== 0 && faults === this.faultsAtLastRead) this.model.confirm('read');
    this.faultsAtLastRead = faults;
  }

  private causeAt(time: number): Cause {
    const last = this.model.lastInstruction;
    return { ...this.options.stepAt?.(time), instruction: last.time === time ? last.text : undefined };
  }
}
