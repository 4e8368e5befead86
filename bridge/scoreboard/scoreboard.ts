import type { Drive } from '../../models/bus/drive.js';
import type { Chip, Model, ModelOptions } from '../../models/chip.js';
import { decodeText } from '../../models/font/names.js';
import type { Rom } from '../../models/font/rom.js';
import { hex } from '../../models/format.js';
import type { Layout, Screen } from '../../models/lcd/screen.js';
import type { Board } from '../../models/lcd/voltages.js';
import { hostDriven } from '../../models/pins.js';
import type { Cause } from '../stimulus/step-log.js';
import { BusCheck } from './bus-check.js';
import { ClockRate } from './clock-rate.js';
import { DESIGN_ERROR, type DesignError, DesignErrorCheck } from './design-errors.js';
import type { Expectations } from './expected.js';
import { BusExplainer, Explainer } from './explain.js';
import { Findings, type Mismatch } from './findings.js';
import { Glass, isShowing, modelGlass } from './glass.js';
import { ModelExpectations } from './model-expectations.js';
import { emptyTally, type Outcome, type Tally } from './outcome.js';
import { PanelCheck } from './panel-check.js';
import type { Probe, Span } from './probe.js';
import { ReferenceScan } from './reference-scan.js';
import { Rows } from './rows.js';
import type { Sample } from './sample.js';
import { ScanLock } from './scan-lock.js';
import { StoredExpectations } from './stored-expectations.js';
import { freeLevels, WaivedLevels } from './waived-levels.js';

/** What can be seen of the device. With none of it, the model runs alone. */
export interface Visibility {
  /** Its COM and SEG pins, and whether they tell M. With `comOnly`, every dot stays free. */
  readonly panel?: { readonly showsM: boolean; readonly comOnly?: boolean };
  /** What it drives on DB. `release` is false where that cannot be told from what the host drives. */
  readonly bus?: { readonly release: boolean; readonly sharedEnable: boolean };
}

export interface CheckOptions extends Visibility, Pick<ModelOptions, 'glass' | 'samplePeriod'> {
  readonly chip: Chip;
  readonly exact?: boolean;
  readonly waive?: readonly string[];
  readonly singleClock?: boolean;
  readonly startReset?: boolean;
  /** The device has no reset pin, and resets itself at time 0. */
  readonly powerOn?: boolean;
  /** The inputs come from a script, and not from a recording. */
  readonly scripted?: boolean;
  readonly rom?: Rom;
  readonly board?: Board;
  readonly probe?: Probe;
  /** Takes the model's warnings in place of the findings, and passes on those that stand with `warn`. */
  readonly onWarning?: ModelOptions['onWarning'];
  /** Take the expected values from this file rather than from the model. No rule of the pins can then be waived. */
  readonly vectorFile?: string;
  /** The script step that was running at a time. */
  readonly stepAt?: (time: number) => Cause | undefined;
}

/** What a source of pin changes may know of the model. */
export interface ModelView
  extends Pick<Model, 'secondRate' | 'selectsExternalClock' | 'narrow' | 'codes' | 'advice' | 'forecast'> {
  readonly screen: Readonly<Pick<Screen, 'state' | 'lost'>>;
  readonly drive: Readonly<Omit<Drive, 'open' | 'allow'>>;
}

/** The reads that a result lists. Later ones are still checked. */
const MOST_READS = 100_000;

/**
 * Takes the pin changes of any source (a simulator, a trace, or a script alone) in time order, runs the model on the
 * inputs, and compares the outputs with the model's or with stored ones. The first call must be `inputs`, with the
 * levels that the pins start at.
 */
export class Scoreboard {
  private readonly options: CheckOptions;
  private readonly golden: Model;
  private readonly found = new Findings();
  private readonly rate = new ClockRate();
  private readonly counts = emptyTally();
  private readonly probe: Probe | undefined;
  private readonly source: Expectations;
  private readonly panelCheck: PanelCheck;
  private readonly busCheck: BusCheck | undefined;
  private readonly errorCheck: DesignErrorCheck;
  private readonly waivedLevels: WaivedLevels | undefined;
  private readonly glass: Glass;
  private readonly span: Span;
  private readonly reads: string[] = [];
  private pins = 0;
  private answer = 0;
  private faultsAtLastRead = 0;

