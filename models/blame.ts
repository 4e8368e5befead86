/**
 * What a chip's registers and instructions mean for the search for a failure's cause. Registers are named as in
 * `Model.registers`. A rule that the chip does not have is passed over.
 */
export interface BlameTable {
  /** Registers that any picture needs to be 1. */
  readonly showing: readonly string[];
  /** Registers that say where the next access goes. */
  readonly address: readonly string[];
  /** Instructions that go back to the first address, and the rule of each RAM but the first. */
  readonly home: readonly number[];
  readonly rams: Readonly<Record<string, string>>;
  /** The rule that governs each mode of the picture, and each mode that a read can show too. */
  readonly pictureModes: Readonly<Record<string, string>>;
  readonly accessModes: Readonly<Record<string, string>>;
  /** Instructions that act once and set no mode, each with its rule if it has one. `reset` is the pin. */
  readonly actions: Readonly<Record<string, string | undefined>>;
  /** The rule for how each bus frames its bytes. */
  readonly framing: Readonly<Record<string, string>>;
  /** Rules that cover any dot or any read, and so are named last. The first is that of the first RAM. */
  readonly general: readonly string[];
  /** Rules about the value of the address counter. */
  readonly counting?: readonly string[];
  /** The register of power save, and the rule for what works meanwhile. */
  readonly sleep?: { readonly register: string; readonly rule: string };
  /** A register that only chooses the instruction set, and the rule for changing it. */
  readonly paging?: { readonly register: string; readonly rule: string };
  /** A counter that stops at a value. */
  readonly stop?: { readonly register: string; readonly value: number; readonly rule: string };
}
