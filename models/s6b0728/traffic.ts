/** Random legal traffic for the S6B0728 (Table 17). */
import { isParallel } from '../bus/spec.js';
import { range } from '../format.js';
import type { Move, Player, Traffic } from '../traffic.js';
import { COLUMNS, ROWS } from './registers.js';

const PAGES = 16;

export class S6b0728Player implements Player {
  readonly rounds = 20;
  readonly visibleCommands = [0xae, 0xa7, 0xa5, 0xa1, 0xa9, 0xc8];
  private on = false;
  private oscillator = false;
  private asleep = false;
  private entire = false;
  private shl = 0;

  // biome-ignore format: a table
  readonly moves: readonly Move[] = [
    { weight: 7, aims: /Set Page|Set Column|data-length of/, play: () => this.writeSomewhere() },
    { weight: 4, aims: /column-lock|256/,                    play: () => this.runOffTheEnd() },
    { weight: 6, aims: /read/,                               play: () => this.readBack() },
    { weight: 4, aims: /modify-read/,                        play: () => this.modifyRead() },
    { weight: 3, aims: /status/,                             play: () => this.t.status() },
    { weight: 2, aims: /Reset/,                              play: () => this.softReset() },
    { weight: 3, aims: /ADC/,                                play: () => this.t.cmd(0xa0 | this.t.bit('ADC')) },
    { weight: 3, aims: /REV/,                                play: () => this.t.cmd(0xa6 | this.t.bit('REV')) },
    { weight: 1, aims: /EON/,                                play: () => this.entireDisplay(!this.entire) },
    { weight: 3, aims: /SHL/,                                play: () => this.setShl(this.t.bit('SHL')) },
    { weight: 4, aims: /com-order|initial line/,             play: () => this.twoBytes(0x40 | this.t.random.below(4), this.row()) },
    { weight: 3, aims: /com-order/,                          play: () => this.setScan(0x44, this.row()) },
    { weight: 4, aims: /duty|partial/,                       play: () => this.setScan(0x48, this.duty()) },
    { weight: 3, aims: /n-line/i,                            play: () => this.inversion() },
    { weight: 3, aims: /Power Control|Bias|Resistor|Step-up|Volume/, play: () => this.supply() },
    { weight: 3, aims: /Display Control|display off|D=0|before Osc/, play: () => this.display(!this.t.random.oneIn(3)) },
    { weight: 2, aims: /power save|wake/,                    play: () => this.powerSave(this.t.random.oneIn(2)) },
    { weight: 2, aims: /NOP|outside 3-pin/,                  play: () => this.idle() },
  ];

  constructor(private readonly t: Traffic) {}

  reset(first: boolean): void {
    const { t } = this;
    t.reset();
    this.on = this.oscillator = this.asleep = this.entire = false;
    this.shl = 0;
    if (!first) return;
    for (const page of range(PAGES)) {
      t.cmd(0xb0 | page, 0x10, 0x00);
      t.data(t.random.bytes(COLUMNS));
    }
    this.point(this.column());
  }

  show(): void {
    if (this.asleep) this.powerSave(false);
    if (!this.oscillator) {
      this.t.cmd(0xab);
      this.t.scanEvent();
      this.oscillator = true;
    }
    if (!this.on) this.display(true);
    if (this.entire && this.t.random.oneIn(2)) this.entireDisplay(false);
  }

  write(send: (bytes: number[]) => void): void {
    send(this.t.random.bytes(this.t.random.between(1, 6)));
  }

  private column(): number {
    return this.t.random.below(COLUMNS);
  }

  /** A line or a COM pin, with the unused top bit at random. */
  private row(): number {
    const { random } = this.t;
    return (
      random.pick([0, random.below(16), ROWS - 1, random.below(ROWS), random.below(ROWS)]) | (random.below(2) << 7)
    );
  }

  /** Now and then one of the values that the chip must ignore. */
  private duty(): number {
    const { t } = this;
    if (t.random.oneIn(6)) return t.random.pick([0, 15, ROWS + 1, 255]);
    return t.field('D', [16, ROWS, ROWS, ROWS - 1, t.random.between(16, ROWS), t.random.between(16, ROWS)]);
  }

  /** The three parts of an address, in any order, and at times not all of them. */
  private point(column: number): number[] {
    const { t } = this;
    const parts = [0xb0 | t.field('P', range(PAGES)), 0x10 | (column >> 4), column & 0x0f];
    const first = t.random.below(3);
    const bytes = [...parts.slice(first), ...parts.slice(0, first)];
    t.cmd(...(t.random.oneIn(6) ? bytes.slice(1) : bytes));
    return bytes;
  }