  constructor(given: CheckOptions) {
    const options = given.vectorFile === undefined ? given : { ...given, exact: true, waive: [] };
    const { chip, probe, rom, exact = false, panel, bus } = options;
    const findings = this.found;
    this.options = options;
    this.probe = probe;
    const model = chip.create({
      ...options,
      replaying: options.vectorFile !== undefined,
      clockPeriod: () => this.rate.period,
      onWarning: options.onWarning ?? ((time, rule, message, cause) => this.warn(time, rule, message, cause)),
      onRead: (byte, required) => this.read(byte, required),
      onTransfer: probe?.transfer && ((transfer) => probe.transfer?.(transfer)),
    });
    this.golden = model;
    if (panel?.comOnly) model.screen.freeForever();

    const explainer = new Explainer(chip, model, (time) => this.causeAt(time));
    const source = this.chooseSource(explainer);
    this.source = source;
    const balancesM = (layout: Layout): boolean => panel?.showsM === true && this.waivesM(layout);
    this.panelCheck = new PanelCheck({ chip, model, source, findings, explainer, rom, exact, balancesM });
    this.busCheck =
      bus &&
      new BusCheck(source, {
        pullUps: chip.pullUps,
        sharedEnable: bus.sharedEnable,
        seesRelease: bus.release,
        releaseWaived: options.waive?.includes('bus-release') === true,
      });
    const free = freeLevels(options.waive);
    this.waivedLevels = free && new WaivedLevels(chip, free);
    this.errorCheck = new DesignErrorCheck(given.waive?.includes(DESIGN_ERROR) === true, given.powerOn === true);
    this.glass = new Glass(chip);
    this.span = { edge: 0, count: 0, time: 0, step: 0, sample: undefined, expected: source.expected, matched: true };
    probe?.start?.(model);
  }

  get model(): ModelView {
    return this.golden;
  }

  get tally(): Readonly<Tally> {
    return this.counts;
  }

  get findings(): { readonly mismatches: readonly Readonly<Mismatch>[] } {
    return this.found;
  }

  /** The last byte that the device answered. */
  get lastRead(): number {
    return this.answer;
  }

  /** The input word changes. */
  inputs(pins: number, time: number): void {
    const { busCheck, source } = this;
    if (source.coming) this.catchUp(time - 1);
    this.settleBus(time);
    this.pins = pins;
    this.errorCheck.inputs(pins, time);
    source.inputsChanged?.();
    this.golden.inputs(pins, time, this.counts.edges, busCheck ? busCheck.seen : -1);
    this.probe?.inputs?.(pins, time, source.drive);
    if (source.coming) this.catchUp(time);
  }

  /** What the device drives on DB changes. `unknown` names the driven pins that are X. */
  bus(time: number, value: number, driven: number, unknown: number): void {
    const { busCheck } = this;
    if (!busCheck) return;
    if (this.source.coming) this.catchUp(time - 1);
    this.settleBus(time);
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
    const { source, counts, busCheck } = this;
    const { expected, scan, drive } = source;
    this.rate.passed(time, step, count);
    for (let done = 0; done < count; ) {
      const sample = this.waivedLevels ? this.waivedSample(this.waivedLevels) : this.span.sample;
      const edge = counts.edges;
      const at = time + done * step;
      let most = count - done;
      if (source.coming) most = Math.min(most, Math.ceil((this.catchUp(at) - at) / step));
      // A read window can open or close on a clock edge.
      if (busCheck && drive.required !== 0 && (edge < drive.fromEdge || edge < drive.expiryEdge)) {
        this.settleBus(at);
        most = 1;
      }
      const edges = scan.expect(expected, edge, most, sample);
      const matched = !sample || this.panelCheck.judge(expected, sample, edge, edges, at);
      if (sample) this.glass.show(sample, edge + edges);
      source.compared(edge, edges, matched);
      if (this.probe) this.tell(this.probe, edge, edges, at, step, matched);
      scan.passed(edge, edges);
      counts.edges += edges;
      done += edges;
    }
  }

  /** The design has reported errors of its own, at times that the inputs have reached. */
  designErrors(errors: readonly DesignError[]): void {
    for (const mismatch of errors.flatMap((error) => this.errorCheck.judge(error) ?? [])) this.found.add(mismatch);
  }

  /** An input change from before the check begins. The model takes it, and nothing is compared. */
  earlierInputs(pins: number, time: number, edge: number): void {
    this.golden.inputs(pins, time, edge, -1);
  }

  /** The check begins at this edge, after the earlier inputs. Their reads do not count as compared. */
  beginAt(edge: number): void {
    this.counts.edges = edge;
    this.counts.reads = 0;
  }

  /** The data of the read that has just begun is required from `time`, in place of the model's own delay. */
  requireDataFrom(time: number): void {
    this.golden.drive.fromTime = time;
  }

  /** The read that has just been counted ended before its data was due, so it was not compared after all. */
  discountRead(): void {
    this.counts.reads--;
  }

  warn(time: number, rule: string, message: string, cause?: string): void {
    this.found.warn(time, rule, message, cause);
  }

