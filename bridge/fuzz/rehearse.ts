import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import type { Step } from '../../models/steps.js';
import { compile } from '../stimulus/compile.js';
import { Host, type HostSetup } from '../stimulus/host.js';

export type Stage = Pick<HostSetup, 'chip' | 'bus' | 'pins' | 'halves'>;

export interface Rehearsal {
  /** Why a real host must not send these steps. Empty if they are legal. */
  readonly objections: readonly string[];
  /** The instructions that each step carried, such as `Line Shift LS=01`. */
  readonly instructions: readonly (readonly string[])[];
}

/** A lone nibble, and a change of a strap that is sampled at reset, are legal only just before a reset. */
function needsReset(step: Step, chip: Chip, bus: Bus): boolean {
  if (step.op === 'cut') return isParallel(bus) && bus.width === 4 && step.count % 2 === 1;
  return step.op === 'pin' && chip.inputs.some(({ name, strap }) => name === step.name && strap === 'at-reset');
}

/** Plays steps, none of them a `repeat`, to the host's own model. No clock edge is visited, so it takes next to no time. */
export async function rehearse(steps: readonly Step[], stage: Stage): Promise<Rehearsal> {
  const { chip, bus } = stage;
  const objections = steps.flatMap((step, index) =>
    needsReset(step, chip, bus) && steps.slice(index + 1).find(({ op }) => op !== 'pin')?.op !== 'reset'
      ? [`step ${index + 1} must be followed by a reset`]
      : [],
  );
  const instructions = steps.map((): string[] => []);
  const watched: Chip = {
    ...chip,
    create: (options) =>
      chip.create({
        ...options,
        onWarning: (_time, rule, message) => objections.push(`${rule}: ${message}`),
        onTransfer: ({ time, read, data, text }) => {
          if (!read && !data) instructions[host.log.at(time)?.line ?? 0].push(text);
        },
      }),
  };
  const host: Host = new Host({ ...stage, chip: watched, referenceFrames: false });
  const numbered = steps.map((step, line) => ({ ...step, where: { file: 'traffic', line } }));
  const work = host.play(await compile(numbered, chip));
  // Every poll is answered "busy", so the host waits as long as it ever would.
  while (!work.next(0xff).done) host.line.take();
  return { objections, instructions };
}
