/** The package's API, which docs/api.md describes. */
export { MismatchError } from './api/driven-lcd.js';
export { openDut, openModel } from './api/open.js';
export { steps } from './api/steps.js';
export type { DutOptions, Lcd, Mismatch, ModelOptions, Reads, Step, Transfer, Warning } from './api/types.js';
