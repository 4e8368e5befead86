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

/** VC VR VF as the datasheets list them (S6A0093, Table 14; S6B0728, Table 12). */
const LISTED = [0b111, 0b011, 0b001, 0b000];

/** The problems that a converter, regulator and follower in a row can have. `power` is VC VR VF. */
export function chainProblems(power: number, v0: number | undefined, vout: number | undefined): Problem[] {
  const problems: Problem[] = [];
  if (!LISTED.includes(power)) {
    const bits = power.toString(2).padStart(3, '0');
    problems.push({ rule: 'power-combination', message: `VC VR VF = ${bits} is not listed; use 111, 011, 001 or 000` });
  }
  if (power & 0b010 && v0 !== undefined && vout !== undefined && v0 > vout) {
    problems.push({ rule: 'v0-above-vout', message: `V0 is set to ${volts(v0)}, above VOUT at ${volts(vout)}` });
  }
  return problems;
}
