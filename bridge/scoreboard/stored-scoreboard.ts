import { basename } from 'node:path';
import { Drive } from '../../models/bus/drive.js';
import { ANY_DB, dbMask, dbPattern } from '../formats/vectors/format.js';
import { readVectors, type StoredChange } from '../formats/vectors/reader.js';
import type { Cause } from '../stimulus/step-log.js';
import { Glass } from './glass.js';
import type { Outcome } from './outcome.js';
import type { Sample } from './sample.js';
import { type CheckOptions, Scoreboard } from './scoreboard.js';
import { StoredPanel } from './stored-panel.js';

const RULE = 'stored-vectors';

/**
 * Holds a device to the values in a vector file. The model still runs, to name the instructions and to give the text,
 * but has no say in the verdict.
 */
export class StoredScoreboard extends Scoreboard {
  private readonly changes: Iterator<StoredChange, void>;
  private coming: StoredChange | undefined;
  private readonly stored: StoredPanel;
  private readonly shown: Glass;
  private readonly drive = new Drive();
  private sample: Sample | undefined;
  private word = 0;
  /** What the device drives on DB, what it must, and since when both have been so. */
  private readonly db = { value: 0, driven: 0, unknown: 0, pattern: ANY_DB, since: 0, reported: false };
  /** The lines of the file that are in force. */
  private readonly lines: { show?: number; db?: number } = {};

  constructor(
    private readonly file: string,
    private readonly settings: CheckOptions,
  ) {
    super({ ...settings, exact: true, waive: [], bus: undefined });
    this.changes = readVectors(file).changes;
    this.coming = this.changes.next().value ?? undefined;
    this.stored = new StoredPanel(settings.chip, this.model.screen, settings.panel?.showsM === true);
    this.shown = new Glass(settings.chip);
  }

  override inputs(pins: number, time: number): void {
    this.catchUp(time - 1);
    this.checkDb(time);
    this.word = pins;
    this.model.inputs(pins, time, this.tally.edges, this.seen);
    this.settings.probe?.inputs?.(pins, time, this.drive);
    this.catchUp(time);
  }

  override bus(time: number, value: number, driven: number, unknown: number): void {
    this.catchUp(time - 1);
    this.checkDb(time);
    Object.assign(this.db, { value, driven, unknown });
    this.settings.probe?.bus?.(time, value, driven, unknown);
  }

  override panel(sample: Sample): void {
    this.sample = sample;
  }

  override edges(first: number, step: number, total: number): void {
    const { stored, tally, sample } = this;
    const { chip, probe } = this.settings;
    if (!sample) throw new Error('a device must give COM and SEG before its first edge');
    for (let done = 0; done < total; ) {
      const time = first + done * step;
      this.catchUp(time);
      const count = Math.min(total - done, Math.ceil(((this.coming?.time ?? Infinity) - time) / step));
      const matched = this.checkPanel(sample, time, count);
      if (stored.picture.on) {
        tally.displayed += (chip.com.length + chip.seg.length) * count;
        tally.required += stored.required * count;
        if (stored.required > 0) tally.locked += count;
      }
      this.shown.show(sample, tally.edges + count);
      probe?.span?.({ edge: tally.edges, count, time, step, sample, expected: stored.expected, matched });
      tally.edges += count;
      done += count;
    }
  }

  override outcome(time: number): Outcome {
    this.catchUp(time);
    this.checkDb(time);
    const { lines, maxClocks } = this.model.screen.state.layout;
    const glass = this.shown.rows(this.tally.edges - lines * 2 * maxClocks);
    return { ...super.outcome(time), glass, covered: [] };
  }

  /** DB as a host would read it. */
  private get seen(): number {
    const { value, driven, unknown } = this.db;
    return (value | ~driven | unknown) & 0xff;
  }

  /** Takes the file's changes up to and at `time`. */
  private catchUp(time: number): void {
    for (let change = this.coming; change && change.time <= time; change = this.coming) {
      if (change.kind === 'db') this.expectDb(change.pattern, change.time);
      else if (change.kind === 'show') this.stored.show(change);
      if (change.kind === 'db' || change.kind === 'show') this.lines[change.kind] = change.line;
      this.coming = this.changes.next().value ?? undefined;
    }
  }

  private expectDb(pattern: string, time: number): void {
    const { drive } = this;
    this.checkDb(time);
    const required = dbMask(pattern, '01');
    if (required && !drive.required) this.tally.reads++;
    drive.open(dbMask(pattern, '1'), required, time, 0);
    drive.allowed = dbMask(pattern, '01x');
    Object.assign(this.db, { pattern, reported: false });
    this.settings.probe?.inputs?.(this.word, time, drive);
  }

  /** Checks the stretch that ends at `until`. */
  private checkDb(until: number): void {
    const { db, drive, seen } = this;
    const { chip, bus, probe } = this.settings;
    const time = db.since;
    if (until <= time) return;
    db.since = until;
    const stray = bus?.sharedEnable && drive.allowed ? 0 : db.driven & ~drive.allowed;
    const wrong = stray | (((seen ^ drive.value) | db.unknown | (chip.pullUps ? 0 : ~db.driven)) & drive.required);
    if (wrong === 0) return;
    probe?.busFault?.(until);
    if (db.reported) return;
    db.reported = true;
    const expected = db.pattern.replaceAll('x', '-');
    const actual = dbPattern(db.value, db.driven & ~db.unknown, db.unknown);
    const message = `DB is ${actual}, expected ${expected}: ${this.source('db')}`;
    const pin = `DB${31 - Math.clz32(wrong & -wrong)}`;
    this.findings.differing++;
    this.findings.add({ time, rule: RULE, message, pin, expected, actual, after: this.cause() });
  }

  private checkPanel(sample: Sample, time: number, count: number): boolean {
    const { findings, stored } = this;
    const wrong = stored.wrongPins(sample);
    if (wrong.length === 0) return true;
    findings.differing += count * wrong.length;
    if (!findings.full)
      findings.add({
        time,
        rule: RULE,
        ...stored.describe(sample, wrong[0], this.source('show')),
        after: this.cause(),
      });
    return false;
  }

  private source(kind: 'show' | 'db'): string {
    return `as stored at ${basename(this.file)}:${this.lines[kind]}`;
  }

  private cause(): Cause {
    return { instruction: this.model.lastInstruction.text };
  }
}
