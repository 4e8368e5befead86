/**
 * Random legal traffic. A chip's own `traffic.ts` lists the moves that its instruction set allows; this file strings them
 * together with what every chip has: resets, host styles, transfers that must be ignored, and pauses to look at the glass.
 */
import { type Bus, canRead, isParallel, NS } from './bus/spec.js';
import type { Chip } from './chip.js';
import { range } from './format.js';
import { RESET_N } from './pins.js';
import type { Random } from './random.js';
import type { HostStyle, Step, TransferStep } from './steps.js';

export interface Move {
  /** How often it is played, against the others. */
  readonly weight: number;
  /** The coverage points that it works toward. */
  readonly aims?: RegExp;
  play(): void;
}

/** How to use one chip. It follows as much of the chip's state as it takes to stay legal. */
export interface Player {
  /** The most rounds of moves in a run: fewer where a frame takes many clocks. */
  readonly rounds: number;
  readonly moves: readonly Move[];
  /** Instructions that would plainly change the picture, for transfers that the chip must ignore. */
  readonly visibleCommands: readonly number[];
  /** Resets the chip, and fills any RAM that is unknown or blank. */
  reset(first: boolean): void;
  /** Sends only what it takes for the picture to be scanned and required, so that reset's defaults stay in view. */
  show(): void;
  /** Writes a few data bytes wherever the address counter is, through `send`. */
  write(send: (bytes: number[]) => void): void;
  /** Makes something blink. */
  blink?(): void;
}

export interface TrafficSetup {
  readonly chip: Chip;
  readonly bus: Bus;
  /** Straps that must stay at one level. */
  readonly fixed: Readonly<Record<string, number>>;
  /** Without one, the only reset is the first, which stands for power-on. Default: true. */
  readonly hasResetPin?: boolean;
  /** The coverage point that this run leans toward. */
  readonly aim: string;
}

/** Frames until the picture is required, and one more to compare it (rules `scan-start` and `update-delay`). */
const AFTER_SCAN_EVENT = 3.2;
const AFTER_CHANGE = 2.2;

/** The script of one run, as it is being written. */
export class Traffic {
  readonly steps: Step[] = [];
  readonly bus: Bus;
  private due = AFTER_SCAN_EVENT;

  constructor(
    readonly random: Random,
    readonly setup: TrafficSetup,
  ) {
    this.bus = setup.bus;
  }

  add(step: Step): void {
    this.steps.push(step);
  }

  cmd(...bytes: number[]): void {
    this.add({ op: 'cmd', bytes });
  }

  data(bytes: readonly number[]): void {
    this.add({ op: 'data', bytes });
  }

  read(count: number): void {
    if (canRead(this.bus)) this.add({ op: 'read', count });
  }

  status(): void {
    if (canRead(this.bus)) this.add({ op: 'status' });
  }

  reset(): void {
    this.add({ op: 'reset' });
    this.scanEvent();
  }

  /** Drives a strap to a level of its own choice, unless it is fixed. Returns its level. */
  strap(name: string): number {
    const fixed = this.setup.fixed[name];
    if (fixed !== undefined) return fixed;
    const level = this.bit(name.toUpperCase());
    this.add({ op: 'pin', name, level });
    return level;
  }

  /** A value for a field: mostly the one that the aim names, as in `picture DH=2`, and otherwise one of `values`. */
  field(name: string, values: readonly number[]): number {
    const named = this.setup.aim.split(' ').find((word) => word.startsWith(`${name}=`));
    const wanted = Number(named?.slice(name.length + 1));
    return values.includes(wanted) && !this.random.oneIn(4) ? wanted : this.random.pick(values);
  }

  bit(name: string): 0 | 1 {
    return this.field(name, [0, 1]) ? 1 : 0;
  }

  /** The scan may restart, so the next look must be longer. */
  scanEvent(): void {
    this.due = AFTER_SCAN_EVENT;
  }

  /** Waits until a whole frame has been required. */
  look(): void {
    this.add({ op: 'frames', count: this.due });
    this.due = AFTER_CHANGE;
  }
}

function restyle(t: Traffic): void {
  const { random, bus } = t;
  const styles: Partial<HostStyle>[] = [
    { select: random.pick(['step', 'each', 'hold']) },
    { timing: random.pick(['normal', 'tight', 'tight', 'slow']) },
  ];
  if (!isParallel(bus)) styles.push({ idle: random.pick(['low', 'high']) });
  if (bus.busyFlag) styles.push({ busy: random.pick(['wait', 'poll']) });
  t.add({ op: 'host', style: random.pick(styles) });
}

/** Moves the next transfer to another phase of the clock, or to another line of the frame. */
function dawdle(t: Traffic): void {
  const { random } = t;
  const period = Math.round(1e9 / t.setup.chip.hertz[0]);
  if (random.oneIn(2)) t.add({ op: 'wait', picoseconds: random.between(1, period) * NS });
  else t.add({ op: 'frames', count: random.between(1, 99) / 100 });
}

