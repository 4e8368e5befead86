import type { Outcome } from '../check/outcome.js';
import type { Config } from '../config/config.js';
import { romOf, runModel } from '../run/scenario-run.js';
import type { Scenario } from '../run/scenarios.js';
import { Capture } from './capture.js';
import { fontDigest } from './format.js';
import { referencePictures } from './pictures.js';

/** Writes one scenario's vectors, with the reference choices and the config's font, clock and waivers. */
export function writeFromModel(
  sink: { write(text: string): void },
  scenario: Scenario,
  config: Config,
  singleClock = false,
): Promise<Outcome> {
  const { chip, halves, font, waive, board } = config;
  const header = { chip, bus: scenario.bus, halves, font: fontDigest(chip, font) };
  return runModel(
    { ...scenario, pins: { ...scenario.pins, ...config.pins } },
    { chip, halves, waive, board, singleClock, exact: true, rom: romOf(config) },
    new Capture(sink, header, referencePictures(chip), waive),
  );
}
