import { formatCount } from '../../../base/limits.js';
import { formatTime } from '../../../base/units.js';
import type { Moment, Playback } from '../../playback/data.js';
import { html, type Markup } from '../html.js';
import { GlassPane } from './glass-pane.js';
import { elementOf, find, onClick, type Pane } from './pane.js';
import { RegisterPane } from './register-pane.js';
import { ScriptPane } from './script-pane.js';
import { TransferPane } from './transfer-pane.js';

/** Playing takes a step this often, in milliseconds, and longer steps if it would need more than so many. */
const PLAY = { interval: 60, mostSteps: 250 };
const EVENT_WORDS: Readonly<Record<Moment['event'], string>> = {
  start: 'The start',
  reset: 'Reset',
  step: 'The next step of the script begins',
  transfer: 'A transfer',
  frame: 'The glass has changed',
  mismatch: 'The first mismatch',
  end: 'The end of what was recorded',
};
const TRANSFER_WORDS = { data: 'Write Data', read: 'Read Data', status: 'Read Status' } as const;

export interface ViewerOptions {
  /** The glass has a gap after each character. */
  readonly spaced: boolean;
  /** The line that the first mismatch most likely comes from, as `hello.lcd:19`. */
  readonly cause?: string;
}

/** Something that both a button and a key do. */
interface Control {
  readonly label: string;
  readonly title: string;
  readonly key: string;
  act(): void;
}

function describe({ transfers, findings, script }: Playback, moment: Moment): string {
  const { event, line } = moment;
  const transfer = transfers.find(({ number }) => number === moment.transfers);
  if (event === 'transfer' && transfer)
    return transfer.kind === 'cmd' ? transfer.text : `${TRANSFER_WORDS[transfer.kind]} ${transfer.byte}h`;
  if (event === 'step' && line !== undefined) return script[line].text.trim();
  if (event === 'mismatch' && findings[0]?.kind === 'mismatch') return findings[0].text;
  return EVENT_WORDS[event];
}

/** Marks under the slider, wherever a pin differed. */
function faultMarks({ moments }: Playback): Markup {
  const path = moments.map(({ wrong }, index) => (wrong ? `M${index} 0v1` : '')).join('');
  return html`<svg viewBox="0 0 ${Math.max(moments.length - 1, 1)} 1" preserveAspectRatio="none" aria-hidden="true"><path d="${path}"/></svg>`;
}

/** A slider over the moments of one scenario, which keeps its panes in step. */
export class Viewer {
  readonly root: HTMLElement;
  private readonly slider: HTMLInputElement;
  private readonly glass: GlassPane;
  private readonly panes: readonly Pane[];
  /** The place of the first mismatch among the moments, or -1. */
  private readonly mismatch: number;
  private index = 0;
  private timer: number | undefined;

  constructor(
    private readonly playback: Playback,
    options: ViewerOptions,
  ) {
    const { moments, script, thinned } = playback;
    this.mismatch = moments.findIndex(({ event }) => event === 'mismatch');
    const controls = this.controls();
    const buttons = controls.map(
      ({ label, title, key }, place) =>
        html`<button type="button" data-control="${place}" aria-label="${title}" title="${title} (${key.trim() || 'Space'})">${label}</button>`,
    );
    this.root = elementOf(html`<div class="viewer" tabindex="-1">
<div class="controls">${buttons}<div class="track"><input type="range" aria-label="Time" min="0" max="${moments.length - 1}">${faultMarks(playback)}</div></div>
<p class="status"><time></time><strong></strong><span class="soft"></span></p>
<div class="lists"></div>
<p class="key">Keys: ← and → take one step, Page Up and Page Down go by ${script.length > 0 ? 'lines of the script' : 'instructions'}, Space plays${
      this.mismatch >= 0 && ', M goes to the first mismatch, and P hides the differences'
    }.${thinned && ' This run is long, so the slider skips some of its moments.'}</p></div>`);
    this.slider = find(this.root, 'input');
    this.glass = new GlassPane(playback, options.spaced);
    this.panes = this.addPanes(options);
    this.slider.addEventListener('input', () => this.seek(this.slider.valueAsNumber));
    onClick(this.root, 'control', (place) => controls[place].act());
    this.root.addEventListener('keydown', (event) => this.onKey(event, controls));
  }

  /** Shows the first mismatch, or else the end. Lists can be scrolled only once the viewer is on the page. */
  open(): void {
    this.show(this.mismatch >= 0 ? this.mismatch : this.last);
  }

