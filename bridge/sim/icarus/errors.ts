/** How a design's errors on Icarus reach the bridge. */
import type { PrintedError } from '../simulator.js';

/** As in `ERROR: lcd.sv:12: overrun`. A failed assertion with no action is an `$error` with no text. */
export function errorIn(text: string): PrintedError | undefined {
  const found = /ERROR: (.*?):(\d+): ?(.*)$/.exec(text);
  return found ? { file: found[1], line: Number(found[2]), message: found[3] } : undefined;
}
