import { isAbsolute, relative } from 'node:path';
import type { Chip } from '../../models/chip.js';
import type { Supply } from '../../models/lcd/voltages.js';
import { formatTime, percent, plural, shellWords } from '../base/units.js';
import { DESIGN_ERROR } from '../scoreboard/design-errors.js';
import type { Mismatch, Warning } from '../scoreboard/findings.js';
import { addTallies, comparedNothing, comparedShare, type Tally } from '../scoreboard/outcome.js';
import type { Cause } from '../stimulus/step-log.js';
import {
  coverageOf,
  emptyRunMismatch,
  type FuzzSummary,
  hostTransfers,
  type RunResult,
  runVerdict,
  type ScenarioResult,
  type Verdict,
} from './result.js';

/** How many further mismatches and coverage holes the terminal lists. */
const FEW = 3;
/** How many warnings of one rule it lists. Each has a cause of its own, such as the instruction not waited for. */
const CAUSES = 10;
const HOLES = 12;
/** A script of more steps than this is named but not printed. */
const MOST_PRINTED = 40;

const field = (label: string, text: string): string =>
  `  ${label.padEnd(10)} ${text.replaceAll('\n', `\n${' '.repeat(13)}`)}`;

/** A path that opens from the working folder, as short as it can be. */
function shortPath(file: string): string {
  const near = isAbsolute(file) ? relative('.', file) : file;
  return near.length < file.length && !near.startsWith('..') ? near : file;
}

export function describeCause({ file, line, step, instruction }: Cause): string {
  const named = instruction?.toLowerCase() === step ? undefined : instruction;
  return [file && `${shortPath(file)}:${line}`, step, named].filter(Boolean).join('  ');
}

/** A rule that could be waived is named only if there is more than a guess to say that it is the one. */
const isMereGuess = (chip: Chip, { rule, guessed }: Mismatch): boolean =>
  guessed === true && chip.rules[rule]?.kind === 'ruled';

export function describeRule(chip: Chip, mismatch: Mismatch): string {
  const name = mismatch.rule;
  const rule = chip.rules[name];
  if (!rule) return name;
  if (isMereGuess(chip, mismatch)) return `not tested; ${name} was in force, which may be chance`;
  const text = `${name} (${rule.kind}: ${rule.source})`;
  if (rule.kind !== 'ruled') return text;
  if (mismatch.failsWaived) return `${text}\nthe design fails with this rule waived too`;
  return `${text}\nif the design differs on purpose: waive: [${name}]`;
}

export function describeMoment({ time, scan }: Mismatch): string {
  return formatTime(time) + (scan ? ` (frame ${scan.frame}, line ${scan.line}, M=${scan.m})` : '');
}

export function title({ name, bus, id }: ScenarioResult): string {
  const straps = id.split(`.${bus}.`)[1];
  return `${name} on ${bus}${straps ? ` (${straps})` : ''}`;
}

/** What was checked, as the terminal, the page and JUnit name it. A design that has the chip's name is named once. */
export function runTitle({ subject = 'the model', chip, simulator, exact, reference }: RunResult): string {
  const what = reference || subject.toLowerCase() === chip ? chip : `${subject} as ${chip}`;
  const whose = reference ? " (comseg's reference clone, not your design)" : '';
  return `${what}${simulator ? ` on ${simulator}` : ''}${exact ? ', exact' : ''}${whose}`;
}

/** A scenario that compared nothing is not called a pass. */
export function verdictWord({ verdict, tally }: ScenarioResult): Verdict | 'empty' {
  return verdict === 'pass' && comparedNothing(tally) ? 'empty' : verdict;
}

/** How much a scenario with no mismatch proved. */
export function describeTally(tally: Tally): string {
  const edges = plural(tally.edges, 'edge');
  if (comparedNothing(tally)) return `${edges}, and nothing was compared`;
  const reads = tally.reads ? `, ${plural(tally.reads, 'read')}` : '';
  if (tally.judged !== undefined) return `${plural(tally.judged, 'transfer')} judged${reads}`;
  return `${edges}, ${tally.displayed ? `${percent(comparedShare(tally))} compared` : 'display off'}${reads}`;
}

