import type { Moment, Playback } from '../../playback/data.js';
import { CELL_DOTS, glassFigure, key } from '../glass.js';
import { html, type Markup } from '../html.js';
import { elementOf, find, type Pane } from './pane.js';

const DOT_WORDS: Readonly<Record<string, string>> = { '#': 'lit', '.': 'dark', '?': 'unknown', x: 'at no valid level' };

/** A dot as `glassFigure` takes it, given the same dot on the other glass. */
function markOf(dot: string, other: string, isWrong: boolean): string {
  if (dot === 'x' && isWrong) return 'o';
  if (dot === other || dot === '?' || other === '?') return dot === 'x' ? '?' : dot;
  if (isWrong) return dot === '#' ? '!' : 'o';
  return dot === '#' ? '+' : '.';
}

function marked(rows: readonly string[], others: readonly string[], faults: readonly string[]): string[] {
  return rows.map((row, y) => [...row].map((dot, x) => markOf(dot, others[y][x], faults[y]?.[x] === '!')).join(''));
}

function legend(pictures: readonly string[], hasFlags: boolean): Markup {
  const marks = pictures.join('');
  return html`${[
    /[!o]/.test(marks) && [key('extra', 'wrong, and lit here'), key('missing', 'wrong, and dark here')],
    marks.includes('+') && key('early', 'lit only here, but not judged yet'),
    hasFlags && html`<span><b>▸</b> the scan is wrong at this row</span> `,
    marks.includes('?') && key('open', 'unknown'),
  ]}`;
}

/** The expected and the actual glass, side by side. Pointing at a dot names its pins. */
export class GlassPane implements Pane {
  readonly root = elementOf(html`<div><div class="pair"></div><p class="key"><span></span><output></output></p></div>`);
  private readonly pair = find(this.root, '.pair');
  private readonly readout = find(this.root, 'output');
  /** Where much differs, the glass is easier to read without the marks. */
  marksDifferences = true;
  private moment: Moment;

  constructor(
    private readonly playback: Playback,
    private readonly spaced: boolean,
  ) {
    [this.moment] = playback.moments;
    this.pair.addEventListener('pointermove', (event) => {
      this.readout.textContent = this.describeDotAt(event);
    });
    this.pair.addEventListener('pointerleave', () => this.readout.replaceChildren());
  }

  show(index: number): void {
    const { spaced } = this;
    const moment = this.playback.moments[index];
    const [expected, actual, faults] = [moment.expected, moment.actual, moment.faults].map((each) => this.rowsOf(each));
    // A fault of the scan is one of a whole row, though none of its dots may differ.
    const flagged = [...faults.keys()].filter((pin) => /^!+$/.test(faults[pin]));
    const beside = (rows: string[], others: string[]): string[] =>
      this.marksDifferences ? marked(rows, others, faults) : marked(rows, rows, []);
    const pictures: Record<string, string[]> = moment.actual
      ? { Expected: beside(expected, actual), Actual: beside(actual, expected) }
      : { 'The glass, by the model': expected };
    const figures = Object.entries(pictures).map(([caption, rows]) => glassFigure(caption, rows, spaced, flagged));
    this.moment = moment;
    this.pair.innerHTML = html`${figures}`.text;
    find(this.root, '.key > span').innerHTML = legend(Object.values(pictures).flat(), flagged.length > 0).text;
  }

  private rowsOf(picture: readonly number[] = []): string[] {
    return picture.map((place) => this.playback.rows[place]);
  }

  private describeDotAt({ target, clientX, clientY }: PointerEvent): string {
    const { com, seg } = this.playback;
    const toDots = (target as Element).closest('svg')?.getScreenCTM()?.inverse();
    if (!toDots) return '';
    const point = new DOMPoint(clientX, clientY).matrixTransform(toDots);
    const gaps = this.spaced ? Math.floor(point.x / (CELL_DOTS + 1)) : 0;
    const [x, y] = [Math.floor(point.x) - gaps, Math.round(point.y)];
    const [expected, actual] = [this.moment.expected, this.moment.actual].map(
      (picture) => DOT_WORDS[this.rowsOf(picture)[y]?.[x]],
    );
    if (!expected) return '';
    // A module's glass has other rows and columns than the chip has pins.
    const isChips = this.moment.expected.length === com.length;
    const place = isChips ? `${com[y]}, ${seg[x]}` : `row ${y + 1}, column ${x + 1}`;
    return `${place}: ${actual ? `expected ${expected}, is ${actual}` : expected}`;
  }
}
