import type { Board } from '../../models/lcd/voltages.js';
import { findChip } from '../base/names.js';
import { writeFileAtomic } from '../base/output.js';
import type { ConfigChoice, ScopeChoice } from '../config/choose.js';
import { chooseConfig, scopeOf } from '../config/choose.js';
import { clockHalves } from '../config/config.js';
import { findGlass } from '../config/glass.js';
import { partialFontNotes, readFontFile } from '../formats/font.js';
import { drawGlass } from '../report/glass.js';
import { toJson } from '../report/json.js';
import { supplyLines, warningLines } from '../report/text.js';
import { scriptScenario } from '../stimulus/scenarios.js';
import type { Reporter } from './publish.js';
import { romOf, runModel } from './scenario/session-setup.js';

export interface ShowOptions extends ConfigChoice, ScopeChoice {
  readonly script: string;
  /** The file of a font, and the PNG to draw to. */
  readonly font?: string;
  readonly png?: string;
  readonly board?: Board;
  /** The cells of a character module, such as `20x4`. */
  readonly glass?: string;
}

/** The model alone runs a script. A config, if one is named, gives the font, the clock and the board. */
export async function show(output: Reporter, options: ShowOptions): Promise<number> {
  const config = options.config === undefined && options.chip !== undefined ? undefined : chooseConfig(options);
  const chip = config?.chip ?? findChip(options.chip ?? '');
  const scenario = await scriptScenario(
    options.script,
    scopeOf(config ?? { chip, buses: chip.buses, pins: {} }, options),
  );
  const font = options.font === undefined ? config?.font : readFontFile(options.font);
  const started = performance.now();
  const outcome = await runModel(
    { ...scenario, pins: { ...config?.pins, ...scenario.pins } },
    {
      chip,
      halves: config?.halves ?? clockHalves(chip),
      rom: font === 'learn' ? undefined : romOf({ font }),
      board: { ...config?.board, ...options.board },
      glass: options.glass === undefined ? undefined : findGlass(chip, options.glass),
      startReset: true,
    },
  );
  const files: Record<string, string> = {};
  if (options.png === undefined) output.say(drawGlass(outcome.glass));
  else {
    const { glassToPng } = await import('../formats/png.js');
    writeFileAtomic(options.png, glassToPng(outcome.glass));
    files.png = options.png;
    output.say(`wrote      ${options.png}`);
  }
  for (const line of outcome.text ?? []) output.say(`text       |${line}|`);
  if (outcome.reads.length > 0) output.say(`reads      ${outcome.reads.join(' ')}`);
  output.say([...supplyLines(chip, outcome.supply), ...warningLines(outcome.warnings)].join('\n'));
  const notes = partialFontNotes(font);
  for (const note of notes) output.say(`note       ${note}`);
  const { id, name, bus } = scenario;
  const seconds = (performance.now() - started) / 1000;
  const scenarios = [{ id, name, bus: bus.name, verdict: 'pass' as const, ...outcome, covered: [], seconds, files }];
  output.result(() => toJson({ chip: chip.name, exact: false, waived: [], notes, scenarios, mayBeEmpty: true }));
  return 0;
}
