/** One register of a chip, for people to look at. The checker never reads it. */
export interface Register {
  /** As the datasheet has it, such as `AC` or `I/D`. */
  readonly name: string;
  readonly bits: number;
  /** Missing where the model does not know it. */
  readonly value: number | undefined;
  /** What each value stands for, where the datasheet gives it no number. */
  readonly words?: readonly string[];
}

/** A register's name, width and value, and whether that value is unknown. */
export type RegisterRow = readonly [name: string, bits: number, value: number | boolean, unknown?: boolean];

export function registerTable(rows: readonly RegisterRow[]): Register[] {
  return rows.map(([name, bits, value, unknown]) => ({ name, bits, value: unknown ? undefined : Number(value) }));
}

/** Which of a chip's RAMs the address counter points into. */
export function ramRegister(words: readonly string[], ram: string | undefined): Register {
  return { name: 'RAM', bits: 2, value: ram === undefined ? undefined : words.indexOf(ram), words };
}
