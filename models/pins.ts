/**
 * The input word: every input of a chip in one small integer, so that a pin change allocates nothing.
 * Pins with the same job have the same bit on every chip.
 */

/** Bits 7 to 0 are what the host puts on DB, and bits 15 to 8 say which of them it drives. */
export const DB = 0xffff;
export const DB6 = 1 << 6;
export const DB7 = 1 << 7;
export const RESET_N = 1 << 16;
export const CS_N = 1 << 17;
export const RS = 1 << 18;
export const RW = 1 << 19;
export const E = 1 << 20;
export const CS2 = 1 << 21;
export const STRAPS = 0x3f << 22;
/** Not a pin: the external clock runs. */
export const EXTERNAL_CLOCK = 1 << 28;
/** Not a pin: the oscillator runs at the chip's second nominal rate. */
export const SECOND_RATE = 1 << 29;

/** The bit of a chip's nth strap, for n from 0 to 5. */
export function strap(n: number): number {
  return 1 << (22 + n);
}

/** The DB pins that the host drives. */
export function hostDriven(pins: number): number {
  return (pins >> 8) & 0xff;
}

export function withBits(pins: number, mask: number, high: boolean | number): number {
  return high ? pins | mask : pins & ~mask;
}
