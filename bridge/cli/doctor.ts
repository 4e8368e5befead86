import { type Check, checkMachine } from '../setup/doctor.js';
import { findSimulator, SIMULATORS } from '../sim/design.js';
import type { Output } from './output.js';

const LABELS: Readonly<Record<Check['status'], string>> = { ok: 'ok', optional: 'absent', failed: 'FAILED' };

export async function doctor(output: Output, flags: { readonly sim?: string }): Promise<number> {
  const checks: Check[] = [];
  for await (const check of checkMachine(flags.sim === undefined ? SIMULATORS : [findSimulator(flags.sim)])) {
    checks.push(check);
    const text = [check.detail, check.fix ?? []].flat().join('\n');
    output.say(
      `${LABELS[check.status].padEnd(7)}${check.name.padEnd(18)}${text.replaceAll('\n', `\n${' '.repeat(25)}`)}`,
    );
  }
  const failed = checks.filter(({ status }) => status === 'failed').map(({ name }) => name);
  output.say(failed.length > 0 ? `To mend: ${failed.join(', ')}.` : 'Everything that comseg needs is here.');
  output.result(() => ({ verdict: failed.length > 0 ? 'error' : 'pass', checks }));
  return failed.length > 0 ? 3 : 0;
}
