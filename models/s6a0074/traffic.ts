/** Random legal traffic for the S6A0074 (Table 6 with IE high, and Table 10 with IE low). */
import { binary, range } from '../format.js';
import type { Move, Player, Traffic } from '../traffic.js';

type Space = 'DDRAM' | 'CGRAM' | 'SEGRAM';

const SIZES: Readonly<Record<Space, number>> = { DDRAM: 80, CGRAM: 64, SEGRAM: 16 };
const CLEAR = 0x01;

/** What the traffic has to remember, as reset leaves it. */
class Shadow {
  n = 1;
  re = 0;
  be = 0;
  dh = 0;
  rev = 0;
  nw = 0;
  fw = 0;
  bw = 0;
  hs = 0;
  ds = 0;
  s = 0;
  increment = 1;
  on = false;
  cursor = false;
  asleep = false;
  space: Space = 'DDRAM';
  /** CGRAM or SEGRAM may have been read since AC last came into DDRAM. */
  patternRead = false;

  get lines(): number {
    return this.nw ? 4 : this.n + 1;
  }
}

export class S6a0074Player implements Player {
  readonly rounds = 10;
  readonly visibleCommands = [CLEAR, 0x08, 0x0f, 0x18, 0x30];
  private r = new Shadow();
  private ie = 1;

  // biome-ignore format: a table
  readonly moves: readonly Move[] = [
    { weight: 6, aims: /Set \w+ Address|font|codes/,       play: () => this.writeSomewhere() },
    { weight: 6, aims: /wrap/,                             play: () => this.wrap() },
    { weight: 6, aims: /read/,                             play: () => this.readBack() },
    { weight: 4, aims: /read AC|cursor shift/,             play: () => this.t.status() },
    { weight: 1, aims: /Clear/,                            play: () => this.clearAndFill() },
    { weight: 2, aims: /Home/,                             play: () => this.home() },
    { weight: 4, aims: /Entry|by a write|I\/D|wrap/,       play: () => this.entryMode(this.t.bit('I/D'), this.t.bit('S')) },
    { weight: 3, aims: /cursor shift/,                     play: () => this.basic(0x10 | this.t.random.below(8)) },
    { weight: 5, aims: /display.shift|a shift|shifted=1/,  play: () => this.shift() },
    { weight: 4, aims: /scroll/,                           play: () => this.scroll() },
    { weight: 3, aims: /lines=|-line/,                     play: () => this.setLines() },
    { weight: 3, aims: /FW=/,                              play: () => this.extendedFunctionSet(this.t.bit('FW'), Number(this.t.random.oneIn(4))) },
    { weight: 3, aims: /reverse|REV|DL/,                   play: () => this.lowBits() },
    { weight: 2, aims: /BID/,                              play: () => this.segmentDirection() },
    { weight: 4, aims: /Display Control|cursor|off/,       play: () => this.displayControl(!this.t.random.oneIn(5), this.t.random.below(4)) },
    { weight: 2, aims: /power down|Power Down|wake/,       play: () => this.powerDown(!this.r.asleep) },
    { weight: 2, aims: /serial restart/,                   play: () => this.restart() },
  ];

  constructor(private readonly t: Traffic) {}

  reset(first: boolean): void {
    const { t } = this;
    if (first || t.random.oneIn(2)) this.ie = t.strap('ie');
    t.reset();
    this.r = new Shadow();
    if (first) {
      this.fill('SEGRAM');
      this.fill('CGRAM');
    }
    if (first || !t.random.oneIn(4)) this.fill('DDRAM');
  }

  show(): void {
    const { r } = this;
    if (r.asleep) this.powerDown(false);
    if (!r.on) this.displayControl(true, this.t.random.below(4));
    // The text is open while a cursor is on and AC is outside DDRAM (rule `cursor-shape`).
    if ((r.cursor || r.bw) && r.space !== 'DDRAM') this.point('DDRAM', this.t.random.below(80));
  }

  write(send: (bytes: number[]) => void): void {
    this.allowWrites();
    send(this.codes(this.t.random.between(1, 6)));
  }

  blink(): void {
    const { t, r } = this;
    const { aim } = t.setup;
    r.be = aim.includes('ram=') ? 1 : t.random.below(2);
    this.functionSet(1);
    this.extendedFunctionSet(t.bit('FW'), Number(aim.includes('B/W') || t.random.oneIn(4)));
    this.displayControl(true, t.random.pick([1, 3]));
    this.home();
    this.point('DDRAM', t.random.between(8, 12));
  }

