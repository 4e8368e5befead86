import { type Board, chainProblems, ladder, type Problem, rated, type Supply } from '../lcd/voltages.js';
import type { Registers } from './state.js';
import type { Variant } from './variants.js';

/** The converter gives four times an internal 1.8 V, and VREF is 2 V (S6A0093, Table 17). */
const CONVERTER = 7.2;
const VREF = 2;

/** Equations 3 and 4 of the S6A0093's regulator. Ra and Rb default to the ST7093 datasheet's reference values. */
export function supply(variant: Variant, r: Registers, board: Board, stalled: boolean): Supply {
  const { vdd = 3, ra = 1e6, rb = 1.5e6, ref = 0, vext = VREF } = board;
  const bias = r.bs ? 4 : 5;
  const duty = r.n ? 25 : 17;
  const source = `${variant.name.toUpperCase()} datasheet, DC Characteristics`;
  const problems: Problem[] = rated('VDD', vdd, ...variant.vdd, source);
  if (r.ps) return { vout: 0, ...ladder(0, 0, bias, duty), problems };

  // The converter works only while the oscillator runs (Power Control Set, note).
  const converted = r.os ? CONVERTER : 0;
  const vout = r.power.VC ? converted : board.vout;
  const reference = ref ? vext : VREF;
  const v0 = r.power.VR ? (1 + rb / ra) * reference * (1 - r.ev / 150) : board.vlcd;
  problems.push(
    ...rated('V0', v0, ...variant.vlcd, source),
    ...rated('VOUT', vout, 0, variant.maxVout, 'absolute maximum ratings'),
    ...chainProblems(r.power, v0, vout),
  );
  if (r.power.VC && !r.os) {
    const message = 'the converter is on with the oscillator off; set OS = 1 (S6A0093 datasheet, Power Control Set)';
    problems.push({ rule: 'power-combination', message });
  }
  if (v0 !== undefined && v0 < vdd) {
    const message = `V0 is ${v0.toFixed(2)} V, below VDD at ${vdd.toFixed(2)} V (S6A0093 datasheet, Table 16, note 2)`;
    problems.push({ rule: 'rating', message });
  }
  if (stalled) problems.push({ rule: 'dc', message: 'the display is on with its clock stopped, so the glass sees DC' });
  return { vout, ...ladder(v0 ?? 0, v0, bias, duty), problems };
}
