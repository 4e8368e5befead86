/** The functional coverage points of the S6B0728. */
import { cross, type Evidence, point } from '../coverage.js';
import { range } from '../format.js';
import { powerBits } from '../lcd/voltages.js';
import { type Registers, ROWS, SCAN_SETTINGS, SETTINGS, type Setting } from './registers.js';

const BIT = [0, 1];
/** VC VR VF as Table 12 lists them. Any other draws a warning. */
const POWER = ['111', '011', '001', '000'];
const KEPT_BY_RESET = SETTINGS.filter((name) => name !== 'initialLine' && name !== 'shl');

const TITLES: Readonly<Record<Setting, string>> = {
  initialCom: 'initial COM0',
  duty: 'duty',
  nLine: 'N-line',
  shl: 'SHL',
  initialLine: 'initial line',
  adc: 'ADC',
  rev: 'REV',
  eon: 'EON',
};

export type Cause = 'RESETB restores' | 'Reset clears' | 'Reset keeps' | 'rewriting keeps the scan';

/** The coverage point for a register that has its value for this reason. */
export const causePoint = (cause: Cause, name: Setting): string => `${cause}: ${TITLES[name]}`;

/** Coverage points that hold until their register is next written. */
export type Causes = ReadonlyMap<Setting, string>;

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
    ...['Reset clears the address', causePoint('Reset clears', 'initialLine'), 'Reset ends modify-read'],
    ...KEPT_BY_RESET.map((name) => causePoint('Reset keeps', name)),
    ...SETTINGS.map((name) => causePoint('RESETB restores', name)),
    ...SCAN_SETTINGS.map((name) => causePoint('rewriting keeps the scan', name)),
    ...[0, 1, 2, 256].map(dataLengthPoint),
    'data-length ended by deselect',
    ...['second-byte after a deselect', 'second-byte after a status read', 'invalid duty ignored'],
    ...cross('status', { ADC: BIT, D: BIT }),
    'status in reset',
    ...cross('picture', { ADC: BIT, SHL: BIT, REV: BIT }),
    ...cross('Entire Display EON=1', { REV: BIT }),
    ...cross('com-order', { SHL: BIT, partial: BIT, 'COM wraps': BIT, 'line wraps': BIT }),
    ...cross('duty', { D: [16, 128, 'odd'] }),
    ...cross('initial line', { bit: range(7) }),
    ...cross('initial COM0', { bit: range(7) }),
    ...cross('n-line', { bit: range(5) }),
    ...cross('n-line', { N: [1, 31] }),
    ...cross('n-line', { run: ['shorter', 'equal', 'longer'] }),
    'Release N-line',
    ...cross('Power Control', { 'VC VR VF': POWER }),
    ...cross('LCD Bias', { B: range(8) }),
    ...cross('Regulator Resistor', { R: range(8) }),
    ...cross('DC-DC Step-up', { DC: range(5) }),
    ...cross('Electronic Volume', { EV: [0, 63] }),
    ...['dark in reset', 'dark with the display off', 'dark before Oscillator On'],
    ...['power save with the display on', 'power save with the display off', 'wake', 'write in power save'],
    'Display Control while on keeps the scan',
  ];
}

/** `count` is 0 on a bus that takes no notice of the instruction. */
export function dataLengthPoint(count: number): string {
  if (count === 0) return 'data-length outside 3-pin mode';
  return `data-length of ${count === 1 || count === 256 ? count : '2 to 255'}`;
}

/** A value with one bit set shows that bit's wiring. */
function bitPoints(title: string, value: number): string[] {
  return Number.isInteger(Math.log2(value)) ? [point(title, { bit: Math.log2(value) })] : [];
}

/** `whole`: the frame showed the RAM, and all of it was known. */
function framePoints(r: Registers, causes: Causes, whole: boolean): string[] {
  const { shl: SHL, rev: REV, duty, nLine } = r;
  const partial = duty < ROWS;
  const points = [
    point('duty', { D: duty & 1 ? 'odd' : duty }),
    point('Power Control', { 'VC VR VF': powerBits(r.power) }),
    point('LCD Bias', { B: r.bias }),
    point('Regulator Resistor', { R: r.resistor }),
    point('DC-DC Step-up', { DC: r.stepUp }),
    point('Electronic Volume', { EV: r.ev }),
  ];
  points.push(...bitPoints('initial COM0', r.initialCom), ...bitPoints('n-line', nLine));
  if (nLine) {
    const run = ['shorter', 'equal', 'longer'][Math.sign(nLine + 1 - duty) + 1];
    points.push(point('n-line', { N: nLine }), point('n-line', { run }));
  }
  const shown = [...causes].filter(([name]) => whole || (name !== 'initialLine' && name !== 'adc' && name !== 'rev'));
  points.push(...shown.map(([, cause]) => cause));
  if (r.eon) points.push(point('Entire Display EON=1', { REV }));
  if (!whole) return points;
  return [
    ...points,
    ...bitPoints('initial line', r.initialLine),
    point('picture', { ADC: r.adc, SHL, REV }),
    point('com-order', {
      SHL,
      partial,
      'COM wraps': r.initialCom + duty > ROWS,
      'line wraps': r.initialLine + duty > ROWS,
    }),
  ];
}

export function shownPoints(
  evidence: Evidence,
  r: Registers,
  causes: Causes,
  reset: boolean,
  whole: boolean,
): string[] {
  switch (evidence) {
    case 'frame':
      return framePoints(r, causes, whole);
    case 'dark':
      if (reset) return ['dark in reset'];
      return [r.d ? 'dark before Oscillator On' : 'dark with the display off'];
    case 'parked':
      return [`power save with the display ${r.d ? 'on' : 'off'}`];
    default:
      return [];
  }
}
