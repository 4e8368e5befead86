import type { Board } from '../../models/lcd/voltages.js';

/** How every VCD of comseg's begins. One line of JSON and `$end` follow. */
export const HEADER_START = '$comment comseg ';

/** What `comseg check` needs to judge a run's own VCD as the run did. */
export interface WaveHeader {
  readonly version: 1;
  readonly chip: string;
  readonly bus: string;
  readonly exact: boolean;
  readonly waive: readonly string[];
  readonly singleClock: boolean;
  readonly showsM: boolean;
  readonly sharedEnable: boolean;
  readonly board?: Board;
  /** The character ROM as 4,096 hex digits, unless it is the default. A row that the font lacks is 80. */
  readonly font?: string;
  /** In the same form, the dots of `font` that were still to be learnt when the scenario began. */
  readonly unlearnt?: string;
  /** When the file starts, if it is only a window. */
  readonly from?: number;
}
