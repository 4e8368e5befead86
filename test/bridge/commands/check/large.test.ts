import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { LEAST_BYTES } from '../../../../bridge/monitor/read-ahead.js';
import { writeTrace } from '../../../bench/dump.js';
import { comseg, comsegJson, folderWith } from '../../../support/cli.js';

const FLAGS = ['--chip', 's6a0093', '--strict', '--transfers', '50'];
const folder = folderWith();
let text: string;

beforeAll(async () => {
  await writeTrace(join(folder, 'good.vcd'), 'pins', LEAST_BYTES + 1e6);
  text = readFileSync(join(folder, 'good.vcd'), 'latin1');
});

/** A compressed trace is read on the thread that checks it. */
async function bothWays(contents: string) {
  const runs = await Promise.all(
    [contents, gzipSync(contents, { level: 1 })].map((bytes) =>
      comsegJson(['check', 'trace.vcd', ...FLAGS], { cwd: folderWith({ 'trace.vcd': bytes }) }),
    ),
  );
  const [ahead, plain] = runs.map(({ status, json: { edges, transferCount, transfers, mismatches, warnings } }) => ({
    status,
    edges,
    transferCount,
    transfers,
    mismatches,
    warnings,
  }));
  expect(ahead).toEqual(plain);
  return ahead;
}

describe('a VCD that is large enough to be read on a second thread', () => {
  it('passes, with every clock edge counted', async () => {
    const [, clock] = /\$var wire 1 (\S+) osc/.exec(text) ?? [];
    const levels = text.split('\n').filter((line) => line.length === 2 && line[1] === clock);
    expect(await bothWays(text)).toMatchObject({ status: 0, edges: levels.length - 1 });
  });

  it('fails for one wrong bit of SEG near its end', async () => {
    const [last] = [...text.slice(0, -100_000).matchAll(/^b[01]{240} /gm)].slice(-1);
    const at = last.index + 120;
    const result = await bothWays(`${text.slice(0, at)}${1 - Number(text[at])}${text.slice(at + 1)}`);
    expect(result.status).toBe(1);
    expect(result.mismatches).toHaveLength(1);
  });

  it('is refused by its line where it is damaged near its end', async () => {
    const at = text.lastIndexOf('\n#', text.length - 100_000) + 1;
    writeFileSync(join(folder, 'damaged.vcd'), `${text.slice(0, at)}#1\n${text.slice(at)}`, 'latin1');
    const { status, stderr } = await comseg(['check', 'damaged.vcd', ...FLAGS], { cwd: folder });
    expect(status).toBe(2);
    expect(stderr).toContain(`damaged.vcd:${text.slice(0, at).split('\n').length}:`);
  });
});