  private writeSomewhere(): void {
    const { t } = this;
    this.point(this.column());
    t.data(t.random.bytes(t.random.between(1, 24)));
  }

  private runOffTheEnd(): void {
    const { t } = this;
    this.point(t.random.oneIn(6) ? t.random.between(COLUMNS, 0xff) : COLUMNS - t.random.between(1, 3));
    if (t.random.oneIn(3)) t.read(t.random.between(3, 6));
    t.data(t.random.bytes(t.random.oneIn(8) ? t.random.between(256, 258) : t.random.between(2, 6)));
    if (!t.random.oneIn(4)) this.point(this.column());
  }

  private readBack(): void {
    const { t } = this;
    if (t.random.oneIn(2)) {
      const address = this.point(this.column());
      t.data(t.random.bytes(t.random.between(1, 3)));
      if (t.random.oneIn(2)) t.cmd(...address);
    }
    t.read(t.random.between(1, 6));
  }

  /** The mode is started and ended in one move, since doing either twice is open (rule `modify-read`). */
  private modifyRead(): void {
    const { t } = this;
    this.point(t.random.oneIn(4) ? COLUMNS - 2 : this.column());
    t.cmd(0xe0);
    for (let left = t.random.between(1, 3); left > 0; left--) {
      t.read(t.random.between(1, 3));
      t.data(t.random.bytes(1));
    }
    if (t.random.oneIn(4)) this.softReset();
    else t.cmd(0xee);
    if (t.random.oneIn(2)) t.read(3);
    t.data(t.random.bytes(1));
  }

  private softReset(): void {
    this.t.cmd(0xe2);
    // It may or may not have cleared SHL (rule `soft-reset`).
    if (this.shl) this.setShl(this.t.bit('SHL'));
  }

  /** At times with a deselect or a status read between the bytes, neither of which may drop the first. */
  private twoBytes(first: number, second: number): void {
    const { t } = this;
    if (t.random.oneIn(3)) {
      t.cmd(first);
      if (t.random.oneIn(2)) t.status();
      t.cmd(second);
    } else t.cmd(first, second);
  }

  private setScan(instruction: number, value: number): void {
    this.twoBytes(instruction | this.t.random.below(4), value);
    this.t.scanEvent();
  }

  private setShl(shl: number): void {
    this.t.cmd(0xc0 | (shl << 3) | this.t.random.below(8));
    this.t.scanEvent();
    this.shl = shl;
  }

  private inversion(): void {
    const { t } = this;
    if (t.random.oneIn(3)) {
      t.cmd(0xe4);
      t.scanEvent();
    } else this.setScan(0x4c, t.field('N', [0, 1, 31, t.random.below(32), t.random.below(256)]));
  }

  private supply(): void {
    const { t } = this;
    const settings = [
      [0x28 | (t.bit('VC') << 2) | (t.bit('VR') << 1) | t.bit('VF')],
      [0x50 | t.field('B', range(8))],
      [0x20 | t.field('R', range(8))],
      [0x60 | t.field('DC', range(5))],
      [0x81, t.field('EV', [0, 63, t.random.below(256)])],
    ];
    for (const bytes of settings) if (t.random.oneIn(2)) t.cmd(...bytes);
  }

  private entireDisplay(on: boolean): void {
    this.t.cmd(0xa4 | Number(on));
    this.entire = on;
  }

  private display(on: boolean): void {
    this.t.cmd(0xae | Number(on));
    if (on !== this.on) this.t.scanEvent();
    this.on = on;
  }

  private powerSave(asleep: boolean): void {
    this.t.cmd(asleep ? 0xa9 : 0xe1);
    if (asleep !== this.asleep) this.t.scanEvent();
    this.asleep = asleep;
  }

  /** Instructions that must do nothing: NOP, a second Oscillator On, and Data Length where there is an RS pin. */
  private idle(): void {
    const { t } = this;
    const hasRs = isParallel(t.bus) || !t.bus.dataLength;
    if (hasRs && t.random.oneIn(2)) this.twoBytes(0xe8, t.random.pick(this.visibleCommands));
    else t.cmd(this.oscillator && t.random.oneIn(2) ? 0xab : 0xe3);
  }
}
