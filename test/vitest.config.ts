import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('..', import.meta.url));
/** A test file that needs a simulator, a compiler or Yosys says so in its name. `make check` runs all the others. */
const NEED_SIMULATOR = 'test/**/*.sim.test.ts';
// A test may have to build a design with Verilator, on a small and busy machine.
const timeouts = { testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  root,
  test: {
    globalSetup: 'test/support/setup.ts',
    maxWorkers: '100%',
    projects: [
      {
        root,
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: [NEED_SIMULATOR],
          setupFiles: 'test/support/no-simulator.ts',
          ...timeouts,
        },
      },
      { root, test: { name: 'sim', include: [NEED_SIMULATOR], ...timeouts } },
    ],
  },
});
