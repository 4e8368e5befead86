import { binary, hex } from '../../../../models/format.js';
import type { Moment, Playback } from '../../playback/data.js';
import { html } from '../html.js';
import { elementOf, onClick, type Pane, type Seek } from './pane.js';

/** As a datasheet has it: a short field in bits, and an address or a count in hex. */
function valueText({ bits, words }: Playback['registers'][number], value: number | null): string {
  if (value === null) return '?';
  return words?.[value] ?? (bits <= 4 ? binary(value, bits) : `${hex(value)}h`);
}

/** Such as `LS 00→01`, for each register that differs between two moments. */
export function changesBetween({ registers }: Playback, before: Moment, after: Moment): string[] {
  return registers.flatMap((register, place) => {
    const [from, to] = [before.values[place], after.values[place]];
    return from === to ? [] : `${register.name}\u00a0${valueText(register, from)}→${valueText(register, to)}`;
  });
}

/** The model's registers. Each is a button that goes back to where it last changed. */
export class RegisterPane implements Pane {
  readonly root: HTMLElement;
  private readonly buttons: HTMLButtonElement[];
  private index = 0;

  constructor(
    private readonly playback: Playback,
    seek: Seek,
  ) {
    const names = [...playback.registers.map(({ name }) => name), 'busy'];
    const buttons = names.map(
      (name, place) =>
        html`<button type="button" data-register="${place}" title="Go back to where ${name} last changed"><span>${name}</span> <b></b></button>`,
    );
    this.root = elementOf(
      html`<section><h3>The model's registers</h3><div class="registers">${buttons}</div></section>`,
    );
    this.buttons = [...this.root.querySelectorAll('button')];
    onClick(this.root, 'register', (place) => {
      let index = this.index - 1;
      while (index > 0 && !this.changesAt(index, place)) index--;
      seek(index);
    });
  }

  show(index: number): void {
    this.index = index;
    for (const [place, button] of this.buttons.entries()) {
      button.lastElementChild?.replaceChildren(this.textAt(index, place));
      button.classList.toggle('changed', index > 0 && this.changesAt(index, place));
    }
  }

  private changesAt(index: number, place: number): boolean {
    return this.textAt(index, place) !== this.textAt(index - 1, place);
  }

  private textAt(index: number, place: number): string {
    const { registers, moments } = this.playback;
    const { values, busy } = moments[index];
    return place < registers.length ? valueText(registers[place], values[place]) : `${Number(busy)}`;
  }
}
