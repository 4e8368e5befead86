/** Which scripts suit a design that has no reset pin. */
import { RESET_N } from '../../models/pins.js';
import type { Step } from '../../models/steps.js';
import type { Action } from './compile.js';

/** Every action, with those of a `repeat` in its place. `again` marks the ones that are played more than once. */
function* flattened(actions: readonly Action[], again = false): Generator<{ action: Action; again: boolean }> {
  for (const action of actions) {
    if (action.op !== 'repeat') yield { action, again };
    else if (action.count > 0) yield* flattened(action.actions, again || action.count > 1);
  }
}

/** The first step that needs the reset pin. A leading `reset` does not, since it stands for power-on. */
export function stepThatResets(actions: readonly Action[]): Step | undefined {
  let begun = false;
  for (const { action, again } of flattened(actions)) {
    if (action.op === 'pin' && action.mask & RESET_N & ~action.level) return action.step;
    if (action.op === 'reset' && (begun || again)) return action.step;
    begun ||= action.op === 'reset' || action.op === 'transfer';
  }
  return undefined;
}
