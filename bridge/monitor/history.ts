import { SECOND_RATE } from '../../models/pins.js';
import { ClockLine } from '../base/clock.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { Scoreboard } from '../scoreboard/scoreboard.js';
import type { Action } from '../stimulus/compile.js';
import { Host, type HostSetup } from '../stimulus/host.js';
import { EVENT_BYTES } from '../stimulus/timeline.js';

/** What the host did before the trace began, as a script. */
export interface History {
  readonly file: string;
  readonly actions: readonly Action[];
}

/** The script runs before time 0. */
const LONG_AGO = -LIMITS.simulatedSeconds * 1e12;
/** More edges than any deadline needs, so that the trace is checked from its first edge. */
const SETTLED = 1_000_000;

/** Runs the model alone through a script, and moves the scoreboard's count of edges past it. */
export function playHistory(scoreboard: Scoreboard, { file, actions }: History, setup: HostSetup): void {
  const host = new Host(setup);
  const clock = new ClockLine(setup.halves);
  const work = host.play(actions);
  for (let done = false; !done; ) {
    done = work.next(0).done === true;
    const events = host.line.take()?.events ?? new Uint8Array();
    const view = new DataView(events.buffer, events.byteOffset, events.length);
    for (let at = 0; at < events.length; at += EVENT_BYTES) {
      const [time, pins] = [view.getFloat64(at, true), view.getInt32(at + 8, true)];
      clock.advance(time);
      clock.inputs(pins);
      scoreboard.earlierInputs(pins & ~SECOND_RATE, LONG_AGO + time, clock.edges);
    }
  }
  if (scoreboard.model.screen.lost) {
    throw new InputError(
      "the script leaves the chip's state unknown. Start it with `reset`, and send no undefined code",
      { file },
    );
  }
  scoreboard.beginAt(2 * Math.ceil(clock.edges / 2) + SETTLED);
}
