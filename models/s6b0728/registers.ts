export const COLUMNS = 132;
export const ROWS = 128;

/** The registers, as RESETB leaves them (S6B0728, Reset Circuit). */
export class Registers {
  page = 0;
  column = 0;
  modifyRead = false;
  savedColumn = 0;
  d = 0;
  initialLine = 0;
  initialCom = 0;
  duty = ROWS;
  rev = 0;
  nLine = 0;
  eon = 0;
  /** VC, VR and VF. */
  power = 0;
  stepUp = 0;
  resistor = 0;
  ev = 0x20;
  bias = 7;
  shl = 0;
  adc = 0;
  oscillator = false;
  powerSave = false;

  /** The bits of the column, and of its saved copy, that are known. */
  columnKnown = 0xff;
  savedKnown = 0xff;
  /** The Reset instruction may or may not have cleared SHL. */
  shlLost = false;
  /** With `wake` waived: leaving power save may have lost these, until they are set again. */
  oscillatorLost = false;
  displayLost = false;
}
