import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comseg, comsegJson, folderWith, ROOT, scriptFile } from '../../../support/cli.js';
import { make } from './make.js';
import { FROZEN, faultyClone, HI } from './support.js';

/** Each leaves RAM unwritten, reads, and changes the picture in mid-scan. */
const SCRIPTS = {
  s6a0093: `${HI}cmd 80\ntext "!"\nframes 2\ncmd 28\nframes 3\ncmd 29\nframes 3`,
  s6a0074: 'reset\nhost busy poll\ncmd 38 01 0C\ntext "Hi"\ncmd 80\nread 1\nframes 3\ntext "!"\nframes 1',
  s6b0728: 'reset\ncmd AB 2F B0 10 00\ndata 55 AA\ncmd 10 00\nread 3\ncmd AF\nframes 4\ncmd A7\nframes 2',
};

async function record(config: string, script: string, args: string[] = []) {
  const out = join(folderWith(), 'set');
  return { out, ...(await comsegJson(['run', config, '--script', scriptFile(script), '--vectors', out, ...args])) };
}

describe('comseg run --vectors', () => {
  it.each(Object.entries(SCRIPTS))("records the phase, ports and coding of a stranger's %s", async (chip, script) => {
    const clone = join(ROOT, 'test/clones', chip);
    const { out, status, json } = await record(clone, script);
    expect(status).toBe(0);
    const replay = await comsegJson(['replay', out, clone, '--sim', 'verilator', '--seed', '7']);
    expect([replay.status, replay.json.edges]).toEqual([0, json.edges]);
    expect(replay.json.compared).toBeGreaterThanOrEqual(json.compared);
    expect(await make(out)).toEqual({ passed: true, output: expect.stringContaining(`${json.edges} edges`) });
    // The reference clone is as correct, but has another phase.
    expect((await comseg(['replay', out, '--waves', 'off'])).status).toBe(1);
  });

  it('records the same bytes on both simulators, and more than the run required', async () => {
    const clone = join(ROOT, 'test/clones/s6a0093');
    const first = await record(clone, SCRIPTS.s6a0093);
    const second = await record(clone, SCRIPTS.s6a0093, ['--sim', 'verilator', '--seed', '3']);
    const text = ({ out }: { out: string }) => readFileSync(join(out, 'test.6800-8.vec'), 'utf8');
    expect(text(second)).toBe(text(first));
    expect((await comsegJson(['replay', second.out, clone])).json.compared).toBeGreaterThan(first.json.compared);
  });

  it('explains why vectors from the model fail a correct clone', async () => {
    const { status, stdout } = await comseg(['replay', FROZEN, join(ROOT, 'test/clones/s6a0093'), '--waves', 'off']);
    expect([status, stdout]).toEqual([1, expect.stringContaining('hold the reference choices')]);
  });

  it('writes nothing for a run that fails', async () => {
    const { out, status, json } = await record(faultyClone('.read_data_i(read_data)', '.read_data_i(~read_data)'), HI);
    expect([status, readdirSync(out)]).toEqual([1, []]);
    expect(json.notes.join()).toContain('No vectors were written');
  });
});
