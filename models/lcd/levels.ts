/** Drive levels, 0 to 5 from the highest potential, indexed by M (S6B0728, Table 7). */
export const COM_SELECTED: readonly number[] = [0, 5];
export const COM_IDLE: readonly number[] = [4, 1];
export const SEG_LIT: readonly number[] = [5, 0];
export const SEG_DARK: readonly number[] = [3, 2];

/** What a pin holds when it has no level. Codes 6 and 7 are merely illegal. */
export const LEVEL_X = 8;
export const LEVEL_Z = 9;
