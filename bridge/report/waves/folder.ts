import { closeSync, existsSync, openSync, readSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { HEADER_START } from '../../formats/run-header.js';
import { PLAIN_START } from './plain.js';
import { SAVE_FILE_START } from './save-file.js';

export const WAVE_FILES = { vcd: 'waves.vcd', gtkw: 'waves.gtkw', fst: 'waves.fst', plain: 'waves.plain.vcd' } as const;

function startOf(path: string): string {
  const buffer = Buffer.alloc(128);
  const descriptor = openSync(path, 'r');
  try {
    return buffer.toString('latin1', 0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}

/** Removes the waves of an earlier run from a scenario's folder, and nothing that comseg did not write. */
export function removeWaves(folder: string): void {
  if (!existsSync(folder)) return;
  const { vcd, gtkw, fst, plain } = WAVE_FILES;
  const start = (name: string): string => (existsSync(join(folder, name)) ? startOf(join(folder, name)) : '');
  try {
    const save = start(gtkw);
    const ours = [
      ...(start(vcd).startsWith(HEADER_START) ? [vcd] : []),
      ...(start(plain).startsWith(PLAIN_START) ? [plain] : []),
      ...(save.startsWith(SAVE_FILE_START) ? [gtkw, ...(save.includes(`"${fst}"`) ? [fst] : [])] : []),
    ];
    for (const name of ours) rmSync(join(folder, name), { force: true });
    if (ours.length > 0) rmdirSync(folder);
  } catch {
    // The folder holds other files too, or is not ours to change.
  }
}
