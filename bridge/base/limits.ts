const MIB = 1024 * 1024;

/** The stated limits on input. Each is well above real use, and input past one is refused at once. */
export const LIMITS = {
  /** Bytes in a script, config or font. */
  textFileBytes: 16 * MIB,
  /** Characters in one line of such a file. */
  lineLength: 100_000,
  /** The N of `*N` and other counts in a script. */
  repeatCount: 1_000_000,
  /** Bytes in one step of a script, repeats included. */
  stepBytes: 16 * MIB,
  /** Steps in a script with the files that it includes. */
  scriptSteps: 1_000_000,
  /** Steps that one `repeat` runs, counting those within it. */
  repeatedSteps: 1_000_000_000,
  /** Seconds of simulated time. Picoseconds are exact in a double for a little longer. */
  simulatedSeconds: 9000,
  /** Levels of nesting in a config or a script, and of scopes in a trace. */
  nestingDepth: 200,
  /** Signals that a trace declares. */
  traceSignals: 1_000_000,
  /** Bits in a trace signal that is read. Wider ones are only listed. */
  traceSignalBits: 65_536,
  /** Bytes in the declarations of a VCD, or in the directory of a sigrok capture. */
  traceHeaderBytes: 128 * MIB,
  /** Bytes in one value or declaration of a VCD, or in the metadata of a sigrok capture. */
  traceItemBytes: 4 * MIB,
  /** Bytes of samples in a sigrok capture once unpacked. Idle lines pack 1,000 to 1, so a ratio would not do. */
  captureBytes: 16_384 * MIB,
} as const;

/** A count as messages print it: 2,048. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A limit in bytes as messages print it: 16 MiB. */
export function formatSize(bytes: number): string {
  return `${formatCount(Math.ceil(bytes / MIB))} MiB`;
}
