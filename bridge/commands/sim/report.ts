/** Joins the instances of a bench into one verdict, and prints and stores it as `check` does. */
import { InputError, ToolError } from '../../base/errors.js';
import { findChip } from '../../base/names.js';
import { shellWords } from '../../base/units.js';
import { toJson } from '../../report/json.js';
import type { ScenarioResult } from '../../report/result.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import type { TraceResult } from '../check/check-trace.js';
import { traceReport } from '../check/report.js';
import { type PublishOptions, publish, type Reporter } from '../publish.js';
import type { Ending } from './bench-session.js';
import type { Checked } from './instance.js';
import { type WavesChoice, writeWaves } from './waves.js';

export interface ReportOptions extends PublishOptions {
  readonly waves: WavesChoice;
}

export interface BenchEnding extends Ending {
  readonly simulator?: string;
  readonly top?: string;
  readonly notes?: readonly string[];
}

/** `check` gives its advice in terms of its own flags. Here the same things are parameters, or are not to be chosen. */
const ADVICE: readonly [RegExp, string][] = [
  [/--glass (\w+)/g, 'GLASS = "$1"'],
  [/give --pin ie=0 or --chip hd44780/g, 'tie ie low, or use comseg_hd44780'],
  [/give --chip (\w+)/g, 'use comseg_$1'],
  [/give --font FILE or --font learn/g, 'give `font` in the config that CONFIG names'],
  [/Check the signal of each pin(, and --bus)?/g, "Check the module's ports and straps"],
  [/(?<=^|\. )(?:(?!\. ).)*--(?:map|before|power-on|bus|vdd|pin|chip|clock|scope)\b.*?(?:\.(?: |$)|$)/g, ''],
  [/\b([Tt])he trace\b/g, '$1he bench'],
];

function reworded(text: string): string {
  return ADVICE.reduce((changed, [from, to]) => changed.replace(from, to), text).trim();
}

function withScenario(result: TraceResult, change: Partial<ScenarioResult>): TraceResult {
  return { ...result, scenarios: [{ ...result.scenarios[0], ...change }] };
}

async function finished(checked: Checked, { out, waves }: ReportOptions): Promise<TraceResult> {
  const { result, settings } = checked;
  const mismatches = result.scenarios[0].mismatches.map((found) => ({ ...found, message: reworded(found.message) }));
  // What `check` says of a trace with no COM or SEG goes without saying where the model is the chip.
  const notes = result.notes.filter((note) => settings.hookup.panel || !/only the host|lets go of DB/i.test(note));
  const files = await writeWaves(checked, out, waves);
  checked.tape.close();
  return withScenario({ ...result, notes: notes.map(reworded).filter(Boolean) }, { mismatches, files });
}

function withFailure(result: TraceResult, message: string): TraceResult {
  const [{ time, mismatches }] = result.scenarios;
  const failure: Mismatch = { time, rule: 'bench', pin: 'bench', expected: 'no error', actual: 'an error', message };
  return withScenario(result, { verdict: 'fail', mismatches: [...mismatches, failure] });
}

function printInstance(output: Reporter, result: TraceResult): void {
  const [{ name, tally, mismatches, files }] = result.scenarios;
  output.say(`${name}, as the ${result.chip}`);
  // Each pin is on the port of its own name, so there is no table of signals to show.
  const report = traceReport(findChip(result.chip), { ...result, signals: {} });
  output.say(result.transfers.length > 0 ? report : report.replace(/\n +and [\d,]+ more;.*/, ''));
  if (tally.differing > 0) return;
  for (const { pin, message } of mismatches.slice(1)) if (pin !== 'host') output.say(`  also       ${message}`);
  const waves = files.gtkw ?? files.vcd;
  if (waves) output.say(`  see        ${shellWords(['gtkwave', waves])}`);
}

function nothingAttached({ error, failure }: BenchEnding): Error {
  const problem = error ?? failure;
  if (problem !== undefined) return new ToolError(`${problem}, before any of comseg's modules had started`);
  return new InputError(
    "the bench has none of comseg's modules, so nothing was checked. Connect one, such as comseg_hd44780, to the LCD's pins",
  );
}

/** Returns the exit status. */
export async function reportBench(
  output: Reporter,
  checked: readonly Checked[],
  ending: BenchEnding,
  options: ReportOptions,
): Promise<number> {
  if (checked.length === 0) throw nothingAttached(ending);
  const results: TraceResult[] = [];
  for (const each of checked) results.push(await finished(each, options));
  if (ending.failure !== undefined) results[0] = withFailure(results[0], ending.failure);
  for (const result of results) printInstance(output, result);

  const { error, simulator, top, notes = [] } = ending;
  const [first] = results;
  const [{ glass, text, codes, reads, supply }] = first.scenarios;
  const ownNotes = (result: TraceResult): readonly string[] =>
    results.length > 1 ? result.notes.map((note) => `${result.subject}: ${note}`) : result.notes;
  const whole = {
    ...first,
    ...{ glass, text, codes, reads, voltages: supply, simulator, error },
    // Coverage and the names of rules are a monitor's, where there is one.
    chip: (checked.find(({ settings }) => settings.hookup.panel) ?? checked[0]).result.chip,
    subject: results.length > 1 ? (top ?? 'the bench') : first.subject,
    waived: [...new Set(results.flatMap(({ waived }) => waived))],
    notes: [...results.flatMap(ownNotes), ...notes],
    scenarios: results.flatMap(({ scenarios }) => scenarios),
    instances: results.map((result) => ({
      name: result.subject,
      ...toJson({ ...result, error }),
      scenarios: undefined,
    })),
  };
  return publish(output, whole, options);
}
