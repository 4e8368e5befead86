/** The functional coverage points of the S6B0728. */
import { cross, type Evidence, point } from '../coverage.js';
import { range } from '../format.js';
import { type Registers, ROWS } from './registers.js';

const BIT = [0, 1];

export function allPoints(): string[] {
  return [
    ...['6800-8', '8080-8'].flatMap((bus) => [`write on ${bus}`, `read on ${bus}`]),
    ...['write on spi4', 'write on spi3', 'deselected write', 'deselected read', 'deselected serial clock'],
    ...['serial byte cut short', 'serial clock idles low', 'serial clock idles high'],
    ...['write during reset', 'address after reset', 'NOP'],
    ...cross('Set Page', { P: range(16) }),
    ...['Set Column MSB', 'Set Column LSB', 'read DDRAM', 'read after a write'],
    ...['column-lock drops a write', 'column-lock stops a read'],
    ...['modify-read holds the column', 'modify-read restores the column'],
    ...['Reset clears the address', 'Reset clears the initial line', 'Reset ends modify-read'],
    ...['data-length of 1', 'data-length of 256', 'data-length ended by deselect', 'data-length outside 3-pin mode'],
    ...['second-byte after a deselect', 'second-byte after a status read', 'invalid duty ignored'],
    ...cross('status', { ADC: BIT, D: BIT }),
    'status in reset',
    ...cross('picture', { ADC: BIT, SHL: BIT, REV: BIT }),
    ...cross('Entire Display EON=1', { REV: BIT }),
    ...cross('com-order', { SHL: BIT, partial: BIT, 'COM wraps': BIT, 'line wraps': BIT }),
    ...cross('duty', { D: [16, 128, 'odd'] }),
    ...cross('n-line', { N: [1, 31, 'other'], partial: BIT }),
    'Release N-line',
    ...cross('Power Control', { VC: BIT, VR: BIT, VF: BIT }),
    ...cross('LCD Bias', { B: range(8) }),
    ...cross('Regulator Resistor', { R: range(8) }),
    ...cross('DC-DC Step-up', { DC: range(5) }),
    ...cross('Electronic Volume', { EV: [0, 63] }),
    ...['dark in reset', 'dark with the display off', 'dark before Oscillator On'],
    ...['power save with the display on', 'power save with the display off', 'wake', 'write in power save'],
    'Display Control while on keeps the scan',
  ];
}

function framePoints(r: Registers): string[] {
  const { shl: SHL, rev: REV, duty, nLine } = r;
  const partial = duty < ROWS;
  const points = [
    point('duty', { D: duty & 1 ? 'odd' : duty }),
    point('Power Control', { VC: r.power >> 2, VR: (r.power >> 1) & 1, VF: r.power & 1 }),
    point('LCD Bias', { B: r.bias }),
    point('Regulator Resistor', { R: r.resistor }),
    point('DC-DC Step-up', { DC: r.stepUp }),
    point('Electronic Volume', { EV: r.ev }),
  ];
  if (nLine) points.push(point('n-line', { N: nLine === 1 || nLine === 31 ? nLine : 'other', partial }));
  if (r.eon) return [...points, point('Entire Display EON=1', { REV })];
  return [
    ...points,
    point('picture', { ADC: r.adc, SHL, REV }),
    point('com-order', {
      SHL,
      partial,
      'COM wraps': r.initialCom + duty > ROWS,
      'line wraps': r.initialLine + duty > ROWS,
    }),
  ];
}

export function shownPoints(evidence: Evidence, r: Registers, reset: boolean): string[] {
  switch (evidence) {
    case 'frame':
      return framePoints(r);
    case 'dark':
      return [reset ? 'dark in reset' : r.d ? 'dark before Oscillator On' : 'dark with the display off'];
    case 'parked':
      return [`power save with the display ${r.d ? 'on' : 'off'}`];
    default:
      return [];
  }
}
