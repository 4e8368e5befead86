/** The API's types. They import nothing, so that no change inside comseg can change them. */

declare const kind: unique symbol;

/** A script step, made by one of `steps`. */
export interface Step {
  readonly [kind]: 'step' | 'transfer';
}

/** A step that moves bytes or bits, and so can be cut short or sent deselected. */
export interface Transfer extends Step {
  readonly [kind]: 'transfer';
}

export interface ModelOptions {
  /** A `comseg.yaml`, or its folder. Default: the one in the working folder, unless `chip` is given. */
  readonly config?: string | undefined;
  /** With no `config`, this chip's reference clone. With one, it overrides the config's chip. */
  readonly chip?: string | undefined;
  /** Default: the first that the config lists. */
  readonly bus?: string | undefined;
  /** The levels of straps, such as `{ dirs: 1 }`. */
  readonly pins?: Readonly<Record<string, 0 | 1>> | undefined;
  /** The cells of a character module, such as `20x4`. `text` and `glass` then have its lines. */
  readonly glass?: string | undefined;
}

export interface DutOptions extends Omit<ModelOptions, 'glass'> {
  /** Default: `icarus`, or `ghdl` for a VHDL design. */
  readonly sim?: 'icarus' | 'verilator' | 'ghdl' | undefined;
  /** Verilog macros, on top of the config's. */
  readonly defines?: Readonly<Record<string, string | number>> | undefined;
  /** Parameters or generics of the top, on top of the config's. Each is read as `--parameter` reads it. */
  readonly parameters?: Readonly<Record<string, string | number | boolean>> | undefined;
  /** Require the reference choice wherever a rule is open. */
  readonly exact?: boolean | undefined;
  /** Seeds Verilator's initial state. Default: 1. */
  readonly seed?: number | undefined;
  /** Seconds for which the simulator may make no progress. Default: 10. */
  readonly timeout?: number | undefined;
}

/** Something that the host did which the datasheet forbids or advises against. */
export interface Warning {
  /** Picoseconds since power-up. */
  readonly time: number;
  readonly rule: string;
  readonly message: string;
}

/** A pin that did not have its required value. */
export interface Mismatch extends Warning {
  readonly pin: string;
  readonly expected: string;
  readonly actual: string;
}

/** The bytes that the device answered, in order. */
export interface Reads {
  /** From `read`, dummy reads included. */
  readonly data: number[];
  /** From `status`, and from polling the busy flag. */
  readonly status: number[];
}

/** One power-up of a design beside the model, or of the model alone. */
export interface Lcd {
  /** Runs steps after those before. Rejects with a `MismatchError` if any pin differs from the model meanwhile. */
  run(...steps: Step[]): Promise<Reads>;
  /** The last frame, decoded from the design's pins: a string for each COM pin, with `#` or `.` for each SEG pin. */
  readonly glass: readonly string[];
  /** The visible lines of a character chip, as the model has them. Empty on a graphic chip. */
  readonly text: readonly string[];
  readonly mismatches: readonly Mismatch[];
  readonly warnings: readonly Warning[];
  /** Ends the simulator. Rejects with a `MismatchError` if the steps proved nothing about the design. */
  close(): Promise<void>;
}
