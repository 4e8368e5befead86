import { describe, expect, it } from 'vitest';
import { CS_N, CS2, DB, DB6, DB7, E, RESET_N, RS, RW } from '../../../models/pins.js';
import { CHIPS } from '../../../models/registry.js';
import { onModel } from '../../support/model.js';

async function wire(chip: string, script: string, bus: string) {
  const changes: { pins: number; time: number }[] = [];
  const edges = new Set<number>();
  const transfers: string[] = [];
  await onModel(chip, script, {
    bus,
    probe: {
      inputs: (pins, time) => changes.push({ pins, time }),
      span: ({ time, step, count }) => Array.from({ length: count }, (_, index) => edges.add(time + index * step)),
      transfer: ({ text }) => transfers.push(text),
    },
  });
  const rises = (mask: number) =>
    changes.filter(({ pins }, index) => index > 0 && pins & ~changes[index - 1].pins & mask);
  return { changes, edges, transfers, rises };
}

const ALL = CHIPS.flatMap((chip) =>
  chip.buses.flatMap((bus) => ['normal', 'tight'].map((timing) => [chip.name, bus.name, timing, bus.kind])),
);

it.each(ALL)(
  'the %s host on %s, %s, moves a strobe alone and never on a clock edge',
  async (chip, bus, timing, kind) => {
    const { changes, edges } = await wire(
      chip,
      `host timing ${timing}\nreset\ndata 55 AA\nread 2\nstatus\ndeselected data 0F`,
      bus,
    );
    const strobes = { '6800': E, '8080': E | RW, spi: DB6, framed: E }[kind] ?? 0;
    expect(changes[0].time).toBe(0);
    expect(changes[0].pins & RESET_N).toBe(RESET_N);
    for (const [index, { pins, time }] of changes.slice(1).entries()) {
      const moved = pins ^ changes[index].pins;
      expect(time).toBeGreaterThan(changes[index].time);
      expect(edges.has(time)).toBe(false);
      if (moved & strobes) expect(moved & (DB | RS | RW | E) & ~strobes).toBe(0);
    }
  },
);

describe('steps on the wire', () => {
  it('sends a serial byte top bit first (S6A0093, Figure 7)', async () => {
    const { rises } = await wire('s6a0093', 'data C5', 'serial');
    expect(rises(DB6).map(({ pins }) => (pins & DB7 ? 1 : 0))).toEqual([1, 1, 0, 0, 0, 1, 0, 1]);
  });

  it('cuts after so many strobes or bits', async () => {
    expect((await wire('s6a0093', 'cut 5 data 41 42', 'serial')).rises(DB6)).toHaveLength(5);
    expect((await wire('s6a0093', 'cut 3 data 41 42', '6800-4')).rises(E)).toHaveLength(3);
  });

  it('deselects a chip with two selects in all three ways', async () => {
    const { rises, transfers } = await wire('s6b0728', 'deselected data 41', '6800-8');
    expect(rises(E)).toHaveLength(3);
    expect(transfers).toEqual([]);
  });

  it('ends cuts with each chip select in turn', async () => {
    const { changes } = await wire('s6b0728', 'cut 3 data 41\ncut 3 data 41\ncut 3 data 41', 'spi4');
    const selects = changes.map(({ pins }) => pins & (CS_N | CS2));
    const ends = selects.filter((level, index) => selects[index - 1] === CS2 && level !== CS2);
    expect(ends.toSorted()).toEqual([0, CS_N, CS_N | CS2].toSorted());
  });

  it('announces data on 3-pin SPI, at most 256 bytes at a time', async () => {
    const { transfers } = await wire('s6b0728', 'data 41*300', 'spi3');
    const lengths = transfers.filter((text) => text.startsWith('Data Length'));
    expect(lengths).toEqual(['Data Length DDL=FFh', 'Data Length DDL=2Bh']);
    expect(transfers.filter((text) => text === 'Write Data 41h')).toHaveLength(300);
  });

  it('holds reset for 16 clocks and 10 us, and then waits as long again', async () => {
    const { changes, rises } = await wire('s6a0093', 'reset\ncmd 00', '6800-8');
    const fell = changes.find(({ pins }) => !(pins & RESET_N))?.time ?? Number.NaN;
    const [rose] = rises(RESET_N);
    const sixteenClocks = 16e12 / 27_200;
    expect(rose.time - fell).toBeGreaterThanOrEqual(sixteenClocks);
    expect(rises(E)[0].time - rose.time).toBeGreaterThanOrEqual(sixteenClocks);
  });

  it('skips reads on a bus that cannot read', async () => {
    expect((await wire('s6a0093', 'read 3\nstatus', 'serial')).changes).toHaveLength(1);
  });
});
