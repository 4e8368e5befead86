import { basename } from 'node:path';
import type { Chip } from '../../models/chip.js';
import type { Supply } from '../../models/lcd/voltages.js';
import { formatTime, percent, plural, shellWords } from '../base/units.js';
import type { Mismatch, Warning } from '../scoreboard/findings.js';
import { addTallies, comparedShare } from '../scoreboard/outcome.js';
import type { Cause } from '../stimulus/step-log.js';
import {
  coverageOf,
  emptyRunMismatch,
  type FuzzSummary,
  type RunResult,
  runVerdict,
  type ScenarioResult,
} from './result.js';

/** How many further mismatches, warnings of one rule, and coverage holes the terminal lists. */
const FEW = 3;
const HOLES = 12;

const field = (label: string, text: string): string =>
  `  ${label.padEnd(10)} ${text.replaceAll('\n', `\n${' '.repeat(13)}`)}`;
export function describeCause({ file, line, step, instruction }: Cause): string {
  const named = instruction?.toLowerCase() === step ? undefined : instruction;
  return [file && `${basename(file)}:${line}`, step, named].filter(Boolean).join('  ');
}

export function describeRule(chip: Chip, name: string): string {
  const rule = chip.rules[name];
  if (!rule) return name;
  return `${name} (${rule.kind}: ${rule.source})${rule.kind === 'ruled' ? `\nif the design differs on purpose: waive: [${name}]` : ''}`;
}

export function describeMoment({ time, scan }: Mismatch): string {
  return formatTime(time) + (scan ? ` (frame ${scan.frame}, line ${scan.line}, M=${scan.m})` : '');
}

export function title({ name, bus, id }: ScenarioResult): string {
  const straps = id.split(`.${bus}.`)[1];
  return `${name} on ${bus}${straps ? ` (${straps})` : ''}`;
}

function mismatchLines(chip: Chip, [first, ...others]: readonly Mismatch[]): string[] {
  const { around, after } = first;
  const lines = around
    ? [field(around.pins, `expected  ${around.expected}    ${around.what}\ngot       ${around.actual}`)]
    : [field(first.pin, first.message)];
  if (after && describeCause(after)) lines.push(field('after', describeCause(after)));
  lines.push(field('rule', describeRule(chip, first.rule)));
  const rules = new Set([first.rule]);
  const different = others.filter(({ rule }) => !rules.has(rule) && rules.add(rule)).slice(0, FEW);
  return [
    ...lines,
    ...different.map(({ time, rule, message }) => field('also', `${formatTime(time)}  ${rule}: ${message}`)),
  ];
}

/** One line for a pass, and for anything else a report that needs no waveform to understand. */
export function scenarioReport(chip: Chip, result: ScenarioResult): string {
  const { verdict, tally, mismatches, files, again, error, log } = result;
  const lines: string[] = [];
  if (verdict === 'pass') {
    const compared = tally.displayed ? `${percent(comparedShare(tally))} compared` : 'display off';
    lines.push(
      `pass  ${title(result)}: ${plural(tally.edges, 'edge')}, ${compared}${tally.reads ? `, ${plural(tally.reads, 'read')}` : ''}`,
    );
  } else if (verdict === 'error') {
    lines.push(`ERROR ${title(result)}: ${error?.replaceAll('\n', '\n  ')}`);
  } else {
    const count = `${plural(tally.differing, 'pin-edge')} differ${tally.differing === 1 ? 's' : ''}`;
    lines.push(`FAIL  ${title(result)}: ${count}; the first at ${describeMoment(mismatches[0])}`);
  }
  if (mismatches.length > 0) lines.push(...mismatchLines(chip, mismatches));
  if (log) lines.push(field('printed', log.split('\n').slice(0, FEW).join('\n')));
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
      ...distinct.slice(0, FEW).map(({ time, message }) => field(formatTime(time), message)),
      ...(distinct.length > FEW ? [field('', `and ${distinct.length - FEW} more, in the JSON`)] : []),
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
  const { scenarios, subject, simulator, exact, waived, notes, error } = result;
  const tally = addTallies(scenarios.map((scenario) => scenario.tally));
  const passed = scenarios.filter(({ verdict }) => verdict === 'pass').length;
  const what = `${subject ?? 'the model'} as ${chip.name}${simulator ? ` on ${simulator}` : ''}${exact ? ', exact' : ''}`;
  const counts = [
    scenarios.length > 1 ? `${passed} of ${scenarios.length} scenarios passed` : '',
    plural(tally.edges, 'edge'),
    `${percent(comparedShare(tally))} of pin-edges compared`,
    plural(tally.reads, 'read'),
  ];
  const why = error ?? emptyRunMismatch(result)?.message;
  return [
    ...warningLines(scenarios.flatMap(({ warnings }) => warnings)),
    ...waived.map((rule) => `waived     ${rule}: ${chip.rules[rule].source}`),
    ...notes.map((note) => `note       ${note}`),
    ...coverageLines(chip, result),
    `${runVerdict(result).toUpperCase().padEnd(5)} ${what}: ${counts.filter(Boolean).join(', ')}`,
    ...(why ? [`  ${why}`] : []),
  ].join('\n');
}

/** A script of more steps than this is named but not printed. */
const MOST_PRINTED = 40;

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
