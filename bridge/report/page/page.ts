import { join } from 'node:path';
import type { Chip } from '../../../models/chip.js';
import { formatCount } from '../../base/limits.js';
import { findChip } from '../../base/names.js';
import { writeFileAtomic } from '../../base/output.js';
import { formatTime, percent } from '../../base/units.js';
import { addTallies, comparedShare } from '../../scoreboard/outcome.js';
import {
  type CoverageSummary,
  coverageOf,
  emptyRunMismatch,
  hostTransfers,
  type RtlCoverage,
  type RunResult,
  runVerdict,
  type ScenarioResult,
  withoutPlaybacks,
} from '../result.js';
import { blindSpots, rtlShares } from '../rtl-coverage.js';
import { runTitle, title, verdictWord } from '../text.js';
import { html, Markup, prose } from './html.js';
import { scenarioEntry } from './scenario.js';
import { STYLE, VIEWER_STYLE } from './style.js';
import { viewerScript } from './viewer-script.js';

/** So that the page of a long regression stays light: the scenarios unfolded, drawn and listed, and the warnings. */
const MOST = { open: 3, drawn: 100, listed: 2000, warnings: 200 } as const;
/** The most characters that the playbacks of one page may take between them. */
const PLAYBACK_ROOM = 4_000_000;

const section = (heading: string, body: Markup): Markup => html`<h2>${heading}</h2>\n<div class="card">${body}</div>\n`;
const more = (count: number): Markup | false =>
  count > 0 && html`<p class="soft">And ${formatCount(count)} more, in the JSON.</p>`;

function figures({ scenarios }: RunResult, { hit, total }: CoverageSummary): Markup {
  const tally = addTallies(scenarios.map((scenario) => scenario.tally));
  const passed = scenarios.filter((scenario) => verdictWord(scenario) === 'pass').length;
  const judged = hostTransfers(scenarios);
  const cards = [
    [`${formatCount(passed)} of ${formatCount(scenarios.length)}`, 'scenarios passed'],
    ...(judged === undefined
      ? [
          [formatCount(tally.edges), 'clock edges'],
          [percent(comparedShare(tally)), 'of pin-edges compared'],
        ]
      : [[formatCount(judged), 'transfers judged']]),
    ...(judged === undefined || tally.reads > 0 ? [[formatCount(tally.reads), 'reads compared']] : []),
    ...(hit > 0 ? [[`${hit} of ${total}`, 'coverage points']] : []),
  ];
  return html`<div class="figures">${cards.map(([figure, what]) => html`<div class="card"><b>${figure}</b>${what}</div>`)}</div>`;
}

/** Drops the playbacks for which the page has no room left. */
function withinRoom(scenarios: readonly ScenarioResult[]): ScenarioResult[] {
  let used = 0;
  return scenarios.map((scenario) => {
    used += (scenario.playback?.length ?? 0) + (scenario.shrunk?.playback?.length ?? 0);
    return used <= PLAYBACK_ROOM ? scenario : withoutPlaybacks(scenario);
  });
}

/** Those that did not pass come first. */
function scenarioList(chip: Chip, scenarios: readonly ScenarioResult[], out: string): Markup {
  const failed = scenarios.filter(({ verdict }) => verdict !== 'pass');
  const sorted = [...failed, ...scenarios.filter(({ verdict }) => verdict === 'pass')];
  const open = scenarios.length === 1 ? 1 : Math.min(failed.length, MOST.open);
  const entries = withinRoom(sorted.slice(0, MOST.listed)).map((scenario, index) =>
    scenarioEntry(chip, scenario, { prominence: index < open ? 'open' : index < MOST.drawn ? 'folded' : 'plain', out }),
  );
  return html`<h2>Scenarios</h2>\n<div class="card list">${entries}</div>${more(sorted.length - MOST.listed)}\n`;
}

function warnings(scenarios: readonly ScenarioResult[]): Markup | false {
  const distinct = new Map<string, { rule: string; message: string; first: string; count: number }>();
  for (const scenario of scenarios) {
    for (const { rule, message, time, count } of scenario.warnings) {
      const entry = distinct.get(rule + message) ?? {
        rule,
        message,
        first: `${title(scenario)}, ${formatTime(time)}`,
        count: 0,
      };
      entry.count += count;
      distinct.set(rule + message, entry);
    }
  }
  const rows = [...distinct.values()]
    .slice(0, MOST.warnings)
    .sort((a, b) => Number(a.rule > b.rule) - Number(a.rule < b.rule))
    .map(
      ({ rule, message, first, count }) =>
        html`<tr><td class="fit">${rule}</td><td>${formatCount(count)}</td><td>${message} <span class="soft">(${first})</span></td></tr>`,
    );
  const head = html`<tr><th>Rule</th><th>Times</th><th>Warning, and where it first came</th></tr>`;
  return (
    rows.length > 0 && section('Warnings', html`<table>${head}${rows}</table>${more(distinct.size - rows.length)}`)
  );
}

