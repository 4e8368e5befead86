import type { Rule } from './chip.js';

export const stated = (source: string): Rule => ({ kind: 'stated', source });
export const ruled = (source: string): Rule => ({ kind: 'ruled', source });
export const open = (source: string): Rule => ({ kind: 'open', source });

/** `place` is the datasheet's table of read timing. */
export function readWindow(place: string): Rule {
  return stated(`${place}: read data is valid from tD after the leading edge until the trailing edge`);
}

/** The rules of every chip, besides its own `read-window`. */
export const COMMON_RULES: Readonly<Record<string, Rule>> = {
  'drive-levels': ruled("the levels of COM and SEG for each M are the S6B0728's (Table 7); this part's figure is lost"),
  'spare-com': ruled('COM pins outside the duty stay at the level of a line that is not selected'),
  'scan-start': open('the scan must be regular two frames and two lines after a scan event'),
  'update-delay': open('a change may take one frame and two lines to show; meanwhile SEG is lit or dark'),
  dark: open('in reset, with the display off, or before any scan clock, no COM and SEG may be five levels apart'),
  'park-delay': open('the outputs park within one line of the power-save instruction'),
  'ac-drive': ruled('M flips once a frame, so that the glass sees no DC'),
  'power-up-ram': open('RAM that was never written is unknown'),
  'undefined-code': open('after an undefined or test opcode the state is unknown until reset'),
  'bus-release': ruled('with no read in progress the chip does not drive DB; it has 200 ns to let go'),
  'design-error': ruled('after the first reset, the design reports no $error and fails none of its own assertions'),
};

export const SERIAL_RESET_RULE = open('reset may or may not end a serial transfer while the chip stays selected');

export const FONT_RULE = open('the character ROM is a mask option; give yours with `font:`');
