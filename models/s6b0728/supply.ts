import { type Board, chainProblems, ladder, type Problem, rated, type Supply } from '../lcd/voltages.js';
import type { Registers } from './registers.js';

/** Table 14: 1 + Rb/Ra for each setting of the internal resistors. */
const INTERNAL_GAIN = [2.6, 3.4, 4.2, 5.0, 5.8, 6.6, 7.4, 8.3];
/** Table 13. */
const VREF = 2;
const SOURCE = 'S6B0728 datasheet, Tables 19 and 20';

const factorsOfTwo = (value: number): number => 31 - Math.clz32(value & -value);

/** Equations 6-1 and 6-2. The external Ra and Rb default to those of the datasheet's example. */
export function supply(r: Registers, board: Board): Supply {
  const { vdd = 3, vci = 2.7, ra = 1.69e6, rb = 8.31e6, ref = 1, intrs = 1, vext = VREF } = board;
  const bias = 5 + r.bias;
  const problems: Problem[] = rated('VDD', vdd, 2.4, 3.6, SOURCE);
  if (r.powerSave) return { vout: 0, ...ladder(0, 0, bias, r.duty), problems };

  // The converter runs on the oscillator (LCD Display Circuits, Oscillator).
  const converted = r.oscillator ? (3 + r.stepUp) * vci : 0;
  const vout = r.power.VC ? converted : board.vout;
  const gain = intrs ? INTERNAL_GAIN[r.resistor] : 1 + rb / ra;
  const reference = ref ? VREF : vext;
  const v0 = r.power.VR ? gain * (1 - (63 - r.ev) / 200) * reference : board.vlcd;
  problems.push(
    ...rated('V0', v0, 4, 17, SOURCE),
    ...rated('VOUT', vout, 0, 19, SOURCE),
    ...rated('VEXT', ref ? undefined : vext, 0.3, vdd, 'S6B0728 datasheet, Table 18'),
    ...chainProblems(r.power, v0, vout),
  );
  if (r.d && r.nLine && factorsOfTwo(r.duty) > factorsOfTwo(r.nLine + 1)) {
    problems.push({ rule: 'dc', message: `${r.nLine + 1}-line inversion at 1/${r.duty} duty leaves DC on the glass` });
  }
  return { vout, ...ladder(v0 ?? 0, v0, bias, r.duty), problems };
}
