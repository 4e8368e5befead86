import type { DecodedTransfer } from './chip.js';

/** Is told each transfer from one reset to the next, and warns where the host leaves the datasheet's flows. */
export type SequenceWatcher = (transfer: DecodedTransfer) => void;

/**
 * Starts a watcher as reset is released; `released` is -Infinity if that was before the trace began.
 * Only recorded traces are held to these flows: they guard the analogue side, and a simulation need not wait for it.
 */
export type WatchSequence = (
  released: number,
  warn: (time: number, message: string, cause?: string) => void,
) => SequenceWatcher;
