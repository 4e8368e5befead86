import type { Drive } from '../../../models/bus/drive.js';
import { NS } from '../../../models/bus/spec.js';
import type { DecodedTransfer, Model } from '../../../models/chip.js';
import type { Screen } from '../../../models/lcd/screen.js';
import { ClockLine, HOST_PHASE, WINDOW_PHASE } from '../../base/clock.js';
import { ANY_DB, dbPattern, type Header, openPicture, type Picture } from '../../formats/vectors/format.js';
import { VectorWriter } from '../../formats/vectors/writer.js';
import type { Probe, Span } from '../../scoreboard/probe.js';
import { type Pictures, withWaivedLevels } from './pictures.js';

/** Writes what the scoreboard sees as a vector file. */
export class Capture implements Probe {
  private readonly writer: VectorWriter;
  private readonly clock: ClockLine;
  private readonly pictures: Pictures;
  private screen: Screen | undefined;
  private picture: Picture;
  private db = ANY_DB;
  /** What DB must do from each of these times, unless the inputs change first. */
  private coming: { time: number; pattern: string }[] = [];
  /** With `read-delay` waived, what DB must show just before the read in progress ends. */
  private atEndOfRead: string | undefined;
  private comment: string | undefined;

  constructor(
    sink: { write(text: string): void },
    header: Header,
    pictures: Pictures,
    private readonly waive: readonly string[],
  ) {
    this.writer = new VectorWriter(sink, header);
    this.pictures = withWaivedLevels(pictures, header.chip, waive);
    this.clock = new ClockLine(header.halves);
    this.picture = openPicture(header.chip);
  }

  start(model: Model): void {
    this.screen = model.screen;
  }

  transfer({ read, data, text }: DecodedTransfer): void {
    if (!read && !data) this.comment = text;
  }

  inputs(pins: number, time: number, drive: Drive): void {
    const { clock, atEndOfRead } = this;
    if (atEndOfRead && drive.required === 0) this.coming.push({ time: time - NS, pattern: atEndOfRead });
    const pending = drive.onlyAtEnd && drive.required !== 0;
    this.atEndOfRead = pending ? dbPattern(drive.value, drive.required, this.freeDb(drive, Infinity)) : undefined;
    this.writeDb(time);
    this.writer.add({ kind: 'in', time, pins }, this.comment);
    this.comment = undefined;
    clock.advance(time);
    clock.inputs(pins);
    this.coming = [{ time, pattern: this.dbAt(drive, time, clock.edges) }];
    if (drive.required === 0 && drive.releaseTime <= time) return;
    const timeOf = (edge: number): number => clock.next + (edge - clock.edges - 1) * clock.step;
    const moments = [drive.fromTime, drive.releaseTime, timeOf(drive.fromEdge), timeOf(drive.expiryEdge)];
    for (const at of moments.filter((moment) => moment > time && moment < Infinity).sort((a, b) => a - b)) {
      const edges = clock.edges + (at < clock.next ? 0 : 1 + Math.floor((at - clock.next) / clock.step));
      this.coming.push({ time: at, pattern: this.dbAt(drive, at, edges) });
    }
  }

  span(span: Span): void {
    if (!this.screen) return;
    const { com, seg, on } = this.picture;
    const picture = this.pictures(span, this.screen);
    if (picture.com === com && picture.seg === seg && picture.on === on) return;
    this.picture = picture;
    this.writeDb(span.time);
    this.writer.add({ kind: 'show', time: span.time, ...picture });
  }

  finish(until: number): void {
    const time = until - WINDOW_PHASE + HOST_PHASE;
    this.writeDb(time);
    this.writer.add({ kind: 'end', time });
  }

  private dbAt(drive: Drive, time: number, edges: number): string {
    const required = time >= drive.fromTime && !drive.onlyAtEnd ? drive.requiredAt(edges) : 0;
    return dbPattern(drive.value, required, this.freeDb(drive, time));
  }

  private freeDb(drive: Drive, time: number): number {
    if (this.waive.includes('bus-release')) return 0xff & ~drive.floating;
    return drive.allowed | (time < drive.releaseTime ? drive.lingering : 0);
  }

  /** Writes the changes that come before `until`. */
  private writeDb(until: number): void {
    const { coming } = this;
    while (coming.length > 0 && coming[0].time < until) {
      const [{ time, pattern }] = coming.splice(0, 1);
      if (pattern !== this.db) this.writer.add({ kind: 'db', time, pattern });
      this.db = pattern;
    }
  }
}
