import { type Board, ladder, rated, type Supply } from '../lcd/voltages.js';
import type { Registers } from './state.js';

const SOURCE = 'S6A0074 datasheet, DC Characteristics';

/**
 * The levels hang below VDD. With `vci`, the converter puts V5 at -(boost - 1) x VCI from VSS, which fits VOUT2 and VOUT3
 * of DC Characteristics. Without, the LCD voltage comes from outside, and V5 is at ground unless `vlcd` says otherwise.
 * The bias is that of Table 13.
 */
export function supply(r: Registers, board: Board): Supply {
  const { vdd = 5, vci, boost = 2 } = board;
  const [bias, duty] = r.lines === 1 ? [5, 17] : [6.7, 33];
  const problems = [...rated('VDD', vdd, 2.7, 5.5, SOURCE), ...rated('VCI', vci, 1, boost === 3 ? 4.3 : 4.5, SOURCE)];
  if (r.pd) return { vout: vci === undefined ? undefined : vdd, ...ladder(vdd, 0, bias, duty), problems };

  const vout = vci === undefined ? undefined : -(boost - 1) * vci;
  const boosted = vout === undefined ? undefined : vdd - vout;
  const vlcd = board.vlcd ?? boosted ?? vdd;
  problems.push(...rated('VDD - V5', vlcd, 3, 13, SOURCE));
  if (boosted !== undefined && vlcd > boosted) {
    const message = `the LCD voltage is set to ${vlcd.toFixed(2)} V, above the converter's ${boosted.toFixed(2)} V`;
    problems.push({ rule: 'v0-above-vout', message });
  }
  return { vout, ...ladder(vdd, vlcd, bias, duty), problems };
}
