import type { Registers } from './registers.js';

const BUSY = 0x80;
const ADC = 0x40;
const ON = 0x20;
const RES = 0x10;

/**
 * Read Status, and its required bits. ADC reads 1 for the normal direction, and ON reads 0 for display on.
 * `settling` is the first microsecond of RESETB low, or the one after either kind of reset.
 */
export function statusByte(r: Registers, inReset: boolean, settling: boolean): { value: number; required: number } {
  const value = (inReset ? BUSY | RES : 0) | (r.adc ? 0 : ADC) | (r.d ? 0 : ON);
  if (inReset) return { value, required: settling ? 0 : 0xff & ~BUSY };
  return { value, required: 0xff & ~(settling ? BUSY | RES : 0) & ~(r.displayLost ? ON : 0) };
}
