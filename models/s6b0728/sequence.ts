/** The order of the S6B0728's Figures 29 to 31. They print no waiting times. */
import type { WatchSequence } from '../sequence.js';

const SOURCE = 'S6B0728 datasheet, Figures 29 to 31';

export const watchSequence: WatchSequence = (_released, warn) => {
  let oscillator = false;
  let on = false;
  let power = 0;
  // The text tells an opcode from a second byte with the same value.
  return ({ time, read, data, byte, text }) => {
    if (read || data) return;
    if (text === 'Oscillator On') oscillator = true;
    else if (text.startsWith('Display Control')) on = (byte & 1) === 1;
    else if (text.startsWith('Power Control')) {
      const raised = (byte & 7 & ~power) !== 0;
      if (raised && !oscillator) warn(time, `a power circuit was turned on before the oscillator (${SOURCE})`);
      if (raised && on) warn(time, `a power circuit was turned on after the display (${SOURCE})`);
      power = byte & 7;
    }
  };
};
