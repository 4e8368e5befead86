// The shim answers most polls by itself, from the bridge's forecast. Each must still be what the datasheet says.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../../models/random.js';
import { comsegJson, folderWith } from '../../../support/cli.js';

const BENCH = join(import.meta.dirname, 'polls.v');
// HD44780U, Table 6 and Figure 10, in ns: a transfer takes 37 us, and AC moves 4 us after BF falls.
const [BUSY, MOVES] = [37_000, 41_000];
// Figure 4: with two lines, 27h is followed by 40h, and 67h by 00h.
const DDRAM = Array.from({ length: 80 }, (_, cell) => (cell < 40 ? cell : cell + 24));
const CGRAM = Array.from({ length: 64 }, (_, address) => address);

/** Writes the bench's strobes, and works out from the datasheet what each poll must see. */
class Host {
  strobes: string[] = [];
  statuses: number[] = [];
  now = 0;
  narrow = false;
  ram = DDRAM;
  step = 1;
  address = 0;
  earlier = 0;
  readyAt = 0;
  movesAt = 0;

  /** Returns when E rose and fell. */
  strobe(pause, rs, rw, db) {
    this.strobes.push(`${pause} ${rs} ${rw} ${db.toString(16)}`);
    this.now += pause + 1000;
    return { rose: this.now - 900, fell: this.now - 400 };
  }

  /** Returns whether the chip took it. */
  transfer(pause, rs, rw, byte) {
    const first = this.strobe(pause, rs, rw, this.narrow ? byte & 0xf0 : byte);
    const last = this.narrow ? this.strobe(0, rs, rw, (byte << 4) & 0xf0) : first;
    if (first.fell < this.readyAt) return false;
    this.readyAt = last.fell + BUSY;
    this.movesAt = rs ? last.fell + MOVES : 0;
    return true;
  }

  instruction(byte, change) {
    if (this.transfer(this.untilReady(), 0, 0, byte)) Object.assign(this, change);
  }

  data(pause, rw = 0) {
    if (!this.transfer(pause, 1, rw, 0x41)) return;
    this.earlier = this.address;
    this.address = this.ram.at((this.ram.indexOf(this.address) + this.step) % this.ram.length);
  }

  poll(pause) {
    const { rose, fell } = this.strobe(pause, 0, 1, 0);
    const status = (fell < this.readyAt ? 0x80 : 0) | (rose < this.movesAt ? this.earlier : this.address);
    if (this.narrow) this.strobe(0, 0, 1, 0);
    // The four pins that are not used are pulled up.
    this.statuses.push(...(this.narrow ? [status | 0x0f, ((status << 4) & 0xf0) | 0x0f] : [status]));
  }

  /** The chip counts strobes of either kind, so a read completes the byte that a lone nibble began. */
  slip() {
    this.strobe(this.untilReady() + MOVES, 0, 0, 0);
    this.strobe(0, 0, 1, 0);
    this.statuses.push(this.address | 0x0f);
  }

  untilReady() {
    return Math.max(0, this.readyAt - this.now);
  }
}

function randomHost(seed, narrow) {
  const random = new Random(seed);
  const host = new Host();
  host.readyAt = 15_000_000;
  if (narrow) host.instruction(0x28, { narrow });
  host.instruction(narrow ? 0x28 : 0x38, {});
  for (let turn = 0; turn < 1500; turn++) {
    // The first turns only write data, so that they outlast a forecast and pass both ends of a line.
    const choice = turn < 100 ? -1 : random.below(60);
    const [cell, row, up] = [DDRAM[random.below(80)], random.below(64), random.below(2)];
    if (choice === 0) host.instruction(0x80 | cell, { ram: DDRAM, address: cell });
    else if (choice === 1) host.instruction(0x40 | row, { ram: CGRAM, address: row });
    else if (choice === 2) host.instruction(0x04 | (up << 1), { step: up ? 1 : -1 });
    else if (choice === 3) host.data(host.untilReady(), 1);
    else if (choice === 5 && narrow) host.slip();
    else host.data(choice === 4 ? 0 : host.untilReady());
    // Even pauses after the first, odd one keep the samples off the very instant at which BF falls.
    for (let polls = random.below(5), odd = 1; polls > 0; polls--, odd = 0) host.poll(2 * random.below(12_000) + odd);
  }
  return host;
}

describe('a host that polls an HD44780 between its writes', () => {
  it.each([
    [8, 1],
    [4, 2],
  ])('reads BF and AC as the datasheet has them, on %i bits', async (bits, seed) => {
    const { strobes, statuses } = randomHost(seed, bits === 4);
    const cwd = folderWith({ 'strobes.txt': `${strobes.join('\n')}\n` });
    const { json, stderr } = await comsegJson(['sim', BENCH], { cwd });
    const seen = [...stderr.matchAll(/^status (..)$/gm)].map(([, hex]) => Number.parseInt(hex, 16));
    expect(seen).toEqual(statuses);
    expect(json.mismatches).toEqual([]);
  });
});