  private codes(count: number): number[] {
    const { random } = this.t;
    return range(count).map(() => random.below(random.oneIn(5) ? 0x10 : 0x100));
  }

  /** The host sets DL to suit a parallel bus, and the serial bus ignores it. */
  private functionSet(re: number): void {
    const { t, r } = this;
    const dl = t.bus.kind === 'framed' ? t.random.below(2) : Number(t.bus.name === '6800-8');
    const low = re ? (r.be << 1) | t.random.below(2) : (r.dh << 1) | r.rev;
    t.cmd(0x20 | (dl << 4) | (r.n << 3) | (re << 2) | low);
    r.re = re;
  }

  private basic(instruction: number): void {
    if (this.r.re) this.functionSet(0);
    this.t.cmd(instruction);
  }

  private extended(instruction: number): void {
    if (!this.r.re) this.functionSet(1);
    this.t.cmd(instruction);
  }

  /** `cell` counts through the lines in order, so that the address is never between two of them. */
  private point(space: Space, cell: number): void {
    const { r } = this;
    const length = 80 / r.lines;
    if (space === 'SEGRAM') this.extended(0x40 | (this.t.random.below(4) << 4) | cell);
    else if (space === 'CGRAM') this.basic(0x40 | cell);
    else this.basic(0x80 | (Math.floor(cell / length) * (128 / r.lines) + (cell % length)));
    r.space = space;
    r.patternRead &&= space !== 'DDRAM';
  }

  private anySpace(): Space {
    return this.t.random.pick(['DDRAM', 'DDRAM', 'DDRAM', 'CGRAM', 'SEGRAM']);
  }

  /** In power down, or with IE high and DH = 0, a shift has no defined result (rule `display-shift`), and S = 1 makes each write one. */
  private allowWrites(): void {
    const { r } = this;
    if (r.s && this.ie && (!r.dh || r.asleep) && r.ds) this.entryMode(r.increment, 0);
  }

  private put(count: number): void {
    this.allowWrites();
    this.t.data(this.r.space === 'DDRAM' ? this.codes(count) : this.t.random.bytes(count));
  }

  private fill(space: Space): void {
    this.point(space, 0);
    this.put(SIZES[space]);
  }

  private writeSomewhere(): void {
    const space = this.anySpace();
    this.point(space, this.t.random.below(SIZES[space]));
    this.put(this.t.random.between(1, 20));
  }

  /** Crosses the end of a line or of a RAM, whichever way AC is counting, by writes, reads or cursor shifts. */
  private wrap(): void {
    const { t, r } = this;
    const space = this.anySpace();
    const lines = space === 'DDRAM' ? r.lines : 1;
    const length = SIZES[space] / lines;
    const before = t.random.below(3);
    const count = before + t.random.between(2, 4);
    this.point(space, t.random.below(lines) * length + (r.increment ? length - 1 - before : before));
    const way = t.random.below(4);
    if (way === 0) this.read(count);
    else if (way === 1) for (let left = count; left > 0; left--) this.basic(0x10 | (r.increment << 2));
    else this.put(count);
    t.status();
  }

  private readBack(): void {
    const { t } = this;
    if (t.random.oneIn(2)) {
      const space = this.anySpace();
      const cell = t.random.below(SIZES[space]);
      this.point(space, cell);
      this.put(t.random.between(1, 3));
      if (t.random.oneIn(2)) this.point(space, cell);
    }
    this.read(t.random.between(1, 5));
  }

  private read(count: number): void {
    this.t.read(count);
    this.r.patternRead ||= this.r.space !== 'DDRAM';
  }

  private clear(): void {
    this.t.cmd(CLEAR);
    this.r.space = 'DDRAM';
    this.r.increment = 1;
  }

  private clearAndFill(): void {
    this.clear();
    this.put(this.t.random.pick([5, 40, 80]));
  }

  private home(): void {
    this.basic(0x02 | this.t.random.below(2));
    this.r.space = 'DDRAM';
  }