  /** What has been found up to `time`. The scoreboard can go on afterwards. */
  outcome(time: number): Outcome {
    const { golden: model, found: findings } = this;
    this.catchUp(time);
    this.settleBus(time);
    const codes = model.codes()?.map((line) => (isShowing(model) ? line : line.map(() => 0x20)));
    const { charset } = this.options.chip;
    return {
      tally: { ...this.counts, differing: findings.differing },
      time,
      mismatches: findings.mismatches.toSorted((a, b) => a.time - b.time),
      warnings: [...findings.warnings],
      onlyRom: findings.onlyRom,
      glass: this.drawGlass(),
      text: charset && codes?.map((line) => decodeText(charset, line)),
      codes: codes?.map((line) => line.map(hex).join(' ')),
      reads: [...this.reads],
      covered: [...this.source.covered],
      supply: model.supply(this.options.board ?? {}),
    };
  }

  /** The source has ended. */
  finish(time: number): Outcome {
    this.found.warnOfSupply(time, this.golden.supply(this.options.board ?? {}));
    const outcome = this.outcome(time);
    this.probe?.finish?.(time);
    return outcome;
  }

  private chooseSource(explainer: Explainer): Expectations {
    const { golden: model, found: findings, counts: tally } = this;
    const { chip, vectorFile, panel, bus, exact, board = {} } = this.options;
    const showsM = panel?.showsM === true;
    const shared = { chip, model, findings, tally };
    if (vectorFile !== undefined) return new StoredExpectations(vectorFile, { ...shared, showsM });

    const followsM = (layout: Layout): boolean => !showsM || this.waivesM(layout);
    const locks = panel !== undefined && !exact;
    const rows = new Rows(model, chip.seg.length, !locks);
    const scan = locks
      ? new ScanLock(model.screen, rows, followsM)
      : new ReferenceScan(chip, model.screen, rows, followsM);
    const busExplainer = new BusExplainer(model.drive, chip.pullUps, findings, (time) => this.causeAt(time));
    return new ModelExpectations(scan, { ...shared, board, seesBus: bus !== undefined, explainer, busExplainer });
  }

  /** The reference scan keeps a layout until its line ends. */
  private waivedSample(levels: WaivedLevels): Sample | undefined {
    const { scan } = this.source;
    const { sample } = this.span;
    const { layout } = scan instanceof ReferenceScan ? scan : this.golden.screen.state;
    return sample && levels.apply(sample, layout);
  }

  private waivesM(layout: Layout): boolean {
    return this.options.waive?.includes(layout.inversion ? 'n-line' : 'ac-drive') === true;
  }

  /** Takes the changes of expectation that come at set times, up to and at `time`. Returns when the next one comes. */
  private catchUp(time: number): number {
    const { source } = this;
    for (let change = source.coming; change && change.time <= time; change = source.coming) {
      if (change.kind === 'db') this.settleBus(change.time);
      source.advance?.();
      if (change.kind === 'db') this.probe?.inputs?.(this.pins, change.time, source.drive);
    }
    return source.coming?.time ?? Infinity;
  }

  private settleBus(time: number): void {
    const { busCheck } = this;
    if (!busCheck || busCheck.idle(time)) return;
    const { faults } = busCheck;
    busCheck.settle(time, this.counts.edges, hostDriven(this.pins));
    if (busCheck.faults !== faults) this.probe?.busFault?.(time);
  }

  /** The glass as the device's pins show it, or as the model has it where there are no SEG pins to look at. */
  private drawGlass(): string[] {
    const { chip, panel } = this.options;
    const { scan } = this.source;
    const dots = panel && !panel.comOnly ? undefined : this.golden.dots?.();
    if (dots) return dots;
    if (!panel) return modelGlass(chip, this.golden, scan instanceof ReferenceScan ? scan.blinkState : 0);
    if (panel.comOnly) return modelGlass(chip, this.golden, 0);
    const { lines, maxClocks } = this.golden.screen.state.layout;
    return this.glass.rows(this.counts.edges - lines * 2 * maxClocks);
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
    this.answer = byte;
    if (this.reads.length < MOST_READS) {
      const digits = hex(byte);
      this.reads.push((required >> 4 === 0xf ? digits[0] : 'x') + ((required & 0xf) === 0xf ? digits[1] : 'x'));
    }
    const faults = this.busCheck?.faults ?? 0;
    this.source.readEnded?.(required, faults === this.faultsAtLastRead);
    this.faultsAtLastRead = faults;
  }

  private causeAt(time: number): Cause {
    const last = this.golden.lastInstruction;
    return { ...this.options.stepAt?.(time), instruction: last.time === time ? last.text : undefined };
  }
}
