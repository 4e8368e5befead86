import { InputError } from '../../base/errors.js';
import { percent, plural } from '../../base/units.js';
import { chooseConfig, scopeOf } from '../../config/choose.js';
import type { Config } from '../../config/config.js';
import { fontDigest } from '../../formats/vectors/format.js';
import { resolveWiring, type Wiring } from '../../pins/wiring.js';
import { warningLines } from '../../report/text.js';
import { addTallies, comparedShare, emptyReason, type Outcome } from '../../scoreboard/outcome.js';
import { chooseSimulator, wireDesign } from '../../sim/design.js';
import { chooseScenarios, type Scenario } from '../../stimulus/scenarios.js';
import type { Reporter } from '../publish.js';
import type { DesignOptions } from '../scenario/batch.js';
import { romOf, runModel } from '../scenario/session-setup.js';
import { referencePorts } from './bench.js';
import { Capture } from './capture.js';
import { chooseStored } from './fit.js';
import { VectorFolder } from './folder.js';
import { referencePictures } from './pictures.js';
import { storedScenarios } from './stored.js';

export interface VectorsOptions extends DesignOptions {
  readonly scripts?: readonly string[];
  readonly from?: string;
  readonly csv?: boolean;
  readonly out: string;
}

async function wire(config: Config, options: VectorsOptions): Promise<{ config: Config; wiring: Wiring }> {
  const simulator = chooseSimulator(options.sim, config);
  if (!config.reference) return wireDesign(config, simulator);
  return { config, wiring: resolveWiring(config, referencePorts(config.rtl)) };
}

async function fromModel(output: Reporter, written: Config, options: VectorsOptions): Promise<void> {
  if (written.font === 'learn') {
    const fix = 'Name the font file that a run saved, or record a run with `comseg run --vectors DIR`';
    throw new InputError(`the model alone cannot learn a font. ${fix}`, written.locate('font'));
  }
  const { config, wiring } = await wire(written, options);
  const scenarios = await chooseScenarios(options.scripts ?? [], scopeOf(config, options));
  const folder = new VectorFolder(options.out, config, wiring);
  const files: string[] = [];
  const outcomes: Outcome[] = [];
  for (const scenario of scenarios) {
    const file = folder.open(scenario.id);
    outcomes.push(await writeFromModel(file, scenario, config, wiring.singleClock));
    files.push(file.path);
  }
  const tally = addTallies(outcomes.map((outcome) => outcome.tally));
  const warnings = outcomes.flatMap((outcome) => outcome.warnings);
  const notes = folder.commit(tally.edges, options.csv);
  // With no device the scoreboard counts no reads.
  const reads = outcomes.flatMap((outcome) => outcome.reads).filter((byte) => byte !== 'xx').length;
  const empty = emptyReason({ ...tally, reads });
  if (empty) notes.push(`A replay of these vectors will fail: ${empty}.`);
  const [chip, edges, compared] = [config.chip.name, tally.edges, comparedShare(tally)];
  const counts = `${chip}: ${plural(edges, 'edge')}, ${percent(compared)} of pin-edges required, ${plural(reads, 'read')}`;
  output.say([...warningLines(warnings), counts, ...notes].join('\n'));
  output.result(() => ({ chip, edges, compared, warnings, files, notes }));
}

async function fromStored(output: Reporter, from: string, options: VectorsOptions): Promise<void> {
  if (options.scripts) throw new InputError('--from takes stored vectors as they are. Drop --script, or drop --from');
  const { config: chosen, playable, notes: leftOut } = chooseStored(from, options);
  const { config, wiring } = await wire(chosen, options);
  const folder = new VectorFolder(options.out, config, wiring);
  const files = storedScenarios(playable).map(({ id, script }) => folder.copy(id, script).path);
  const edges = playable.reduce((sum, stored) => sum + stored.edges, 0);
  const notes = [...leftOut, ...folder.commit(edges, options.csv)];
  output.say(notes.join('\n'));
  output.result(() => ({ chip: config.chip.name, edges, files, notes }));
}

export async function vectors(output: Reporter, options: VectorsOptions): Promise<number> {
  if (options.from === undefined) await fromModel(output, chooseConfig(options), options);
  else await fromStored(output, options.from, options);
  return 0;
}

/** Writes one scenario's vectors, with the reference choices and the config's font, clock and waivers. */
export function writeFromModel(
  sink: { write(text: string): void },
  scenario: Scenario,
  config: Config,
  singleClock = false,
): Promise<Outcome> {
  const { chip, halves, font, waive, board } = config;
  const header = { chip, bus: scenario.bus, halves, font: fontDigest(chip, font) };
  const start = {
    boardReset: Object.keys(config.resets).length > 0,
    powerOn: scenario.powerOn || config.resetBy === 'power',
  };
  return runModel(
    { ...scenario, pins: { ...scenario.pins, ...config.pins } },
    { ...start, chip, halves, waive, board, singleClock, exact: true, rom: romOf(config) },
    new Capture(sink, header, referencePictures(chip), waive),
  );
}