  /** With IE low this instruction has no second meaning while RE = 1. */
  private entryMode(increment: number, s: number): void {
    const instruction = 0x04 | (increment << 1) | s;
    if (this.ie) this.basic(instruction);
    else this.t.cmd(instruction);
    Object.assign(this.r, { increment, s });
  }

  /** Which of the four groups shift or scroll: often just one. */
  private groups(): number {
    const { t } = this;
    return t.random.oneIn(2) ? 1 << (t.field('group', [1, 2, 3, 4]) - 1) : t.random.below(16);
  }

  /** With IE high, DH chooses between shifting and scrolling, and a group that scrolls is open while DH = 1. */
  private setDh(dh: number): void {
    const { r } = this;
    if (!this.ie || r.dh === dh) return;
    if (dh && r.hs) {
      this.extended(0x10);
      r.hs = 0;
    }
    r.dh = dh;
    this.functionSet(0);
  }

  private shift(): void {
    const { t, r } = this;
    if (r.asleep) this.powerDown(false);
    if (r.patternRead) this.point('DDRAM', t.random.below(80));
    this.setDh(1);
    if (this.ie && (!r.ds || t.random.oneIn(3))) {
      r.ds = this.groups();
      this.extended(0x10 | r.ds);
    }
    const instruction = 0x18 | t.random.below(8);
    for (let left = t.random.pick([1, 1, 2, 5, 21]); left > 0; left--) this.basic(instruction);
  }

  private scroll(): void {
    const { t, r } = this;
    this.setDh(0);
    r.hs = this.groups();
    this.extended(0x10 | r.hs);
    const dots = t.random.pick([t.random.below(6), t.random.below(48), t.random.between(47, 63)]);
    this.extended(0x80 | (t.random.below(2) << 6) | dots);
  }

  /** Only a cleared DDRAM survives the change, and N is not to change while NW = 1 (rule `line-mode-change`). */
  private setLines(): void {
    const { t, r } = this;
    const lines = t.field('lines', [1, 2, 4]);
    if (lines === r.lines) return;
    this.clear();
    if (r.nw || lines === 4) {
      r.nw = Number(lines === 4);
      this.extendedFunctionSet(r.fw, r.bw);
    }
    if (lines !== r.lines) {
      r.n = lines - 1;
      this.functionSet(t.random.below(2));
    }
    t.scanEvent();
    this.fill('DDRAM');
  }

  private extendedFunctionSet(fw: number, bw: number): void {
    const { r } = this;
    this.extended(0x08 | (fw << 2) | (bw << 1) | r.nw);
    if (fw !== r.fw) this.t.scanEvent();
    Object.assign(r, { fw, bw });
  }

  /** BE and REV, and with IE low the DH bit that must be ignored. */
  private lowBits(): void {
    const { t, r } = this;
    const re = Number(t.random.oneIn(3));
    if (re) r.be = t.random.below(2);
    else r.rev = 1 - r.rev;
    if (!this.ie && !re) r.dh = t.random.below(2);
    this.functionSet(re);
  }

  /** With IE low the same code is an Entry Mode Set. */
  private segmentDirection(): void {
    const bid = this.t.bit('BID');
    this.extended(0x06 | bid);
    if (!this.ie) Object.assign(this.r, { increment: 1, s: bid });
  }

  private displayControl(on: boolean, cursor: number): void {
    const { r } = this;
    this.basic(0x08 | (Number(on) << 2) | cursor);
    if (on !== r.on) this.t.scanEvent();
    Object.assign(r, { on, cursor: cursor !== 0 });
  }

  /** With IE low the same code is a Return Home. */
  private powerDown(asleep: boolean): void {
    this.extended(0x02 | Number(asleep));
    if (this.ie) {
      this.r.asleep = asleep;
      this.t.scanEvent();
    } else this.r.space = 'DDRAM';
  }

  /** Abandons a serial write or read with five 1s, and writes a byte under the same chip select. */
  private restart(): void {
    const { t } = this;
    if (t.bus.kind !== 'framed') return;
    const nibble = (): string => `${binary(t.random.below(16), 4)}0000`;
    const abandoned = t.random.oneIn(2)
      ? `11111010${nibble().slice(0, 7)}`
      : `11111110${'0'.repeat(t.random.below(3))}`;
    this.allowWrites();
    t.add({ op: 'bits', bits: `${abandoned}11111010${nibble()}${nibble()}` });
  }
}
