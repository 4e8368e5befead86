import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it } from 'vitest';
import { needTool } from '../../../bridge/base/processes.js';
import { comseg, folderWith, ROOT } from '../../support/cli.js';

it('builds the design once for many scenarios, and nothing on a second run', async () => {
  const folder = folderWith({ calls: '' });
  for (const tool of ['iverilog', 'g++']) {
    writeFileSync(join(folder, tool), `#!/bin/sh\necho ${tool} >> "$CALLS"\nexec ${needTool(tool)} "$@"\n`);
    chmodSync(join(folder, tool), 0o755);
  }
  const env = {
    PATH: folder + delimiter + process.env.PATH,
    CALLS: join(folder, 'calls'),
    COMSEG_CACHE: join(folder, 'cache'),
  };
  const script = ['--script', join(ROOT, 'hdl/examples/hello.lcd')];
  const run = () => comseg(['run', '--chip', 's6a0093', ...script, ...script, ...script], { env });
  const calls = () => readFileSync(env.CALLS, 'utf8').trim().split('\n').sort();

  expect((await run()).status).toBe(0);
  // Icarus runs once to list the ports and once to build; g++ builds the shim.
  expect(calls()).toEqual(['g++', 'iverilog', 'iverilog']);
  expect((await run()).status).toBe(0);
  expect(calls()).toHaveLength(3);
});
