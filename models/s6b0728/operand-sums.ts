/** The survey of the S6B0728's adders: the initial line, the initial COM and the duty all count modulo 128. */
import { type Survey, start } from '../systematic/survey.js';
import { ROWS } from './registers.js';

const PAIRS = [
  ['COM0', 'duty'],
  ['line', 'duty'],
  ['line', 'COM0'],
] as const;
/** The least duty. Both operands of a pair are kept above it. */
const LEAST = 16;

export const operandSums: Survey = {
  name: 'sums',
  about: 'each two of initial line, initial COM and duty equal, and adding up to just under, at and just over 128',
  parts: (op) => ('COM0' in op.tables.modes ? [1, 4] : [0, 0]),
  points: () => ['operands that add up to 127, 128 and 129'],
  play(op) {
    start(op);
    if (op.bench.waived.includes('com-order')) return;
    for (const SHL of [0, 1]) {
      for (const [first, second] of PAIRS) {
        const value = op.random.between(LEAST + 1, ROWS - LEAST - 1);
        for (const other of [value, ROWS - 1 - value, ROWS - value, ROWS + 1 - value]) {
          op.look({ SHL, [first]: value, [second]: other });
        }
      }
    }
  },
};
