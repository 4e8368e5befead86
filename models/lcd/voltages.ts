/** What the board gives the chip. Volts and ohms; each chip has its own defaults. */
export interface Board {
  readonly vdd?: number;
  readonly ra?: number;
  readonly rb?: number;
  readonly vext?: number;
  readonly vci?: number;
  /** The REF and INTRS pins. */
  readonly ref?: number;
  readonly intrs?: number;
  /** VOUT from outside, used while the converter is off. */
  readonly vout?: number;
  /** The whole LCD voltage from outside, used while the regulator is off. */
  readonly vlcd?: number;
  /** How many times a converter multiplies VCI, where the wiring chooses that. */
  readonly boost?: number;
}

export interface Problem {
  readonly rule: 'rating' | 'v0-above-vout' | 'power-combination' | 'dc';
  readonly message: string;
}

export interface Supply {
  /** Missing where it comes from outside and the board does not give it. */
  readonly vout?: number;
  /** The six drive levels, highest first. */
  readonly levels?: readonly number[];
  /** The RMS voltage across a lit dot and a dark one. */
  readonly rmsLit?: number;
  readonly rmsDark?: number;
  /** The N of 1/N bias and of 1/N duty. */
  readonly bias: number;
  readonly duty: number;
  readonly problems: readonly Problem[];
}

/** Divides `vlcd` below `top` at 1/`bias` (S6B0728, Table 3), and gives what a dot sees over a frame of `duty` lines. */
export function ladder(top: number, vlcd: number | undefined, bias: number, duty: number): Omit<Supply, 'problems'> {
  if (vlcd === undefined) return { bias, duty };
  const step = vlcd / bias;
  const rms = (selected: number): number => Math.sqrt((selected ** 2 + (duty - 1) * step ** 2) / duty);
  const levels = [0, step, 2 * step, vlcd - 2 * step, vlcd - step, vlcd].map((drop) => top - drop);
  return { levels, rmsLit: rms(vlcd), rmsDark: rms(vlcd - 2 * step), bias, duty };
}

const volts = (value: number): string => `${value.toFixed(2)} V`;

/** A problem if the voltage is known and outside its rating. */
export function rated(name: string, value: number | undefined, min: number, max: number, source: string): Problem[] {
  const slack = 1e-9;
  if (value === undefined || (value >= min - slack && value <= max + slack)) return [];
  return [{ rule: 'rating', message: `${name} is ${volts(value)}, outside ${min} to ${max} V (${source})` }];
}

/** The fields of Power Control, which switch the converter, the regulator and the follower. */
export type PowerControl = Readonly<Record<'VC' | 'VR' | 'VF', number>>;

export const POWER_OFF: PowerControl = { VC: 0, VR: 0, VF: 0 };

/** The settings that the datasheets list (S6A0093, Table 14; S6B0728, Table 12). */
export const POWER_SETTINGS: readonly PowerControl[] = [
  POWER_OFF,
  { VC: 0, VR: 0, VF: 1 },
  { VC: 0, VR: 1, VF: 1 },
  { VC: 1, VR: 1, VF: 1 },
];

/** Such as `011`. */
export function powerBits({ VC, VR, VF }: PowerControl): string {
  return `${VC}${VR}${VF}`;
}

/** Whether going from one setting to the other starts any circuit. */
export function turnsOn(from: PowerControl, to: PowerControl): boolean {
  return to.VC > from.VC || to.VR > from.VR || to.VF > from.VF;
}

/** The problems that a converter, regulator and follower in a row can have. */
export function chainProblems(power: PowerControl, v0: number | undefined, vout: number | undefined): Problem[] {
  const problems: Problem[] = [];
  const bits = powerBits(power);
  if (!POWER_SETTINGS.map(powerBits).includes(bits)) {
    problems.push({ rule: 'power-combination', message: `VC VR VF = ${bits} is not listed; use 111, 011, 001 or 000` });
  }
  if (power.VR && v0 !== undefined && vout !== undefined && v0 > vout) {
    problems.push({ rule: 'v0-above-vout', message: `V0 is set to ${volts(v0)}, above VOUT at ${volts(vout)}` });
  }
  return problems;
}
