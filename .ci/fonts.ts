// Rewrites hdl/fonts/*.hex from the glyphs in models/font/. Run it with `npx tsx .ci/fonts.ts`.
import { fileURLToPath } from 'node:url';
import { writeFileAtomic } from '../bridge/files/output.js';
import { ks0074, latin } from '../models/font/charset.js';
import { fontToHex } from '../models/font/hex.js';

for (const charset of [latin, ks0074]) {
  const path = fileURLToPath(new URL(`../hdl/fonts/${charset.name}.hex`, import.meta.url));
  writeFileAtomic(path, fontToHex(charset.font(), charset));
}
