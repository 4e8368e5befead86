import type { Supply } from '../../models/lcd/voltages.js';
import type { Cause } from '../stimulus/step-log.js';

/** Times are picoseconds from the start of the scenario. */
export interface Warning {
  readonly time: number;
  readonly rule: string;
  readonly message: string;
  /** How often it happened. `time` is the first. */
  count: number;
}

export interface Mismatch {
  readonly time: number;
  rule: string;
  message: string;
  readonly pin: string;
  readonly expected: string;
  readonly actual: string;
  /** Where the scan was, counted from 1. */
  readonly scan?: { readonly frame: number; readonly line: number; readonly m: number };
  /** The COM pin that should have been selected. */
  readonly com?: string;
  /** The pin among its neighbours, as the report prints them. */
  readonly around?: {
    readonly pins: string;
    readonly expected: string;
    readonly actual: string;
    readonly what: string;
  };
  /** The dot comes from the character ROM. */
  readonly rom?: boolean;
  readonly after?: Cause;
  /** Where the design reported an error of its own. */
  readonly file?: string;
  readonly line?: number;
  /** The rule is only a guess from the modes in force. */
  guessed?: boolean;
  /** Waiving the rule does not cure it. */
  readonly failsWaived?: boolean;
}

/** The number of mismatches described, and of distinct warnings kept for each rule. The rest are only counted. */
const KEPT = 20;

/** Collects what a scenario finds, in bounded memory. */
export class Findings {
  readonly mismatches: Mismatch[] = [];
  readonly warnings: Warning[] = [];
  /** Pin-edges that differed, and read bits. */
  differing = 0;
  /** Every difference was on a dot from the character ROM. */
  onlyRom = true;
  private readonly byRule = new Map<string, Map<string, Warning>>();

  get full(): boolean {
    return this.mismatches.length >= KEPT;
  }

  /** Keeps a mismatch unless one like it is kept already. */
  add(mismatch: Mismatch): void {
    const { rule, pin, scan, message } = mismatch;
    // A wrong glyph can pass for the other blink phase, so a fault in the blink's timing tells nothing either way.
    if (rule !== 'blink' || mismatch.around) this.onlyRom &&= mismatch.rom === true;
    if (this.full) return;
    const same = (kept: Mismatch): boolean => (scan ? kept.scan?.line === scan.line : kept.message === message);
    const repeated = this.mismatches.some((kept) => kept.rule === rule && kept.pin === pin && same(kept));
    if (!repeated) this.mismatches.push(mismatch);
  }

  /** A stretch of DB counts as one difference, however many pins were wrong. */
  addBusFault(mismatch: Mismatch): void {
    this.differing++;
    this.add(mismatch);
  }

  /** Warns of each fault in the supply's settings that has not been warned of yet. */
  warnOfSupply(time: number, { problems }: Supply): void {
    for (const { rule, message } of problems) {
      if (!this.warnings.some((warning) => warning.message === message)) this.warn(time, rule, message);
    }
  }

  /** Warnings with one cause are counted as one, which has the words of the first. */
  warn(time: number, rule: string, message: string, cause = message): void {
    const kept = this.byRule.get(rule) ?? new Map<string, Warning>();
    const same = kept.get(cause) ?? (kept.size < KEPT ? undefined : [...kept.values()].at(-1));
    if (same) {
      same.count++;
      return;
    }
    const warning = { time, rule, message, count: 1 };
    this.byRule.set(rule, kept.set(cause, warning));
    this.warnings.push(warning);
  }
}