function stray(t: Traffic, player: Player): TransferStep {
  const { random } = t;
  if (random.oneIn(2)) return { op: 'cmd', bytes: [random.pick(player.visibleCommands)] };
  return { op: 'data', bytes: random.bytes(random.between(1, 3)) };
}

function deselected(t: Traffic, player: Player): void {
  const reads = canRead(t.bus) && t.random.oneIn(3);
  t.add({ op: 'deselected', step: reads ? { op: 'read', count: 1 } : stray(t, player) });
}

/**
 * A padded write must not be cut between D7 and its sixteenth bit (rule `serial`), whether the host sends one start byte
 * for the step or one for each byte.
 */
function canCutAfter(bus: Bus, bits: number): boolean {
  if (bus.kind !== 'framed') return bits > 0;
  return bits > 0 && (bits - 8) % 16 < 12 && bits % 24 < 20;
}

/** Deselects a serial chip in mid-byte. */
function cutShort(t: Traffic, player: Player): void {
  const { random, bus } = t;
  if (isParallel(bus)) return;
  const [header, byteBits] = bus.kind === 'framed' ? [8, 16] : [bus.dataLength ? 16 : 0, 8];
  const cutWithin = (bits: number): number => random.pick(range(bits).filter((count) => canCutAfter(bus, count)));
  if (random.oneIn(2)) {
    const count = cutWithin(bus.kind === 'framed' ? header + byteBits : byteBits);
    t.add({ op: 'cut', count, step: { op: 'cmd', bytes: [random.pick(player.visibleCommands)] } });
  } else if (canRead(bus) && random.oneIn(3)) {
    t.add({ op: 'cut', count: random.between(1, header + 7), step: { op: 'read', count: 1 } });
  } else {
    player.write((bytes) => {
      const count = bus.dataLength ? header + cutWithin(8 * bytes.length) : cutWithin(header + byteBits * bytes.length);
      t.add({ op: 'cut', count, step: { op: 'data', bytes } });
    });
  }
}

/** A reset, at times with half a byte before it or with transfers during it. */
function reset(t: Traffic, player: Player): void {
  const { random, bus } = t;
  const pin = t.setup.chip.inputs.find(({ mask }) => mask === RESET_N);
  if (isParallel(bus) && bus.width === 4 && random.oneIn(3)) {
    t.add({ op: 'cut', count: 1, step: { op: 'data', bytes: random.bytes(1) } });
  } else if (pin && random.oneIn(3)) {
    t.add({ op: 'pin', name: pin.name, level: 0 });
    t.add({ op: 'clocks', count: 18 + (t.setup.chip.resetClocks ?? 0) });
    t.add(stray(t, player));
    t.status();
  }
  player.reset(false);
}

function sharedMoves(t: Traffic, player: Player): Move[] {
  const { bus } = t;
  return [
    { weight: 6, aims: /idles|between nibbles|BF/, play: () => restyle(t) },
    { weight: 8, play: () => dawdle(t) },
    { weight: t.setup.hasResetPin === false ? 0 : 3, aims: /reset/, play: () => reset(t, player) },
    { weight: bus.selectMask ? 3 : 0, aims: /deselected/, play: () => deselected(t, player) },
    { weight: isParallel(bus) ? 0 : 4, aims: /cut short|by deselect/, play: () => cutShort(t, player) },
    { weight: 6, aims: /write|address/, play: () => player.write((bytes) => t.data(bytes)) },
  ];
}

/** Watches for as long as the slowest clone may take to show both phases whole. */
function watchBlink(t: Traffic, player: Player): void {
  const { blink } = t.setup.chip;
  if (!blink || !player.blink) return;
  player.blink();
  player.show();
  t.look();
  t.add({ op: blink.unit, count: Math.ceil(2.1 * blink.max) });
}

/** Writes one run into `t`. */
export function playTraffic(t: Traffic, player: Player): void {
  const { random, setup } = t;
  // Each run favours a few moves and all but drops others, which reaches states that an even mix would keep undoing.
  const moves = [...sharedMoves(t, player), ...player.moves].map((move) => ({
    ...move,
    weight: move.weight * (move.aims?.test(setup.aim) ? 24 : random.pick([1, 4, 4, 12])),
  }));
  const rounds = random.between(Math.ceil(player.rounds / 2), player.rounds);
  const blinkRound = setup.aim.startsWith('blink') || random.oneIn(16) ? random.below(rounds) : -1;
  for (let count = random.below(4); count > 0; count--) restyle(t);
  player.reset(true);
  for (let round = 0; round < rounds; round++) {
    for (let count = random.between(1, 8); count > 0; count--) random.weighted(moves).play();
    if (round === rounds - 1 || !random.oneIn(6)) player.show();
    t.look();
    if (round === blinkRound) watchBlink(t, player);
  }
}
