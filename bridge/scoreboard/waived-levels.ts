/** What waiving `spare-com` or `drive-levels` frees: a sample is changed to the ruled levels there before it is compared. */
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { COM_IDLE, COM_SELECTED, SEG_DARK } from '../../models/lcd/levels.js';
import type { Layout } from '../../models/lcd/screen.js';
import { Sample } from './sample.js';

export interface FreeLevels {
  /** COM pins outside the duty may be at any level. */
  readonly spareCom: boolean;
  /** A COM pin that is not selected, and a dark SEG, may be at any of the four inner levels. */
  readonly innerLevels: boolean;
}

/** What these waivers free, or nothing if neither is among them. */
export function freeLevels(waive: readonly string[] = []): FreeLevels | undefined {
  const free = { spareCom: waive.includes('spare-com'), innerLevels: waive.includes('drive-levels') };
  return free.spareCom || free.innerLevels ? free : undefined;
}

/** The COM pins that no line of a frame selects. */
export function spareComs(chip: Chip, { com, secondIconCom }: Layout): number[] {
  return range(chip.com.length).filter((pin) => pin !== secondIconCom && !com.includes(pin));
}

const isInner = (level: number): boolean => level >= 1 && level <= 4;

/** M as some COM pins show it: by most of the idle ones, or by the selected one where the idle level is free. */
function phaseOf(levels: readonly number[], innerLevels: boolean): number {
  const selected = innerLevels ? COM_SELECTED.findIndex((level) => levels.includes(level)) : -1;
  if (selected >= 0) return selected;
  const idle = COM_IDLE.map((level) => levels.filter((other) => other === level).length);
  return idle[1] > idle[0] ? 1 : 0;
}

/** The same sample, with each free pin at the level that the rules give it. */
export function withRuledLevels(chip: Chip, sample: Sample, layout: Layout, free: FreeLevels): Sample {
  if (sample.parked) return sample;
  const coms = chip.com.length;
  const spare = new Set(free.spareCom ? spareComs(chip, layout) : []);
  const judged = [...sample.levels.subarray(0, coms)].filter((_, pin) => !spare.has(pin));
  const m = phaseOf(judged, free.innerLevels);
  const levels = sample.levels.map((level, pin) => {
    if (!spare.has(pin) && !(free.innerLevels && isInner(level))) return level;
    return (pin < coms ? COM_IDLE : SEG_DARK)[m];
  });
  const ruled = new Sample(levels, chip);
  ruled.mUnknown = sample.mUnknown;
  return ruled;
}

/** Remembers its answers, since a scan shows the same samples in every frame. */
export class WaivedLevels {
  private readonly known = new WeakMap<Sample, { layout: Layout; ruled: Sample }>();

  constructor(
    private readonly chip: Chip,
    private readonly free: FreeLevels,
  ) {}

  apply(sample: Sample, layout: Layout): Sample {
    const known = this.known.get(sample);
    if (known?.layout === layout) return known.ruled;
    const ruled = withRuledLevels(this.chip, sample, layout, this.free);
    this.known.set(sample, { layout, ruled });
    return ruled;
  }
}
