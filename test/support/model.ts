import { findBus, findChip } from '../../bridge/base/names.js';
import { runModel } from '../../bridge/commands/scenario/session-setup.js';
import { clockHalves } from '../../bridge/config/config.js';
import type { Probe } from '../../bridge/scoreboard/probe.js';
import { compile } from '../../bridge/stimulus/compile.js';
import { makeScenario } from '../../bridge/stimulus/scenarios.js';
import { parseScript } from '../../bridge/stimulus/script.js';
import type { Board } from '../../models/lcd/voltages.js';

export interface Options {
  bus?: string;
  pins?: Record<string, number>;
  exact?: boolean;
  powerOn?: boolean;
  waive?: string[];
  board?: Board;
  probe?: Probe;
}

/** Runs a script on the model alone, through the host driver and the pins, as `comseg show` does. */
export async function onModel(name: string, script: string, { bus, pins = {}, probe, ...options }: Options = {}) {
  const chip = findChip(name);
  const actions = await compile(parseScript(script, 'test.lcd').steps, chip);
  const scenario = makeScenario('test', 'test.lcd', bus ? findBus(chip, bus) : chip.buses[0], pins, actions);
  return runModel(scenario, { chip, halves: clockHalves(chip), startReset: true, ...options }, probe);
}
