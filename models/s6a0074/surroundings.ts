import type { Coverage } from '../coverage.js';
import type { Screen } from '../lcd/screen.js';

/** What the memories and the mode registers need from the model around them. */
export interface Surroundings {
  readonly coverage: Coverage;
  readonly screen: Screen;
  readonly exact: boolean;
  waived(rule: string): boolean;
  warn(rule: string, message: string): void;
  now(): number;
  /** The edge until which what the present transfer changes is free. */
  deadline(): number;
  /** Frees every dot. */
  reshape(): void;
  /** Tells the screen of a change to the display's state, which may be a scan event. */
  rescan(event: boolean): void;
}
