/** Random legal traffic for the S6A0093 and ST7093 (S6A0093, Table 10). */
import { range } from '../format.js';
import type { Move, Player, Traffic } from '../traffic.js';

/** The instructions that point AC at the start of each RAM, and at the electronic volume. */
const DDRAM = 0x80;
const CGRAM = 0xc0;
const ICONRAM = 0x40;
const EV = 0x50;
/** The last address before each wrap, and before each new line. */
const ENDS = [0x8f, 0x9f, 0xaf, 0xbf, 0xbf, 0xff, 0xff, 0x4f, 0x4f];

export class S6a0093Player implements Player {
  readonly rounds: number;
  readonly visibleCommands = [0x28, 0x0d, 0x19, 0x09, 0x16, 0x2e];
  private on = false;
  private oscillator = false;
  private asleep = false;
  private external = false;
  private atEv = false;

  // biome-ignore format: a table
  readonly moves: readonly Move[] = [
    { weight: 6, aims: /cursor|font|codes|Address Set/, play: () => this.writeSomewhere() },
    { weight: 5, aims: /wrap/,                          play: () => this.wrap() },
    { weight: 6, aims: /read/,                          play: () => this.readBack() },
    { weight: 2, aims: /EV/,                            play: () => this.volume() },
    { weight: 3, aims: /cursor|Address Set/,            play: () => this.point(this.address()) },
    { weight: 2, aims: /instruction read|read AC/,      play: () => this.t.status() },
    { weight: 2, aims: /Home/,                          play: () => this.point(0x02 | this.t.random.below(2)) },
    { weight: 1, aims: /NOP/,                           play: () => this.t.cmd(0x00) },
    { weight: 4, aims: /DH|double/,                     play: () => this.t.cmd(0x08 | this.t.field('DH', range(4))) },
    { weight: 4, aims: /LS/,                            play: () => this.t.cmd(0x18 | this.t.field('LS', range(4))) },
    { weight: 2, aims: /BS/,                            play: () => this.t.cmd(0x1c | (this.t.random.below(2) << 1) | this.t.bit('BS')) },
    { weight: 1, aims: /Power Control/,                 play: () => this.powerControl() },
    { weight: 5, aims: /picture|direction|codes/,       play: () => this.functionSet() },
    { weight: 5, aims: /Display|cursor|display off|EV/, play: () => this.displayControl(!this.t.random.oneIn(5)) },
    { weight: 3, aims: /sleep|wake|clock/,              play: () => this.powerSave(this.t.bit('OS'), this.t.random.below(2)) },
    { weight: 2, aims: /clock/,                         play: () => this.setClock(!this.external) },
    { weight: 2, aims: /DIRS/,                          play: () => this.t.strap('dirs') },
  ];

  constructor(private readonly t: Traffic) {
    // The ST7093's frame may be eight times as many clocks.
    this.rounds = t.setup.chip.name === 'st7093' ? 10 : 24;
  }

  reset(first: boolean): void {
    const { t } = this;
    if (first) t.strap('dirs');
    t.reset();
    this.on = this.oscillator = this.asleep = this.atEv = false;
    if (!first) return;
    t.cmd(ICONRAM);
    t.data(t.random.bytes(16));
    t.cmd(CGRAM);
    t.data(t.random.bytes(64));
    t.cmd(DDRAM);
    t.data(this.codes(64));
  }

  show(): void {
    if (this.asleep || !(this.oscillator || this.external)) {
      const external = this.t.random.oneIn(5);
      this.powerSave(external ? 0 : 1, 0);
      if (external && !this.external) this.setClock(true);
    }
    if (!this.on) this.displayControl(true);
  }

  write(send: (bytes: number[]) => void): void {
    send(this.codes(this.t.random.between(1, 6)));
  }

  blink(): void {
    const { t } = this;
    const { aim } = t.setup;
    if (aim.includes('double')) t.cmd(0x09, 0x18);
    this.point((aim.includes('ICONRAM') || t.random.oneIn(4) ? ICONRAM : DDRAM) + t.random.below(16));
    t.cmd(0x2f);
    this.on = true;
    t.scanEvent();
  }

  /** Bytes, many of them at or just above the codes that can show CGRAM. */
  private codes(count: number): number[] {
    const { random } = this.t;
    return range(count).map(() => random.below(random.oneIn(4) ? 0x18 : 0x100));
  }

  private address(): number {
    const { random } = this.t;
    const start = random.pick([DDRAM, DDRAM, DDRAM, CGRAM, ICONRAM]);
    return start + random.below(start === ICONRAM ? 16 : 64);
  }

  private point(instruction: number): void {
    this.t.cmd(instruction);
    this.atEv = instruction === EV;
  }

  private writeSomewhere(): void {
    this.point(this.address());
    this.t.data(this.codes(this.t.random.between(1, 20)));
  }

  private wrap(): void {
    const { t } = this;
    const before = t.random.below(3);
    const count = before + t.random.between(2, 4);
    this.point(t.random.pick(ENDS) - before);
    if (t.random.oneIn(3)) t.read(count + 1);
    else t.data(this.codes(count));
  }

  /** Reads what has just been written, or on from wherever AC is. The first read is a dummy. */
  private readBack(): void {
    const { t } = this;
    if (this.atEv || t.random.oneIn(2)) {
      const address = this.address();
      this.point(address);
      t.data(this.codes(t.random.between(1, 3)));
      if (t.random.oneIn(2)) this.point(address);
    }
    t.read(t.random.between(1, 6));
  }

  private volume(): void {
    const { t } = this;
    this.point(EV);
    if (!t.random.oneIn(3)) t.data(t.random.bytes(t.random.between(1, 2)));
    if (t.random.oneIn(2)) return;
    t.read(2);
    // A read there leaves AC unknown (rule `unused-bits`).
    this.point(this.address());
  }

  private powerControl(): void {
    const { t } = this;
    t.cmd(0x20 | (t.bit('VC') << 2) | (t.bit('VR') << 1) | t.bit('VF'));
  }

  private functionSet(): void {
    const { t } = this;
    t.cmd(0x10 | (t.bit('N') << 2) | (t.bit('S') << 1) | t.bit('CG'));
    t.scanEvent();
  }

  private displayControl(on: boolean): void {
    const { t } = this;
    t.cmd(0x28 | (t.bit('C') << 2) | (t.bit('B') << 1) | Number(on));
    if (on !== this.on) t.scanEvent();
    this.on = on;
  }

  private powerSave(os: number, ps: number): void {
    // Nothing is required of sleep with the oscillator on, so it is rare.
    const oscillator = ps && !this.t.random.oneIn(4) ? 0 : os;
    this.t.cmd(0x0c | (oscillator << 1) | ps);
    this.t.scanEvent();
    this.oscillator = oscillator === 1;
    this.asleep = ps === 1;
  }

  /** CK must be still while OS = 1. The host stops it by itself before the oscillator is turned on. */
  private setClock(external: boolean): void {
    if (external && this.oscillator) this.powerSave(0, Number(this.asleep));
    this.t.add({ op: 'clock', source: external ? 'external' : 'internal' });
    this.t.scanEvent();
    this.external = external;
  }
}
