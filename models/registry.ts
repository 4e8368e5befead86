import type { Chip } from './chip.js';
import { hd44780 } from './hd44780/chip.js';
import { s6a0074 } from './s6a0074/chip.js';
import { s6a0093, st7093 } from './s6a0093/chip.js';
import { s6b0728 } from './s6b0728/chip.js';

/** The chips that have a reference clone. */
export const CHIPS: readonly Chip[] = [s6a0093, st7093, s6a0074, s6b0728];

/** Those, and the chips that are modelled only as their host sees them. */
export const ALL_CHIPS: readonly Chip[] = [...CHIPS, hd44780];
