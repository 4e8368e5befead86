/** How a design's errors on Icarus reach the bridge. VPI has no callback for them, so the program is edited. */
import { readFileSync, writeFileSync } from 'node:fs';
import { ToolError } from '../../base/errors.js';
import type { PrintedError } from '../simulator.js';

/** Each starts with the call's opcode, file and line. A failed assertion with no action is a bare `$error`. */
const SEVERE_CALL = /^( +%vpi_call\S* \d+ \d+) "\$(?:error"|fatal"(?:, \d+'s?b[01]+)?)(.*)$/gm;
const UNMATCHED_CASE =
  /^( +%vpi_call\S* \d+ \d+) "\$warning", "value is unhandled for priority.*\n +%jmp (T_[\d.]+);$/gm;

const call = (start: string, task: string, argument = ''): string => `${start} "$comseg_${task}"${argument} {0 0 0};`;

/**
 * Icarus only warns of a `unique` or `priority` case that matches nothing, and does so even for a glitch, which
 * IEEE 1800 (12.5.3.1) forgives. So the shim is told of each miss and of each pass through the statement's end.
 */
function watchCases(program: string): string {
  const atEnd = new Map<string, string>();
  const text = program.replace(UNMATCHED_CASE, (_, start, label) => {
    const number = `, 32'b${atEnd.size.toString(2).padStart(32, '0')}`;
    atEnd.set(label, call(start, 'case_ended', number));
    return `${call(start, 'case_missed', number)}\n    %jmp ${label};`;
  });
  if (atEnd.size === 0) return text;
  return text.replace(/^(T_[\d.]+) ;$/gm, (line, label) => (atEnd.has(label) ? `${line}\n${atEnd.get(label)}` : line));
}

/** Has the shim mark each error. A `$fatal` becomes an `$error`, and the bridge decides whether the simulation ends. */
export function markErrors(programFile: string): void {
  const original = readFileSync(programFile, 'latin1');
  const count = (pattern: RegExp): number => original.match(pattern)?.length ?? 0;
  if (count(/^[^"\n]*%vpi[^"\n]*"\$(?:error|fatal)"/gm) !== count(SEVERE_CALL))
    throw new ToolError("cannot follow the design's $error calls in this Icarus Verilog's output. Try another version");
  const text = original.replace(SEVERE_CALL, (_, start, rest) => `${start} "$error"${rest}\n${call(start, 'error')}`);
  writeFileSync(programFile, watchCases(text), 'latin1');
}

/** As in `ERROR: lcd.sv:12: overrun`. */
export function errorIn(text: string): PrintedError | undefined {
  const found = /ERROR: (.*?):(\d+): ?(.*)/.exec(text);
  return found ? { file: found[1], line: Number(found[2]), message: found[3] } : undefined;
}
