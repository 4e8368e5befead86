import { UNGUESSED } from '../../config/document.js';

/** What starts the comment on a guess that could be wrong. */
export const DOUBTED = 'CHECK';

/** A key of the config that `comseg init` writes. */
export interface Entry {
  readonly key: string;
  /** YAML, or the keys under this one. */
  readonly value: string | readonly Entry[];
  readonly comment?: string;
  /** It must be filled in, or looked over. */
  readonly marked?: boolean;
}

const COMMENT_COLUMN = 30;

/** Text as YAML that reads back as the same text. */
export function yamlText(text: string): string {
  const plain = /^(?:[A-Za-z_]|\.\.?\/|\d+-)[\w./-]*$/.test(text) && !/^(?:true|false|null)$/i.test(text);
  return plain ? text : JSON.stringify(text);
}

export const yamlList = (texts: readonly string[]): string => `[${texts.map(yamlText).join(', ')}]`;
export const oneOrList = (texts: readonly string[]): string =>
  texts.length === 1 ? yamlText(texts[0]) : yamlList(texts);

/** A guess, marked if there is a doubt about it. */
export function guessed(key: string, value: string, doubt?: string): Entry {
  return doubt ? { key, value, comment: `${DOUBTED}: ${doubt}`, marked: true } : { key, value };
}

export function unguessed(key: string, comment: string): Entry {
  return { key, value: UNGUESSED, comment, marked: true };
}

export interface Line {
  readonly text: string;
  readonly marked: boolean;
}

/** A mapping with no keys is left out. */
export function linesOf(entries: readonly Entry[], indent = ''): Line[] {
  return entries.flatMap(({ key, value, comment, marked = false }) => {
    const inner = typeof value === 'string' ? undefined : linesOf(value, `${indent}  `);
    if (inner?.length === 0) return [];
    const code = `${indent}${yamlText(key)}:${inner ? '' : ` ${value}`}`;
    const text = comment ? `${code.padEnd(COMMENT_COLUMN)}  # ${comment.replace(/\p{Cc}/gu, ' ')}` : code;
    return [{ text, marked }, ...(inner ?? [])];
  });
}