function verdictLine(result: ScenarioResult): string {
  const { verdict, tally, mismatches, error } = result;
  if (verdict === 'error') return `ERROR ${title(result)}: ${error?.replaceAll('\n', '\n  ')}`;
  if (verdict === 'fail') {
    const count = `${plural(tally.differing, 'pin-edge')} differ${tally.differing === 1 ? 's' : ''}`;
    const found = tally.differing === 0 && mismatches[0].rule === DESIGN_ERROR ? 'the design reported an error' : count;
    return `FAIL  ${title(result)}: ${found}; the first at ${describeMoment(mismatches[0])}`;
  }
  return `${verdictWord(result).padEnd(5)} ${title(result)}: ${describeTally(tally)}`;
}

/** The verdict, and the first difference. */
export function reportHeading(result: ScenarioResult): string {
  const [first] = result.mismatches;
  if (!first) return verdictLine(result);
  const { around } = first;
  const pins = around
    ? field(around.pins, `expected  ${around.expected}    ${around.what}\ngot       ${around.actual}`)
    : field(first.pin, first.message);
  return `${verdictLine(result)}\n${pins}`;
}

function shrunkLines({ shrunk, files }: ScenarioResult): string[] {
  if (!shrunk) return [];
  const more = shrunk.timedOut ? '; a longer --shrink-time may give fewer' : '';
  const steps = shrunk.text.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
  const listed = shrunk.steps > MOST_PRINTED ? [] : steps.map((line) => `  ${line}`);
  const heading = `${files.script}, ${plural(shrunk.steps, 'step')}${more}`;
  return [field('script', [heading, ...listed].join('\n')), field('gives', shrunk.message)];
}

function causeLines(chip: Chip, result: ScenarioResult): string[] {
  const [first, ...others] = result.mismatches;
  if (!first) return [];
  const after = first.after && describeCause(first.after);
  const rules = new Set([first.rule]);
  const different = others.filter(
    (other) => !isMereGuess(chip, other) && !rules.has(other.rule) && rules.add(other.rule),
  );
  return [
    ...(after ? [field('after', after)] : []),
    field('rule', describeRule(chip, first)),
    ...shrunkLines(result),
    ...different
      .slice(0, FEW)
      .map(({ time, rule, message }) => field('also', `${formatTime(time)}  ${rule}: ${message}`)),
  ];
}

/** One line for a pass, and for anything else a report that needs no waveform to understand. */
export function scenarioReport(chip: Chip, result: ScenarioResult): string {
  return [reportHeading(result), reportBody(chip, result)].filter(Boolean).join('\n');
}

/** What follows the heading: the cause, and where to look next. */
export function reportBody(chip: Chip, result: ScenarioResult): string {
  const { verdict, files, again, log } = result;
  const lines = causeLines(chip, result);
  if (log) lines.push(field('printed', log.split('\n').slice(0, FEW).join('\n')));
  if (files.log) lines.push(field('log', files.log));
  const waves = files.gtkw ?? files.vcd;
  if (waves)
    lines.push(
      field('see', shellWords(['gtkwave', waves]) + (files.gtkw && files.vcd ? `  (the VCD is ${files.vcd})` : '')),
    );
  if (again && verdict !== 'pass') lines.push(field('again', shellWords(again)));
  return lines.join('\n');
}

