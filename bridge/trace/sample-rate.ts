const PREFIXES: Readonly<Record<string, number>> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };
const PS_PER_SECOND = 1e12;

/** The period of a rate as sigrok writes it (`1 MHz`, `1.5 kHz`, `200000`), if it is one from 1 Hz to 1 THz. */
export function samplePeriodPs(rate: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:hz)?$/.exec(rate.toLowerCase());
  const hertz = match ? Math.round(Number(match[1]) * PREFIXES[match[2]]) : 0;
  return hertz >= 1 && hertz <= PS_PER_SECOND ? PS_PER_SECOND / hertz : undefined;
}
