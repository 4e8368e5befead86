/** What the systematic set knows of a chip, as data. Most of it is read from the chip's instruction table. */
import { range } from '../format.js';
import type { InstructionTable, Row } from '../instructions.js';

/** Values by name: fields of instructions, straps that may move, and the clock source. */
export type Settings = Readonly<Record<string, number>>;

/** One way to send an instruction, and the fields that it sets. */
export interface Code {
  readonly bytes: readonly number[];
  readonly values: Settings;
}

/** An instruction that sets registers, with every legal way to send it. */
export interface Control {
  readonly name: string;
  readonly codes: readonly Code[];
  /** What must be set beforehand for the bytes to mean this instruction, or for it to have an effect. */
  readonly needs?: Settings;
  /** It may disturb other registers, so it is sent before the instructions that set them. */
  readonly first?: boolean;
}

export interface RamShape {
  readonly name: string;
  readonly size: number;
  /** After each run of this many cells the address counter wraps, jumps or stops. */
  readonly rowLength: number;
  /** The waivable rule that says where it goes then. */
  readonly wrapRule?: string;
}

/** A state that the chip can be put in, and that ends when it is made to show its picture again. */
export interface State {
  readonly name: string;
  readonly settings: Settings;
}

export interface Tables {
  readonly controls: readonly Control[];
  /** Every field, as reset leaves it. */
  readonly defaults: Settings;
  /** The fields that are crossed with each other, and the values that stand for each. */
  readonly modes: Readonly<Record<string, readonly number[]>>;
  /** The fields whose change lets the scan restart (rule `scan-start`). */
  readonly scanFields: readonly string[];
  /** The first is the display on and awake. */
  readonly states: readonly State[];
  /** Cells are numbered through all of these, in order. */
  readonly rams: readonly RamShape[];
  /** Settings that bring into view a register which shows nothing while the others are at their defaults. */
  readonly revealing: readonly Settings[];
  /** By rule: the settings to keep to where it is waived, since any others would leave nothing to compare. */
  readonly ifWaived: Readonly<Record<string, Settings>>;
  /** The most clocks in a frame, once the chip has its `longestFrame` settings. */
  readonly frameClocks: number;
  readonly longestFrame: Settings;
  /** The most clocks for which a transfer keeps the host waiting. */
  readonly busyClocks: number;
  /** Reads after an address set whose value is unknown. */
  readonly dummyReads: number;
}

/** Every byte that the table decodes as this instruction, so with each value of its don't-care bits. */
export function codesOf<R extends Row>(table: InstructionTable<R>, name: R[0]): Code[] {
  return range(256).flatMap((byte) => {
    const decoded = table.decode(byte);
    return decoded?.name === name ? [{ bytes: [byte], values: decoded.values as Settings }] : [];
  });
}

export function controlOf<R extends Row>(table: InstructionTable<R>, name: R[0], needs?: Settings): Control {
  return { name, codes: codesOf(table, name), needs };
}

/** The tables without the modes, states and codes that these waivers rule out. */
export function withWaivers(tables: Tables, waived: readonly string[]): Tables {
  const kept: Settings = Object.assign({}, ...waived.map((rule) => tables.ifWaived[rule]));
  if (Object.keys(kept).length === 0) return tables;
  const allowed = (values: Settings): boolean => Object.keys(kept).every((at) => (values[at] ?? kept[at]) === kept[at]);
  const modes = Object.entries(tables.modes).map(([field, values]) => [field, field in kept ? [kept[field]] : values]);
  return {
    ...tables,
    controls: tables.controls
      .map((control) => ({ ...control, codes: control.codes.filter(({ values }) => allowed(values)) }))
      .filter(({ codes }) => codes.length > 0),
    modes: Object.fromEntries(modes),
    states: tables.states.filter(({ settings }) => allowed(settings)),
  };
}

/** Makes a table when it is first asked for, and only once for each key. */
export function tableCache(): (key: string, make: () => Tables) => Tables {
  const made = new Map<string, Tables>();
  return (key, make) => {
    const tables = made.get(key) ?? make();
    made.set(key, tables);
    return tables;
  };
}
