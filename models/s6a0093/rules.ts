/** The rules of the S6A0093 and the ST7093. Each is stated only for a part whose own datasheet states it. */
import type { Rule } from '../chip.js';
import { COMMON_RULES, FONT_RULE, open, readWindow, ruled, SERIAL_RESET_RULE, stated } from '../rules.js';
import type { Variant } from './variants.js';

const ICON_WRAP = 'icon address 00h follows 0Fh, and a write to EV leaves AC there';
const SLEEP = 'PS = 1 with OS = 0 puts every COM and SEG at VSS';

const S6A0093_RULES: Readonly<Record<string, Rule>> = {
  'icon-wrap': stated(`S6A0093 datasheet, ICONRAM Address Set: ${ICON_WRAP}`),
  'line-length': stated('S6A0093 datasheet, Frame Frequency: a line is 16 clocks'),
  'nibble-order': stated(
    'S6A0093 datasheet, Interface with MPU in Parallel Mode: writes send the high nibble first, reads the low nibble first',
  ),
  sleep: stated(`S6A0093 datasheet, Sleep Mode: ${SLEEP}`),
  'cgram-off': ruled('with CG = 0, CGRAM can still be read'),
  'read-delay': ruled('read data comes within tD, 100 ns, which AC Characteristics prints as a minimum'),
};

const ST7093_RULES: Readonly<Record<string, Rule>> = {
  'icon-wrap': ruled(`as on the S6A0093, ${ICON_WRAP}`),
  'line-length': open('a line is any steady 16 to 128 clocks'),
  'nibble-order': ruled('writes and reads both carry the high nibble first'),
  sleep: ruled(`as on the S6A0093, ${SLEEP}`),
  'cgram-off': ruled('with CG = 0, CGRAM can still be written and read'),
  'volume-read': ruled('as on the S6A0093, EV can be read back'),
  'serial-deselect': ruled('as on the S6A0093, CSB high drops a half-sent serial byte'),
  nop: ruled('as on the S6A0093, 00h does nothing'),
};

export function rulesOf(variant: Variant): Record<string, Rule> {
  const { places, cgramCodes, readsAddress } = variant;
  const restored = variant.ruledResets.join(', ').toUpperCase();
  const sheet = `${variant.name.toUpperCase()} datasheet`;
  const at = (place: string, fact: string): Rule => stated(`${sheet}, ${place}: ${fact}`);
  return {
    ...COMMON_RULES,
    'read-window': readWindow(`${sheet}, ${places.readTiming}`),
    'serial-reset': SERIAL_RESET_RULE,
    font: FONT_RULE,
    ddram: at('Display Data RAM', 'each cell shows the glyph of the code that was written to its address'),
    cgram: at('Character Generator RAM', `with CG = 1, the first ${cgramCodes} codes show CGRAM`),
    'icon-ram': at(places.icons, 'five icons an address, D4 leftmost'),
    'line-shift': at('Line Shift Mode', 'LS names the DDRAM line that is shown first'),
    'line-wrap': ruled('below DDRAM line 4 the glass shows line 1; the figures of Line Shift Mode are lost'),
    'clock-source': at(places.ck, 'the scan runs on the oscillator while OS = 1, and on CK while OS = 0'),
    'reset-defaults': ruled(`reset also restores ${restored}; reset and Return Home select DDRAM`),
    'com-order': at(places.comOrder, 'rows in order on COM1 upward, or downward with S = 1, then icons'),
    'double-height': ruled('a double-height line uses up one DDRAM line and shows each dot row twice'),
    'cursor-shape': ruled("the cursor lights the cell's eighth row, and shows only on a visible DDRAM cell"),
    blink: open('the cell alternates between plain and inverted, each for a steady 20 to 70 frames'),
    'read-pipeline': at(places.read, 'a read returns the output register, then reloads it and moves AC'),
    'unused-bits': open('bits 7 to 5 of CGRAM, ICONRAM and EV, and icon addresses from 11h, are unknown'),
    'instruction-read': at(
      places.instructionRead,
      `an instruction read ${readsAddress ? 'returns AC' : 'does nothing'}`,
    ),
    'sleep-access': ruled('RAM and the other instructions work during sleep'),
    ...(variant.followsSister ? ST7093_RULES : S6A0093_RULES),
  };
}
