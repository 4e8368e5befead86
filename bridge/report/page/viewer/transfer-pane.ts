import { formatCount } from '../../../base/limits.js';
import { formatTime } from '../../../base/units.js';
import type { Playback, Transfer } from '../../playback/data.js';
import { html, type Markup } from '../html.js';
import { elementOf, find, markCurrent, onClick, type Pane, type Seek, scrollToRow } from './pane.js';
import { changesBetween } from './register-pane.js';

const BYTES_A_ROW = 8;

/** One row of the list. */
interface Entry {
  readonly time: number;
  readonly style: string;
  readonly body: Markup;
  /** The moment that a click on it goes to. */
  readonly moment: number;
}

/** An instruction stands alone. Bytes of one kind and from one step share a row. */
function runsOf(transfers: readonly Transfer[]): Transfer[][] {
  const runs: Transfer[][] = [];
  for (const transfer of transfers) {
    const run = runs.at(-1) ?? [];
    const last = run.at(-1);
    const follows = last?.number === transfer.number - 1 && last.kind === transfer.kind && last.line === transfer.line;
    if (follows && transfer.kind !== 'cmd' && run.length < BYTES_A_ROW) run.push(transfer);
    else runs.push([transfer]);
  }
  return runs;
}

const changeList = (changes: readonly string[]): Markup => html`<small>${changes.join(', ')}</small>`;

/** The first moment by which a transfer has been made. */
const momentAfter = ({ moments }: Playback, number: number): number =>
  moments.findIndex(({ transfers }) => transfers >= number);

function runEntry(playback: Playback, run: readonly Transfer[]): Entry {
  const { moments } = playback;
  const [{ number, time, kind, text }] = run;
  const lastNumber = number + run.length - 1;
  const moment = momentAfter(playback, lastNumber);
  const before = moments[momentAfter(playback, number) - 1];
  // Where moments were left out, a change may be that of another row.
  const exact = before?.transfers === number - 1 && moments[moment].transfers === lastNumber;
  const bytes = run.map((each) => html`<b data-transfer="${each.number}">${each.byte}</b> `);
  const characters = run.some((each) => each.text) ? run.map((each) => each.text || '·').join('') : '';
  const words = kind === 'cmd' ? text : characters && `|${characters}|`;
  const changes = changeList(exact ? changesBetween(playback, before, moments[moment]) : []);
  return { time, moment, style: kind, body: html`<span>${kind} ${bytes}${words}</span>${changes}` };
}

function transferEntries(playback: Playback): Entry[] {
  return runsOf(playback.transfers).flatMap((run, index, runs) => {
    const entry = runEntry(playback, run);
    const skipped = run[0].number - 1 - (runs[index - 1]?.at(-1)?.number ?? 0);
    const gap = { ...entry, style: 'gap', body: html`transfers left out: ${formatCount(skipped)}` };
    return skipped > 0 ? [gap, entry] : [entry];
  });
}

function resetEntries(playback: Playback): Entry[] {
  const { moments } = playback;
  return moments.flatMap(({ event, time }, moment) => {
    if (event !== 'reset') return [];
    const before = moments[moment - 1];
    const known = before?.values.some((value) => value !== null);
    const changes = changeList(known ? changesBetween(playback, before, moments[moment]) : []);
    return { time, moment, style: 'reset', body: html`<span>reset</span>${changes}` };
  });
}

function findingEntries({ findings, moments }: Playback): Entry[] {
  return findings.map(({ time, kind, text }) => {
    const latest = moments.findLastIndex((each) => each.time <= time);
    const moment = moments[latest]?.time === time ? latest : Math.min(latest + 1, moments.length - 1);
    return { time, moment, style: kind, body: html`<span>${text}</span>` };
  });
}

/** What the host did and what the checker found, in time order, each with the registers that it changed. */
export class TransferPane implements Pane {
  readonly root: HTMLElement;
  private readonly list: HTMLElement;
  private readonly entries: readonly Entry[];

  constructor(
    private readonly playback: Playback,
    seek: Seek,
  ) {
    const entries = [transferEntries, resetEntries, findingEntries].flatMap((entriesOf) => entriesOf(playback));
    this.entries = entries.sort((a, b) => a.time - b.time);
    const rows = this.entries.map(
      ({ time, style, body, moment }) =>
        html`<li class="${style}" data-moment="${moment}">${style !== 'gap' && html`<i>${formatTime(time)}</i>`}${body}</li>`,
    );
    this.root = elementOf(
      html`<section><h3>Transfers, and what each changed</h3><ol class="transfers" aria-label="Transfers">${rows}</ol></section>`,
    );
    this.list = find(this.root, 'ol');
    // A click on a byte is one on its row too, and the later handler has the last word.
    onClick(this.list, 'moment', seek);
    onClick(this.list, 'transfer', (number) => seek(momentAfter(playback, number)));
  }

  show(index: number): void {
    const { list } = this;
    const { time, transfers } = this.playback.moments[index];
    const row = list.children[this.entries.findLastIndex((entry) => entry.time <= time)] as HTMLElement | undefined;
    markCurrent(list, 'now', row);
    markCurrent(list, 'latest', list.querySelector(`[data-transfer="${transfers}"]`));
    scrollToRow(list, row);
  }
}
