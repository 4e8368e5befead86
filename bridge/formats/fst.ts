import { randomBytes } from 'node:crypto';
import { renameSync, rmSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileError, ToolError } from '../base/errors.js';
import { mustRun, onExit } from '../base/processes.js';

/** The header block, which is all that vcd2fst leaves when it gives up and yet exits 0. */
const EMPTY_BYTES = 330;

export async function convertToFst(vcd: string, fst: string): Promise<void> {
  const temporary = resolve(dirname(fst), `.comseg-${randomBytes(8).toString('hex')}.tmp`);
  // vcd2fst keeps the hierarchy in a second file while it works.
  const tidy = onExit(() => {
    for (const path of [temporary, `${temporary}.hier`]) rmSync(path, { force: true });
  });
  try {
    const output = await mustRun('vcd2fst', [resolve(vcd), temporary]);
    if ((statSync(temporary, { throwIfNoEntry: false })?.size ?? 0) <= EMPTY_BYTES)
      throw new ToolError(`vcd2fst made nothing of ${vcd}\n${output}`.trimEnd());
    try {
      renameSync(temporary, fst);
    } catch (error) {
      throw fileError(error, 'write', fst);
    }
  } finally {
    tidy();
  }
}
