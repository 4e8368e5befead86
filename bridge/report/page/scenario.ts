import { basename, relative, sep } from 'node:path';
import type { Chip } from '../../../models/chip.js';
import { formatCount } from '../../base/limits.js';
import { formatTime, plural, shellWords } from '../../base/units.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import type { Cause } from '../../stimulus/step-log.js';
import type { ScenarioResult, ShrunkScript } from '../result.js';
import {
  describeCause,
  describeMoment,
  describeRule,
  describeTally,
  supplyLines,
  title,
  verdictWord,
} from '../text.js';
import { CELL_DOTS, glassFigure, glassPair } from './glass.js';
import { html, type Markup } from './html.js';
import { timingFigure } from './timing.js';

export interface EntryOptions {
  /** How much of the scenario the page has: its pictures in view, its pictures folded away, or no pictures. */
  readonly prominence: 'open' | 'folded' | 'plain';
  /** The page's folder, from which its links start. */
  readonly out: string;
}

const field = (label: string, value: Markup | string | undefined): Markup | undefined =>
  value ? html`<dt>${label}</dt><dd>${value}</dd>` : undefined;
const pre = (text: string | undefined): Markup | undefined => (text ? html`<pre>${text}</pre>` : undefined);

function headline({ tally, mismatches: [first], error }: ScenarioResult): string {
  if (error !== undefined) return 'did not reach its end';
  if (first) return `${first.rule}: the first at ${describeMoment(first)}`;
  return describeTally(tally);
}

function mismatchFields(chip: Chip, mismatch: Mismatch): (Markup | undefined)[] {
  const { pin, message, around, after } = mismatch;
  return [
    field(pin, message),
    around && field(around.pins, pre(`expected  ${around.expected}\ngot       ${around.actual}`)),
    field('After', pre(after && describeCause(after))),
    field('Rule', describeRule(chip, mismatch)),
  ];
}

function mismatchTable({ mismatches, tally }: ScenarioResult): Markup {
  const rows = mismatches.map(
    ({ time, rule, message }) =>
      html`<tr><td class="fit">${formatTime(time)}</td><td class="fit">${rule}</td><td>${message}</td></tr>`,
  );
  return html`<details><summary>${mismatches.length} mismatches described; ${formatCount(tally.differing)} pin-edges differ in all</summary>
<table>${rows}</table></details>`;
}

function link(path: string, out: string): Markup {
  return html`<a href="${relative(out, path).split(sep).map(encodeURIComponent).join('/')}"><code>${path}</code></a>`;
}

function stillPictures({ detail, glass }: ScenarioResult, spaced: boolean): Markup | false | undefined {
  if (detail) return detail.glass && glassPair(detail.glass, spaced);
  const isLit = glass.some((row) => row.includes('#'));
  return isLit && html`<div class="pair">${glassFigure('The glass in the last frame', glass, spaced)}</div>`;
}

/** The page's script puts a viewer in place of what is `still`. The `cause` is marked among the script's lines. */
function viewerSlot(
  still: Markup | false | undefined,
  playback: string | undefined,
  spaced: boolean,
  cause?: Cause,
): Markup {
  if (playback === undefined) return html`${still}`;
  const place = cause?.file !== undefined && html` data-cause="${basename(cause.file)}:${cause.line}"`;
  return html`<div data-playback="${playback}"${spaced && html` data-spaced`}${place}>${still}</div>`;
}

function shortScript({ text, steps, message, playback }: ShrunkScript, spaced: boolean): Markup {
  return html`<details><summary>The same failure in ${plural(steps, 'step')}: ${message}</summary>${viewerSlot(pre(text), playback, spaced)}</details>`;
}

function pictures(chip: Chip, result: ScenarioResult): Markup {
  const { detail, mismatches, glass, text, playback, shrunk } = result;
  // A wider font has its gaps among the dots, and fewer characters to a line.
  const spaced = text !== undefined && (text[0]?.length * CELL_DOTS) % glass[0]?.length === 0;
  return html`${[
    shrunk && shortScript(shrunk, spaced),
    viewerSlot(stillPictures(result, spaced), playback, spaced, mismatches[0]?.after),
    detail && timingFigure(chip, detail.diagram, mismatches[0].time),
  ]}`;
}

/** One line of the list of scenarios, which unfolds. */
export function scenarioEntry(chip: Chip, result: ScenarioResult, { prominence, out }: EntryOptions): Markup {
  const { verdict, mismatches, error, log, files, again, supply, time } = result;
  const { gtkw, vcd: _vcd, fst: _fst, ...others } = files;
  const fields = [
    field('Error', pre(error)),
    mismatches.length > 0 && mismatchFields(chip, mismatches[0]),
    field('Printed', pre(log)),
    verdict === 'pass' && [
      field('Length', formatTime(time)),
      field('Voltages', pre(supplyLines(chip, supply).join('\n'))),
    ],
    field('Waves', pre(gtkw && shellWords(['gtkwave', gtkw]))),
    Object.entries(others).map(([kind, path]) => field(kind[0].toUpperCase() + kind.slice(1), link(path, out))),
    field('Again', pre(again && shellWords(again))),
  ];
  return html`<details class="${verdictWord(result)}"${prominence === 'open' && html` open`}>
<summary><span class="badge">${verdictWord(result)}</span>${title(result)}<span class="soft">${headline(result)}</span></summary>
<div class="body"><dl>${fields}</dl>${prominence !== 'plain' && pictures(chip, result)}${mismatches.length > 1 && mismatchTable(result)}</div>
</details>
`;
}