/** Warnings grouped by rule. */
export function warningLines(warnings: readonly Warning[]): string[] {
  return [...new Set(warnings.map(({ rule }) => rule))].flatMap((rule) => {
    const group = warnings.filter((warning) => warning.rule === rule);
    const distinct = group.filter(
      ({ message }, index) => group.findIndex((other) => other.message === message) === index,
    );
    const count = group.reduce((sum, warning) => sum + warning.count, 0);
    return [
      `warning  ${rule}, ${plural(count, 'time')}`,
      ...distinct.slice(0, CAUSES).map(({ time, message }) => field(formatTime(time), message)),
      ...(distinct.length > CAUSES ? [field('', `and ${distinct.length - CAUSES} more, in the JSON`)] : []),
    ];
  });
}

export function supplyLines(chip: Chip, { vout, levels, rmsLit, rmsDark, bias, duty }: Supply): string[] {
  const volts = (value: number | undefined): string => (value === undefined ? 'not given' : `${value.toFixed(2)} V`);
  const drive = `1/${duty} duty, 1/${bias} bias`;
  if (!levels) return [`levels     from outside; ${drive}`];
  return [
    `levels     ${levels.map((level, index) => `${chip.levelNames[index]} ${volts(level)}`).join(', ')}; VOUT ${volts(vout)}`,
    `RMS        lit ${volts(rmsLit)}, dark ${volts(rmsDark)}; ${drive}`,
  ];
}

function coverageLines(chip: Chip, result: RunResult): string[] {
  const { hit, total, holes } = coverageOf(chip, result.scenarios);
  if (hit === 0) return [];
  const more = holes.length > HOLES ? `\nand ${holes.length - HOLES} more, in the JSON and the HTML page` : '';
  const listed =
    holes.length > 0 && result.scenarios.length > 1
      ? `\n${field('holes', holes.slice(0, HOLES).join('; ') + more)}`
      : '';
  return [`coverage   ${hit} of ${total} points (${percent(hit / total)})${listed}`];
}

/** What follows the scenarios: warnings, what was not checked, coverage, and the verdict last. */
export function runSummary(chip: Chip, result: RunResult): string {
  const { scenarios, waived, notes, error } = result;
  const tally = addTallies(scenarios.map((scenario) => scenario.tally));
  const faultless = scenarios.filter(({ verdict }) => verdict === 'pass');
  const empty = faultless.filter(({ tally }) => comparedNothing(tally)).length;
  const passed = faultless.length - empty;
  const judged = hostTransfers(scenarios);
  const counts = [
    scenarios.length > 1 ? `${passed} of ${scenarios.length} scenarios passed` : '',
    scenarios.length > 1 && empty > 0 ? `${empty} compared nothing` : '',
    ...(judged === undefined
      ? [plural(tally.edges, 'edge'), `${percent(comparedShare(tally))} of pin-edges compared`]
      : [`${plural(judged, 'transfer')} judged`]),
    judged === undefined || tally.reads > 0 ? plural(tally.reads, 'read') : '',
  ];
  const why = error ?? emptyRunMismatch(result)?.message;
  return [
    ...warningLines(scenarios.flatMap(({ warnings }) => warnings)),
    ...waived.map((rule) => `waived     ${rule}: ${chip.rules[rule].source}`),
    ...notes.map((note) => `note       ${note}`),
    ...coverageLines(chip, result),
    `${runVerdict(result).toUpperCase().padEnd(5)} ${runTitle(result)}: ${counts.filter(Boolean).join(', ')}`,
    ...(why ? [`  ${why}`] : []),
  ].join('\n');
}

export function fuzzLine({ seed, passed, failedRun }: FuzzSummary): string {
  const failure = failedRun === undefined ? '' : `, and run ${failedRun} did not`;
  return `fuzz       seed ${seed}: ${plural(passed, 'run')} passed${failure}`;
}

/** `steps` is missing for a script that was not shrunk. */
export function scriptListing({ path, text }: { path: string; text: string }, steps: number | undefined): string {
  if (steps === undefined) return `script     ${path}`;
  const heading = `script     ${path}, ${plural(steps, 'step')}`;
  return steps > MOST_PRINTED ? heading : `${heading}\n${text.trimEnd().replace(/^/gm, '    ')}`;
}
