import type { Config } from '../../bridge/config/config.js';
import { compile } from '../../bridge/stimulus/compile.js';
import { Host } from '../../bridge/stimulus/host.js';
import { parseScript } from '../../bridge/stimulus/script.js';
import { EVENT_BYTES } from '../../bridge/stimulus/timeline.js';
import { scriptOf, type Workload } from './workloads.js';

/** Wait this long, then set the inputs to this word. */
export type Change = readonly [delay: number, pins: number];

/** What comseg's host does for a workload, in a form that a bare bench can loop over. */
export interface Activity {
  readonly start: readonly Change[];
  readonly round: readonly Change[];
}

async function record(config: Config, workload: Workload, rounds: number): Promise<{ changes: Change[]; end: number }> {
  const { chip, buses, pins, halves } = config;
  const host = new Host({ chip, bus: buses[0], pins, halves, referenceFrames: false });
  const work = host.play(await compile(parseScript(scriptOf(workload, rounds), 'workload').steps, chip));
  const changes: Change[] = [];
  let time = 0;
  for (let done = false; !done; ) {
    done = work.next(0).done === true;
    const events = Buffer.from(host.line.take()?.events ?? []);
    for (let at = 0; at < events.length; at += EVENT_BYTES) {
      changes.push([events.readDoubleLE(at) - time, events.readUInt32LE(at + 8)]);
      time = events.readDoubleLE(at);
    }
  }
  return { changes, end: host.line.now };
}

/** The host is periodic from its second round on, so the first belongs to the start. */
export async function activityOf(config: Config, workload: Workload): Promise<Activity> {
  const one = await record(config, workload, 1);
  const two = await record(config, workload, 2);
  const round = two.changes.slice(one.changes.length);
  const resting = one.changes[one.changes.length - 1][1];
  return { start: one.changes, round: round.length > 0 ? round : [[two.end - one.end, resting]] };
}
