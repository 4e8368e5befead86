import type { Board } from '../../models/lcd/voltages.js';
import { InputError, quoted } from '../base/errors.js';
import { findChip, unknownName } from '../base/names.js';
import { writeFileAtomic } from '../base/output.js';
import type { Output } from '../cli/terminal.js';
import { pairs } from '../cli/values.js';
import { chooseConfig, scopeOf } from '../config/choose.js';
import { clockHalves } from '../config/config.js';
import { boardSchema } from '../config/schema.js';
import { readFontFile } from '../formats/font.js';
import { drawGlass } from '../report/glass.js';
import { toJson } from '../report/json.js';
import { supplyLines, warningLines } from '../report/text.js';
import { scriptScenario } from '../stimulus/scenarios.js';
import { romOf, runModel } from './scenario/session-setup.js';

export interface ShowFlags {
  readonly chip?: string;
  readonly script: string;
  readonly bus?: string;
  readonly pin?: readonly string[];
  readonly font?: string;
  readonly board?: readonly string[];
  readonly png?: string;
}

function boardFlags(items: readonly string[] | undefined): Board {
  const entries = Object.entries(pairs('--board', items)).map(([name, text]) => {
    const entry = [name.toLowerCase(), text.trim() === '' ? Number.NaN : Number(text)] as const;
    const known = Object.keys(boardSchema.shape);
    if (!known.includes(entry[0])) throw new InputError(unknownName('board value', name, known));
    if (boardSchema.safeParse(Object.fromEntries([entry])).success) return entry;
    throw new InputError(
      `${quoted(text)} will not do for --board ${name}. Give plain volts or ohms, 0 or 1 for a pin, 2 or 3 for boost`,
    );
  });
  return Object.fromEntries(entries);
}

/** The model alone runs a script. A config, if one is named, gives the font, the clock and the board. */
export async function show(output: Output, path: string | undefined, flags: ShowFlags): Promise<number> {
  const config = path === undefined && flags.chip !== undefined ? undefined : chooseConfig(path, flags);
  const chip = config?.chip ?? findChip(flags.chip ?? '');
  const scenario = await scriptScenario(flags.script, scopeOf(config ?? { chip, buses: chip.buses, pins: {} }, flags));
  const font = flags.font === undefined ? config?.font : readFontFile(flags.font);
  const started = performance.now();
  const outcome = await runModel(
    { ...scenario, pins: { ...config?.pins, ...scenario.pins } },
    {
      chip,
      halves: config?.halves ?? clockHalves(chip),
      rom: font === 'learn' ? undefined : romOf({ font }),
      board: { ...config?.board, ...boardFlags(flags.board) },
      startReset: true,
    },
  );
  const files: Record<string, string> = {};
  if (flags.png === undefined) output.say(drawGlass(outcome.glass));
  else {
    const { glassToPng } = await import('../formats/png.js');
    writeFileAtomic(flags.png, glassToPng(outcome.glass));
    files.png = flags.png;
    output.say(`wrote      ${flags.png}`);
  }
  for (const line of outcome.text ?? []) output.say(`text       |${line}|`);
  if (outcome.reads.length > 0) output.say(`reads      ${outcome.reads.join(' ')}`);
  output.say([...supplyLines(chip, outcome.supply), ...warningLines(outcome.warnings)].join('\n'));
  const { id, name, bus } = scenario;
  const seconds = (performance.now() - started) / 1000;
  const scenarios = [{ id, name, bus: bus.name, verdict: 'pass' as const, ...outcome, covered: [], seconds, files }];
  output.result(() => toJson({ chip: chip.name, exact: false, waived: [], notes: [], scenarios, mayBeEmpty: true }));
  return 0;
}
