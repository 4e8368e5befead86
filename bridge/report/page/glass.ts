import type { Detail } from '../detail/detail.js';
import { html, type Markup } from './html.js';

/**
 * How each mark in a row of dots is drawn. `!` is a lit dot that is wrong, and `o` a dark one. `+` is a lit dot that
 * differs but has not been judged.
 */
const STYLES = { '#': 'dot', '?': 'open', '!': 'extra', o: 'missing', '+': 'early' } as const;
const MARGIN = 1.5;
export const CELL_DOTS = 5;
const CELL = new RegExp(`.{${CELL_DOTS}}(?=.)`, 'g');

/** Runs of dots as strokes, which the style sheet's dashes cut into single dots. */
function strokes(rows: readonly string[], mark: string): string {
  let path = '';
  for (const [y, row] of rows.entries()) {
    for (let x = row.indexOf(mark), end = -1; x >= 0; x = row.indexOf(mark, end)) {
      path += end < 0 ? `M${x} ${y}` : `m${x - end} 0`;
      for (end = x + 1; row[end] === mark; ) end++;
      path += `h${end - x}`;
    }
  }
  return path;
}

/**
 * One picture of the glass, a row for each COM pin. With `spaced`, it has a panel's gap after each character. The
 * `flagged` rows get a mark in the margin.
 */
export function glassFigure(
  caption: string,
  dots: readonly string[],
  spaced: boolean,
  flagged: readonly number[] = [],
): Markup {
  const rows = spaced ? dots.map((row) => row.replace(CELL, '$& ')) : dots;
  const width = rows[0]?.length ?? 0;
  const box = [-MARGIN, -MARGIN - 0.5, width + 2 * MARGIN, rows.length + 2 * MARGIN].join(' ');
  const paths = Object.entries(STYLES).map(([mark, style]) => {
    const path = strokes(rows, mark);
    return path && html`<path class="${style}" d="${path}"/>`;
  });
  const grid = strokes(
    rows.map((row) => row.replace(/\S/g, '.')),
    '.',
  );
  const flags =
    flagged.length > 0 &&
    html`<path class="flag" d="${flagged.map((y) => `M${-MARGIN} ${y - 0.5}l1.2 .5l-1.2 .5z`).join('')}"/>`;
  return html`<figure><figcaption>${caption}</figcaption>
<svg class="glass" role="img" aria-label="${caption}" viewBox="${box}"><path class="off" d="${grid}"/>${paths}${flags}</svg></figure>`;
}

/** One entry of the key under a picture. */
export function key(style: (typeof STYLES)[keyof typeof STYLES], text: string): Markup {
  return html`<span><svg viewBox="0 0 1 1"><path class="${style}" d="M0 .5h1"/></svg>${text}</span> `;
}

function marked(rows: readonly string[], others: readonly string[]): string[] {
  const mark = (dot: string, other: string): string =>
    dot === other || dot === '?' || other === '?' ? dot.replace('x', '?') : dot === '#' ? '!' : 'o';
  return rows.map((row, y) => [...row].map((dot, x) => mark(dot, others[y][x])).join(''));
}

/** Expected and actual side by side, with the dots that differ marked in both. */
export function glassPair({ expected, actual }: NonNullable<Detail['glass']>, spaced: boolean): Markup {
  const [left, right] = [marked(expected, actual), marked(actual, expected)];
  const count = left.join('').replace(/[^!o]/g, '').length;
  return html`<div class="pair">${glassFigure('Expected', left, spaced)}${glassFigure('Actual', right, spaced)}</div>
<p class="key"><span>Dots that differ in this frame: ${count}</span> ${[
    count > 0 && [key('extra', 'differs, and is lit here'), key('missing', 'differs, and is not')],
    [...left, ...right].some((row) => row.includes('?')) && key('open', 'not required, or not seen'),
  ]}</p>`;
}
