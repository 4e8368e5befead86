import { createRequire } from 'node:module';
import type { Builder } from 'junit-report-builder';
import type { Chip } from '../../models/chip.js';
import { packagePath } from '../base/paths.js';
import { comparedNothing } from '../scoreboard/outcome.js';
import { coverageOf, emptyRunMismatch, type RunResult } from './result.js';
import { runTitle, scenarioReport, title, warningLines } from './text.js';

/** XML 1.0 has no way to write most control characters, a lone surrogate, U+FFFE or U+FFFF. */
function legal(text: string): string {
  return text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

/** The builder puts long text in CDATA, and escapes only the first `]]>` in it. */
function body(text: string): string {
  return legal(text).replaceAll(']]>', ']] >');
}

const rounded = (seconds: number): number => Math.round(seconds * 1000) / 1000;

/** Loaded only here, and with `require` because a signal handler cannot wait for an `import`. */
function newBuilder(): Builder {
  return createRequire(packagePath('package.json'))('junit-report-builder').newBuilder();
}

/** One test case for each scenario, and one more if the run as a whole did not finish or proved nothing. */
export function toJunit(chip: Chip, result: RunResult): string {
  const { scenarios, subject = 'model', simulator, error } = result;
  const className = legal(`${chip.name}.${subject}`);
  const builder = newBuilder();
  const suite = builder.testSuite().name(legal(runTitle(result)));
  const { hit, total } = coverageOf(chip, scenarios);
  suite.property('coverage', `${hit}/${total}`).time(rounded(scenarios.reduce((sum, { seconds }) => sum + seconds, 0)));
  for (const scenario of scenarios) {
    const test = suite.testCase().className(className);
    const report = body(scenarioReport(chip, scenario));
    const [first] = scenario.mismatches;
    test.name(legal(title(scenario))).time(rounded(scenario.seconds));
    if (scenario.verdict === 'error') test.error(legal(scenario.error ?? ''), 'error', report);
    else if (scenario.verdict === 'fail') test.failure(legal(first.message), legal(first.rule)).stacktrace(report);
    else if (comparedNothing(scenario.tally) && simulator) test.skipped();
    if (scenario.warnings.length > 0) test.standardOutput(body(warningLines(scenario.warnings).join('\n')));
  }
  const empty = emptyRunMismatch(result);
  if (error !== undefined || empty) {
    const whole = suite.testCase().className(className).name('the run as a whole');
    if (empty) whole.failure(empty.message, empty.rule);
    else whole.error(legal(error ?? ''), 'error');
  }
  return `${builder.build()}\n`;
}
