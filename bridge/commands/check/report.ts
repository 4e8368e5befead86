/** What `comseg check` prints before the summary that every command ends with. */
import type { Chip } from '../../../models/chip.js';
import { decodeText } from '../../../models/font/names.js';
import { formatCount } from '../../base/limits.js';
import { formatTime, plural } from '../../base/units.js';
import type { Trace, TraceSignal } from '../../formats/trace/trace.js';
import { printable } from '../../pins/nets.js';
import { drawGlass } from '../../report/glass.js';
import { scenarioReport } from '../../report/text.js';
import type { ListedTransfer, TraceResult } from './check-trace.js';

const BYTES_A_LINE = 16;
const FORMAT_NAMES = { vcd: 'VCD', sigrok: 'sigrok capture', csv: 'CSV' } as const;

export function signalName({ path, range }: TraceSignal): string {
  return range && range.left !== range.right ? `${path}[${range.left}:${range.right}]` : path;
}

export function signalList({ signals, format, samplePeriodPs, timescalePs }: Trace): string {
  const time =
    samplePeriodPs === undefined
      ? `in units of ${formatTime(timescalePs)}`
      : `sampled every ${formatTime(samplePeriodPs)}`;
  return [
    ...signals.map(
      (signal) => `${(signal.logic ? `${signal.width}` : '-').padStart(5)}  ${printable(signalName(signal))}`,
    ),
    `${plural(signals.length, 'signal')} in a ${FORMAT_NAMES[format]}, ${time}`,
  ].join('\n');
}

/** One line for an instruction, and one for a run of data bytes or of like status reads. */
function transferLines({ charset }: Chip, transfers: readonly ListedTransfer[]): string[] {
  const runs: ListedTransfer[][] = [];
  for (const transfer of transfers) {
    const run = runs.at(-1) ?? [];
    const like = run[0]?.read === transfer.read && run[0].data === transfer.data;
    if (like && (transfer.data ? run.length < BYTES_A_LINE : transfer.read && run[0].byte === transfer.byte))
      run.push(transfer);
    else runs.push([transfer]);
  }
  return runs.map((run) => {
    const [{ time, read, data, byte, text }] = run;
    const bytes = run.map((each) => each.byte);
    const characters = charset
      ? `  |${decodeText(
          charset,
          bytes.map((each) => Number.parseInt(each, 16)),
        )}|`
      : '';
    let what = `cmd    ${byte}  ${text}`;
    if (data) what = `${read ? 'read' : 'data'}   ${bytes.join(' ')}${characters}`;
    else if (read) what = `status ${byte}${run.length > 1 ? `  ${formatCount(run.length)} times` : ''}`;
    return `${formatTime(time).padStart(11)}  ${what}`;
  });
}

export function traceReport(chip: Chip, result: TraceResult): string {
  const { signals, transfers, transferCount, at, scenarios } = result;
  const [scenario] = scenarios;
  const unlisted = transferCount - transfers.length;
  const [first] = scenario.mismatches;
  const failure = (): string => {
    if (scenario.tally.differing > 0)
      return scenarioReport(chip, { ...scenario, mismatches: scenario.mismatches.filter(({ pin }) => pin !== 'host') });
    return `FAIL  ${scenario.name} on ${scenario.bus}: ${first.pin === 'host' ? 'with --strict, the warnings below fail' : first.message}`;
  };
  return [
    `bus        ${scenario.bus}`,
    ...Object.entries(signals).map(([pin, signal]) => `  ${pin.padEnd(10)} ${signal}`),
    `transfers  ${formatCount(transferCount)}`,
    ...transferLines(chip, transfers),
    ...(unlisted > 0 ? [`  and ${formatCount(unlisted)} more; --transfers N lists N`] : []),
    `glass      at ${formatTime(at)}`,
    drawGlass(scenario.glass),
    ...(scenario.text ?? []).map((line) => `text       |${line}|`),
    ...(first ? [failure()] : []),
  ].join('\n');
}
