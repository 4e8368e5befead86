export const COLUMNS = 132;
export const ROWS = 128;

/** The registers whose change is a scan event, and all that shape the picture. */
export const SCAN_SETTINGS = ['initialCom', 'duty', 'nLine', 'shl'] as const;
export const SETTINGS = [...SCAN_SETTINGS, 'initialLine', 'adc', 'rev', 'eon'] as const;
export type ScanSetting = (typeof SCAN_SETTINGS)[number];
export type Setting = (typeof SETTINGS)[number];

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

  /** Coverage points that hold until their register is next written. */
  readonly causes = new Map<Setting | 'd', string>();

  /** Returns whether the register changed. */
  set(name: Setting | 'd', value: number): boolean {
    const changed = this[name] !== value;
    this[name] = value;
    this.causes.delete(name);
    return changed;
  }

  afterResetPin(): Registers {
    const fresh = new Registers();
    for (const name of this.changedSettings()) fresh.causes.set(name, causePoint('RESETB restores', name));
    return fresh;
  }

  /** The Reset instruction, once the address and the initial line are cleared. `scrolled`: that line was not 0. */
  resetInstruction(scrolled: boolean): void {
    this.resistor = DEFAULTS.resistor;
    this.ev = DEFAULTS.ev;
    if (scrolled) this.causes.set('initialLine', causePoint('Reset clears', 'initialLine'));
    for (const name of this.changedSettings()) this.causes.set(name, causePoint('Reset keeps', name));
  }

  private changedSettings(): Setting[] {
    return SETTINGS.filter((name) => this[name] !== DEFAULTS[name]);
  }
}

const DEFAULTS: Readonly<Registers> = new Registers();
