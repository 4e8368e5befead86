import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveConfig } from '../../../bridge/config/config.js';
import { openTrace } from '../../../bridge/formats/trace/open.js';
import { findHookup } from '../../../bridge/monitor/hookup.js';
import type { Wire } from '../../../bridge/pins/nets.js';
import { type Port, widthOf } from '../../../bridge/pins/port.js';
import { resolveWiring, type Slice } from '../../../bridge/pins/wiring.js';
import { range } from '../../../models/format.js';
import { folderWith } from '../../support/cli.js';
import { INPUTS, layOut, shapes } from './shapes.js';

const CONFIG = join(folderWith({ 'top.v': '' }), 'c.yaml');
const configWith = (rest: string) =>
  resolveConfig(`chip: s6a0093\ntop: lcd\nsources: top.v\npins: {dirs: 0}\n${rest}`, CONFIG);

async function hookUp(yaml: string, nets: Omit<Port, 'direction'>[]) {
  const vars = nets.map((net, id) => `$var wire ${widthOf(net)} s${id} ${net.name} [${net.left}:${net.right}] $end`);
  const text = `$timescale 1ns $end\n$scope module lcd $end\n${vars.join('\n')}\n$upscope $end\n$enddefinitions $end\n#0\n`;
  const file = join(folderWith({ 't.vcd': text }), 't.vcd');
  const config = configWith(yaml);
  const { chip, buses, pins, coding } = config;
  return findHookup(await openTrace(file), file, { chip, buses, pins, coding, config });
}

const traced = (wire?: Wire) =>
  wire?.bits.flatMap((bit) => (bit ? { port: bit.signal.name, at: bit.at, inverted: bit.inverted } : []));

describe('one config, read for a design and for a trace', () => {
  it('puts every bit where it was drawn', async () => {
    const property = fc.asyncProperty(shapes, async (shape) => {
      const { ports, map, places } = layOut(shape);
      const yaml = `buses: 6800-8\nports: ${JSON.stringify(map)}`;
      const wired = (slices?: readonly Slice[]) =>
        slices?.flatMap((slice) => {
          const first = Math.abs(slice.right - (ports.find(({ name }) => name === slice.name) as Port).right);
          return range(widthOf(slice)).map((bit) => ({ port: slice.name, at: first + bit, inverted: slice.inverted }));
        });
      const { com, seg, db, inputs, singleClock } = resolveWiring(configWith(yaml), ports);
      expect({
        ...Object.fromEntries(inputs.map(({ pin, slices }) => [pin.name, wired(slices)])),
        ...{ com: wired(com), seg: wired(seg) },
        ...{ in: wired((db.inout ?? db.in)?.slices), out: wired(db.out?.slices), enable: wired(db.enable) },
      }).toEqual(places);

      const trace = await hookUp(yaml, ports);
      expect([trace.panel?.com, trace.panel?.seg, trace.db.host, trace.db.device].map(traced)).toEqual([
        ...[places.com, places.seg],
        ...[places.in, places.out ?? places.in],
      ]);
      expect(traced(trace.db.enable)?.slice(0, 1)).toEqual(places.enable);
      expect(trace.inputs.map(({ pin }) => pin.name)).toEqual(INPUTS);
      for (const { pin, wire } of trace.inputs) expect(places[pin.name]).toContainEqual(traced(wire)?.[0]);
      expect([singleClock, trace.singleClock]).toEqual([true, true]);
    });
    await fc.assert(property, { seed: 10, numRuns: 100 });
  });

  const nets = (names: string, dbWidth = 8) => [
    ...names.split(' ').map((name) => ({ name, left: 0, right: 0 })),
    { name: 'db', left: dbWidth - 1, right: 0 },
  ];
  const signalOf = async (pin: string, yaml: string, names: string) =>
    (await hookUp(yaml, nets(names))).inputs.find((input) => input.pin.name === pin)?.wire.text;

  it('prefers a default name to a usual one', async () => {
    expect(await signalOf('rs', 'buses: 6800-8', 'lcd_a0 rs_i e')).toBe('lcd.rs_i');
  });

  it('reaches a port named none by its escaped name or a slice', async () => {
    const csbOf = (text: string) => signalOf('csb', `buses: 6800-8\nports: {csb: ${text}}`, 'rs e none');
    expect(await csbOf('none')).toBeUndefined();
    expect(await csbOf('\\none')).toBe('lcd.none');
    expect(await csbOf('"none[0]"')).toMatch(/^lcd\.none/);
  });

  it('takes no tied port for a pin', async () => {
    expect(await signalOf('csb', 'buses: 6800-8', 'rs e ss')).toBe('lcd.ss');
    expect(await signalOf('csb', 'buses: 6800-8\ntie: {ss: 1}', 'rs e ss')).toBeUndefined();
  });

  it('reads, of the ports that one input goes to, the one that the bus uses', async () => {
    const ports = 'ports: {rw_wr: [rw, wr_n]}';
    expect(await signalOf('rw_wr', `buses: 8080-8\n${ports}`, 'rs e rw wr_n')).toBe('lcd.wr_n');
    expect(await signalOf('rw_wr', `buses: 6800-8\n${ports}`, 'rs e rw wr_n')).toBe('lcd.rw');
  });

  it('takes a 2-bit db for DB6 and DB7', async () => {
    const { db } = await hookUp('buses: serial', nets('rs', 2));
    expect(db.host?.bits.map((bit) => bit?.at)).toEqual([...Array(6).fill(undefined), 0, 1]);
  });

  it('refuses a misspelt pin in a trace too', async () => {
    await expect(hookUp('ports: {resett: rst}', nets('rs e rst'))).rejects.toThrow(/c.yaml:5: .*"resetb"/);
  });
});
