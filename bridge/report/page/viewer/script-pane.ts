import type { Playback } from '../../playback/data.js';
import { html, type Markup } from '../html.js';
import { elementOf, find, markCurrent, onClick, type Pane, type Seek, scrollToRow } from './pane.js';

const COMMENT = /^\s*(#|\/\/|;)/;

function rowOf({ script }: Playback, place: number, cause: string | undefined): Markup {
  const { file, number, text } = script[place];
  const before = script[place - 1];
  const startsFile = !before || before.file !== file || before.number >= number;
  const skipped = number - 1 - (startsFile ? 0 : before.number);
  return html`${startsFile && html`<li class="file">${file || 'generated steps'}</li>`}${
    skipped > 0 && html`<li class="gap">lines left out: ${skipped}</li>`
  }<li data-line="${place}"${COMMENT.test(text) && html` class="soft"`}><i>${number}</i><span>${text}</span>${
    `${file}:${number}` === cause && html`<em>the likely cause</em>`
  }</li>`;
}

/** The script, with the running line marked. A click on a line goes to where it has run. */
export class ScriptPane implements Pane {
  readonly root: HTMLElement;
  private readonly heading: HTMLElement;
  private readonly list: HTMLElement;
  private index = 0;

  constructor(
    private readonly playback: Playback,
    seek: Seek,
    cause: string | undefined,
  ) {
    const rows = playback.script.map((_, place) => rowOf(playback, place, cause));
    this.root = elementOf(html`<section><h3></h3><ol class="script" aria-label="Script">${rows}</ol></section>`);
    this.heading = find(this.root, 'h3');
    this.list = find(this.root, 'ol');
    onClick(this.list, 'line', (place) => seek(this.momentOf(place)));
  }

  show(index: number): void {
    const { script, moments } = this.playback;
    const { line } = moments[index];
    const row = this.list.querySelector<HTMLElement>(`[data-line="${line}"]`);
    const { file, number } = line === undefined ? { file: '', number: 0 } : script[line];
    this.index = index;
    this.heading.textContent = file ? `Script: ${file}:${number}` : 'Script';
    markCurrent(this.list, 'now', row);
    scrollToRow(this.list, row);
  }

  /** The end of a line's nearest run. A line that never runs leaves the viewer where it is. */
  private momentOf(place: number): number {
    const { moments } = this.playback;
    const ends = [...moments.keys()].filter((at) => moments[at].line === place && moments[at + 1]?.line !== place);
    return ends.sort((a, b) => Math.abs(a - this.index) - Math.abs(b - this.index))[0] ?? this.index;
  }
}
