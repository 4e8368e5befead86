/** The order of the S6B0728's Figures 29 to 31. They print no waiting times. */
import { POWER_OFF, turnsOn } from '../lcd/voltages.js';
import type { WatchSequence } from '../sequence.js';
import { INSTRUCTIONS } from './instructions.js';

const SOURCE = 'S6B0728 datasheet, Figures 29 to 31';

export const watchSequence: WatchSequence = (_released, warn) => {
  let oscillator = false;
  let on = false;
  let power = POWER_OFF;
  return ({ time, read, data, byte, text }) => {
    if (read || data) return;
    const instruction = INSTRUCTIONS.decode(byte);
    // The text tells an opcode from a second byte with the same value.
    if (!instruction || !text.startsWith(instruction.name)) return;
    if (instruction.name === 'Oscillator On') oscillator = true;
    if (instruction.name === 'Display Control') on = instruction.values.D === 1;
    if (instruction.name === 'Power Control') {
      const raised = turnsOn(power, instruction.values);
      if (raised && !oscillator) warn(time, `a power circuit was turned on before the oscillator (${SOURCE})`);
      if (raised && on) warn(time, `a power circuit was turned on after the display (${SOURCE})`);
      power = instruction.values;
    }
  };
};
