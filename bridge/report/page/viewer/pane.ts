/** What the parts of the viewer have in common. Markup comes only from `html`, which escapes all else. */
import type { Markup } from '../html.js';

/** One part of the viewer. */
export interface Pane {
  readonly root: HTMLElement;
  /** Shows the moment at this place in `Playback.moments`. */
  show(index: number): void;
}

/** Moves the viewer to a moment. */
export type Seek = (index: number) => void;

/** The current row of a list sits this far down it, since what came before matters more than what follows. */
const CURRENT_ROW_AT = 0.72;

export function elementOf(markup: Markup): HTMLElement {
  const holder = document.createElement('div');
  holder.innerHTML = markup.text;
  return find(holder, '*');
}

export function find<Found extends Element = HTMLElement>(root: Element, selector: string): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`the viewer has no ${selector}`);
  return found;
}

/** Calls back with the number in the `data-` attribute of this name, on or around whatever is clicked. */
export function onClick(root: HTMLElement, name: string, act: (value: number) => void): void {
  root.addEventListener('click', ({ target }) => {
    const value = (target as Element).closest(`[data-${name}]`)?.getAttribute(`data-${name}`);
    // A click that ends a drag over some text is there to copy it.
    if (value && getSelection()?.isCollapsed !== false) act(Number(value));
  });
}

/** Makes this the one current element of its kind in a list. */
export function markCurrent(list: HTMLElement, className: string, element: Element | null | undefined): void {
  list.querySelector(`.${className}`)?.classList.remove(className);
  element?.classList.add(className);
}

/** Scrolls a list, and never the page, to one of its rows. */
export function scrollToRow(list: HTMLElement, row: HTMLElement | null | undefined): void {
  list.scrollTop = (row?.offsetTop ?? 0) - list.clientHeight * CURRENT_ROW_AT;
}
