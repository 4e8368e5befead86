/** Which Verilog a design is in, where the config does not say. */
import type { Rtl } from '../config/config.js';

export const VERILOG_LANGUAGES = ['verilog-2005', 'systemverilog'] as const;

/** How to read the sources that are not named `.sv`. Those that are can only be SystemVerilog. */
export type Dialect = (typeof VERILOG_LANGUAGES)[number];

export interface Compilation {
  readonly ok: boolean;
  readonly output: string;
}

export const isSystemVerilog = (file: string): boolean => /\.sv[hi]?$/i.test(file);

/**
 * The dialects to try, in order. Verilog-2005 is first, since text that is legal in both can behave differently: in
 * SystemVerilog an initial value wakes no `always` block.
 */
export function dialectsOf({ language, sources }: Rtl): Dialect[] {
  if (sources.every(isSystemVerilog)) return ['systemverilog'];
  return VERILOG_LANGUAGES.filter((dialect) => (language ?? dialect) === dialect);
}

/** Whether the first compiler's output shows that it read further into the design than the second's. */
function gotFurther(output: string, other: string, { sources }: Rtl): boolean {
  const stop = (text: string): RegExpExecArray | null => /^(?:%Error: )?(.*?):(\d+):.*syntax error/m.exec(text);
  const [ours, theirs] = [stop(output), stop(other)];
  if (!ours || !theirs) return theirs !== null;
  if (ours[1] === theirs[1]) return Number(ours[2]) > Number(theirs[2]);
  return sources.includes(theirs[1]) && sources.indexOf(ours[1]) > sources.indexOf(theirs[1]);
}

/** The first way that compiles. If none does, the failure that is most likely of the language that the user meant. */
export async function firstThatCompiles<Way>(
  rtl: Rtl,
  ways: readonly Way[],
  compile: (way: Way) => Promise<Compilation>,
): Promise<Compilation> {
  const failures: Compilation[] = [];
  for (const way of ways) {
    const result = await compile(way);
    if (result.ok) return result;
    failures.push(result);
  }
  return failures.reduce((best, next) => (gotFurther(best.output, next.output, rtl) ? best : next));
}
