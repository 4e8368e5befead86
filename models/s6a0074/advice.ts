import type { State } from './state.js';

/** Where a host that was written for an HD44780 gets another picture from an S6A0074, and no warning says why. */
export function adviceOn({ registers, shiftedNothing }: State): string[] {
  const advice: string[] = [];
  if (registers.re) {
    advice.push(
      'Function Set left RE at 1, so what followed was read as extended instructions. On an HD44780 that bit is F, ' +
        'the font. If the host is written for one, give --chip hd44780.',
    );
  }
  if (shiftedNothing) {
    advice.push(
      'A display shift had no effect, because IE is high and Shift Enable had chosen no line. With IE low, as on an ' +
        'HD44780, every line shifts: give --pin ie=0 or --chip hd44780.',
    );
  }
  return advice;
}