  private get last(): number {
    return this.playback.moments.length - 1;
  }

  private readonly seek = (index: number): void => {
    this.stop();
    this.show(index);
  };

  private addPanes({ cause }: ViewerOptions): Pane[] {
    const { playback, seek } = this;
    const upper = [this.glass, new RegisterPane(playback, seek)];
    const script = playback.script.length > 0 ? [new ScriptPane(playback, seek, cause)] : [];
    const lower = [...script, new TransferPane(playback, seek)];
    const lists = find(this.root, '.lists');
    lists.before(...upper.map(({ root }) => root));
    lists.append(...lower.map(({ root }) => root));
    return [...upper, ...lower];
  }

  private controls(): Control[] {
    const { seek, mismatch } = this;
    const toMismatch = { label: 'First mismatch', title: 'First mismatch', key: 'M', act: () => seek(mismatch) };
    const plain = { label: 'Plain glass', title: 'Plain glass', key: 'P', act: () => this.toggleMarks() };
    return [
      { label: '|‹', title: 'Start', key: 'Home', act: () => seek(0) },
      { label: '«', title: 'Long step back', key: 'PageUp', act: () => seek(this.landmark(-1)) },
      { label: '‹', title: 'Step back', key: 'ArrowLeft', act: () => seek(this.index - 1) },
      { label: 'Play', title: 'Play', key: ' ', act: () => this.togglePlay() },
      { label: '›', title: 'Step on', key: 'ArrowRight', act: () => seek(this.index + 1) },
      { label: '»', title: 'Long step on', key: 'PageDown', act: () => seek(this.landmark(1)) },
      { label: '›|', title: 'End', key: 'End', act: () => seek(this.last) },
      ...(mismatch >= 0 ? [toMismatch, plain] : []),
    ];
  }

  private onKey(event: KeyboardEvent, controls: readonly Control[]): void {
    const control = controls.find(({ key }) => key.toLowerCase() === event.key.toLowerCase());
    const pressesButton = event.key === ' ' && event.target instanceof HTMLButtonElement;
    if (!control || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    control.act();
  }

  /** The next moment in a direction that ends a line of the script, or with no script, that is not just a data byte. */
  private landmark(direction: 1 | -1): number {
    const { moments, script, transfers } = this.playback;
    const instructions = new Set(transfers.filter(({ kind }) => kind === 'cmd').map(({ number }) => number));
    const isLandmark = (index: number): boolean => {
      const { event, line, transfers: count } = moments[index];
      if (event === 'mismatch' || event === 'reset') return true;
      return script.length > 0 ? line !== moments[index + 1].line : event === 'transfer' && instructions.has(count);
    };
    let index = this.index + direction;
    while (index > 0 && index < this.last && !isLandmark(index)) index += direction;
    return index;
  }

  private toggleMarks(): void {
    const { glass } = this;
    glass.marksDifferences = !glass.marksDifferences;
    glass.show(this.index);
    find(this.root, '[aria-label="Plain glass"]').setAttribute('aria-pressed', `${!glass.marksDifferences}`);
  }

  private togglePlay(): void {
    if (this.timer !== undefined) {
      this.stop();
      return;
    }
    if (this.index === this.last) this.show(0);
    const stride = Math.ceil(this.last / PLAY.mostSteps);
    this.setTimer(
      window.setInterval(() => {
        this.show(this.index + stride);
        if (this.index === this.last) this.stop();
      }, PLAY.interval),
    );
  }

  private stop(): void {
    window.clearInterval(this.timer);
    this.setTimer(undefined);
  }

  private setTimer(timer: number | undefined): void {
    this.timer = timer;
    find(this.root, '[aria-label="Play"]').setAttribute('aria-pressed', `${timer !== undefined}`);
  }

  private show(wanted: number): void {
    const { root, slider, playback } = this;
    const index = Math.max(0, Math.min(wanted, this.last));
    const moment = playback.moments[index];
    const [time, what] = [formatTime(moment.time), describe(playback, moment)];
    const place = `${formatCount(index + 1)} of ${formatCount(this.last + 1)}`;
    this.index = index;
    slider.valueAsNumber = index;
    slider.setAttribute('aria-valuetext', `${time}: ${what}`);
    find(root, '.status').classList.toggle('wrong', moment.event === 'mismatch');
    find(root, '.status time').textContent = time;
    find(root, '.status strong').textContent = what;
    find(root, '.status span').textContent = moment.actual ? `required: ${moment.scan} · ${place}` : place;
    for (const pane of this.panes) pane.show(index);
  }
}
