/** The flow charts of the KS0093 datasheet. The ST7093's are lost, so it is held to the same. */
import { formatTime } from '../format.js';
import { POWER_OFF, type PowerControl, turnsOn } from '../lcd/voltages.js';
import type { WatchSequence } from '../sequence.js';
import { MS, US } from '../wait.js';
import { INSTRUCTIONS } from './instructions.js';

const INITIALIZING = 'KS0093 datasheet, Initializing by Instruction';
const ON_OFF = 'KS0093 datasheet, Recommendation of Power ON / OFF Sequence';
const SLEEP = 'KS0093 datasheet, Sleep Mode Set';

export const watchSequence: WatchSequence = (released, warn) => {
  let on = false;
  /** VC VR VF, when they last changed, and when one of them last rose. */
  let power = POWER_OFF;
  let changed = -Infinity;
  let raised = -Infinity;

  const checkWait = (
    what: string,
    time: number,
    after: string,
    since: number,
    needed: number,
    source: string,
  ): void => {
    if (time - since >= needed) return;
    const given = formatTime(time - since);
    warn(
      time,
      `${what} came ${given} after ${after}, and must not come within ${formatTime(needed)} (${source})`,
      after,
    );
  };

  const powerControl = (time: number, next: PowerControl): void => {
    const up = turnsOn(power, next);
    const down = turnsOn(next, power);
    if (!up && !down) return;
    if (on && up) warn(time, `a power circuit was turned on after the display (${INITIALIZING})`);
    if (on && down) warn(time, `a power circuit was turned off before the display (${ON_OFF})`);
    // One wait of the way down is 50 ms, but the text does not show which, so each is held to the shortest.
    checkWait('Power Control', time, 'the step before it', changed, MS, ON_OFF);
    if (up) raised = time;
    changed = time;
    power = next;
  };

  const displayControl = (time: number, D: number): void => {
    if (D && !on) checkWait('Display Control D=1', time, 'Power Control', raised, 20 * MS, INITIALIZING);
    on = D === 1;
  };

  return ({ time, read, data, byte, text }) => {
    checkWait(text, time, 'reset', released, 10 * US, INITIALIZING);
    if (read || data) return;
    const instruction = INSTRUCTIONS.decode(byte);
    if (instruction?.name === 'Power Control') powerControl(time, instruction.values);
    if (instruction?.name === 'Display Control') displayControl(time, instruction.values.D);
    if (instruction?.name === 'Power Save' && instruction.values.PS && on) {
      warn(time, `power save was entered with the display on (${SLEEP})`);
    }
  };
};