function unchecked({ rules }: Chip, { waived, notes, exact }: RunResult): Markup {
  const table = (names: readonly string[]): Markup =>
    html`<table>${names.map((name) => html`<tr><td class="fit">${name}</td><td>${prose(rules[name]?.source ?? '')}</td></tr>`)}</table>`;
  const open = Object.keys(rules).filter((name) => rules[name].kind === 'open');
  return section(
    'Left open or waived',
    html`${notes.map((note) => html`<p>${prose(note)}</p>`)}
<h3>Waived</h3>${waived.length > 0 ? table(waived) : html`<p>Nothing.</p>`}
<h3>${exact ? 'Open, but held to the reference choice where there is one' : 'Open to the clone'}</h3>${table(open)}`,
  );
}

function voltages({ levelNames }: Chip, last: ScenarioResult): Markup {
  const { levels, vout, rmsLit, rmsDark, bias, duty } = last.supply;
  const volts: [string, number | undefined][] = [
    ...levelNames.map((name, level): [string, number | undefined] => [name, levels?.[level]]),
    ['VOUT', vout],
    ['RMS lit', rmsLit],
    ['RMS dark', rmsDark],
  ];
  const known = volts.filter(([, value]) => value !== undefined);
  const table = html`<div class="scroll"><table class="volts"><tr>${known.map(([name]) => html`<th>${name}</th>`)}</tr>
<tr>${known.map(([, value]) => html`<td class="fit">${value?.toFixed(2)} V</td>`)}</tr></table></div>`;
  return section(
    'Voltages',
    html`<p>By the model, at the end of ${title(last)}: 1/${duty} duty, 1/${bias} bias.${!levels && ' The levels come from outside.'}</p>${known.length > 0 && table}`,
  );
}

function coverage({ hit, total, holes, covered }: CoverageSummary): Markup {
  const list = (heading: string, points: readonly string[], open: boolean): Markup | false =>
    points.length > 0 &&
    html`<details${open && html` open`}><summary>${heading}: ${points.length}</summary><ul class="points">${points.map((point) => html`<li>${point}</li>`)}</ul></details>`;
  return section(
    'Coverage',
    html`<p>${hit} of ${total} points (${percent(hit / total)}). A point counts only once its effect was compared at the pins.</p>
<div class="meter"><div style="width: ${percent(hit / total)}"></div></div>${list('Holes', holes, holes.length <= hit)}${list('Covered', covered, false)}`,
  );
}

function blindSpotList(rtl: RtlCoverage): Markup {
  const spots = blindSpots(rtl);
  const rows = spots
    .slice(0, MOST.listed)
    .map(({ file, line, what }) => html`<tr><td class="fit">${file}:${line}</td><td>${what}</td></tr>`);
  return section(
    'Never reached in the design',
    html`<p>The run reached ${rtlShares(rtl)}. A fault in what it did not reach cannot have been seen.</p>
<table>${rows}</table>${more(spots.length - rows.length)}`,
  );
}

function page(result: RunResult, out: string): Markup {
  const { scenarios, error } = result;
  const chip = findChip(result.chip);
  const verdict = runVerdict(result);
  const what = runTitle(result);
  const why = error ?? emptyRunMismatch(result)?.message;
  const points = coverageOf(chip, scenarios);
  const last = scenarios.at(-1);
  const hasViewer = scenarios.some(({ playback, shrunk }) => playback ?? shrunk?.playback);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${verdict.toUpperCase()}: ${what}</title>
<style>${STYLE}${hasViewer && VIEWER_STYLE}</style>
</head>
<body>
<h1 class="${verdict}"><span class="badge">${verdict}</span> ${what}</h1>
${figures(result, points)}
${why !== undefined && html`<pre class="card">${why}</pre>`}
${last && scenarioList(chip, scenarios, out)}${warnings(scenarios)}${points.hit > 0 && coverage(points)}${result.rtlCoverage && blindSpotList(result.rtlCoverage)}${unchecked(chip, result)}${last && voltages(chip, last)}
${hasViewer && html`<script>${new Markup(viewerScript())}</script>`}
</body>
</html>
`;
}

/** Writes the run's self-contained HTML page, and returns its path. */
export function writePage(result: RunResult, out: string): string {
  const path = join(out, 'report.html');
  writeFileAtomic(path, page(result, out).text);
  return path;
}
