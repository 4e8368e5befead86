/** The flow charts of the KS0093 datasheet. The ST7093's are lost, so it is held to the same. */
import { NS } from '../bus/spec.js';
import { POWER_OFF, type PowerControl, turnsOn } from '../lcd/voltages.js';
import type { WatchSequence } from '../sequence.js';
import { INSTRUCTIONS } from './instructions.js';

const US = 1000 * NS;
const MS = 1000 * US;
const INITIALIZING = 'KS0093 datasheet, Initializing by Instruction';
const ON_OFF = 'KS0093 datasheet, Recommendation of Power ON / OFF Sequence';
const SLEEP = 'KS0093 datasheet, Sleep Mode Set';

export const watchSequence: WatchSequence = (released, warn) => {
  let on = false;
  /** VC VR VF, when they last changed, and when one of them last rose. */
  let power = POWER_OFF;
  let changed = -Infinity;
  let raised = -Infinity;

  const powerControl = (time: number, next: PowerControl): void => {
    const up = turnsOn(power, next);
    const down = turnsOn(next, power);
    if (!up && !down) return;
    if (on && up) warn(time, `a power circuit was turned on after the display (${INITIALIZING})`);
    if (on && down) warn(time, `a power circuit was turned off before the display (${ON_OFF})`);
    // One wait of the way down is 50 ms, but the text does not show which, so each is held to the shortest.
    if (time - changed < MS) warn(time, `two steps of Power Control came within 1 ms (${ON_OFF})`);
    if (up) raised = time;
    changed = time;
    power = next;
  };

  const displayControl = (time: number, D: number): void => {
    if (D && !on && time - raised < 20 * MS) {
      warn(time, `the display was turned on within 20 ms of Power Control (${INITIALIZING})`);
    }
    on = D === 1;
  };

  return ({ time, read, data, byte }) => {
    if (time - released < 10 * US) warn(time, `a transfer came within 10 us of the end of reset (${INITIALIZING})`);
    if (read || data) return;
    const instruction = INSTRUCTIONS.decode(byte);
    if (instruction?.name === 'Power Control') powerControl(time, instruction.values);
    if (instruction?.name === 'Display Control') displayControl(time, instruction.values.D);
    if (instruction?.name === 'Power Save' && instruction.values.PS && on) {
      warn(time, `power save was entered with the display on (${SLEEP})`);
    }
  };
};
