import type { Chip } from '../../../models/chip.js';
import { InputError, quoted } from '../../base/errors.js';
import { checkWaiver, findChip } from '../../base/names.js';
import { parseTime } from '../../base/units.js';
import type { Output } from '../../cli/terminal.js';
import { pairs, wholeNumber } from '../../cli/values.js';
import { scopeOf } from '../../config/choose.js';
import { type Config, checkFrequency, clockHalves, readConfig } from '../../config/config.js';
import { readFontFile } from '../../formats/font.js';
import { openTrace } from '../../formats/trace/open.js';
import type { Trace } from '../../formats/trace/trace.js';
import type { History } from '../../monitor/history.js';
import { findHookup, type Hookup } from '../../monitor/hookup.js';
import { type Coding, LEVEL_CODING, LOGIC_CODING } from '../../pins/coding.js';
import { mapFromFlags, mapFromPorts } from '../../pins/pin-map.js';
import { scriptScenario } from '../../stimulus/scenarios.js';
import { checkWritable, type PublishFlags, publish } from '../publish.js';
import { romOf } from '../scenario/session-setup.js';
import { checkTrace, type TraceSettings } from './check-trace.js';
import { ownHeader, ownHookup, ownRom } from './own-trace.js';
import { signalList, signalName, traceReport } from './report.js';

export interface CheckFlags extends PublishFlags {
  readonly chip?: string;
  readonly config?: string;
  readonly list?: boolean;
  readonly bus?: string;
  readonly map?: readonly string[];
  readonly scope?: string;
  readonly pin?: readonly string[];
  readonly clock?: string;
  readonly vdd?: string;
  readonly outputs?: string;
  readonly font?: string;
  readonly waive?: readonly string[];
  readonly exact?: boolean;
  readonly before?: string;
  readonly at?: string;
  readonly transfers?: string;
  readonly strict?: boolean;
}

const LISTED = { terminal: 200, json: 100_000, most: 1_000_000 };

const ifGiven = <Value>(text: string | undefined, parse: (text: string) => Value): Value | undefined =>
  text === undefined ? undefined : parse(text);

function codingFlag(text: string): Coding {
  if (/^(level|logic)$/i.test(text)) return text.toLowerCase() === 'level' ? LEVEL_CODING : LOGIC_CODING;
  const lists = /^([0-5](?:,[0-5]){1,255})\/([0-5](?:,[0-5]){1,255})$/.exec(text);
  if (!lists)
    throw new InputError(
      `--outputs takes level, logic, or COM's and SEG's levels as in 0,1,4,5/0,2,3,5, not ${quoted(text)}`,
    );
  const [com, seg] = lists.slice(1).map((list) => list.split(',').map(Number));
  return { bits: Math.ceil(Math.log2(Math.max(com.length, seg.length))), levels: { com, seg } };
}

function vddFlag(text: string): number {
  const volts = Number(/^(\d+(?:\.\d+)?) ?v?$/i.exec(text)?.[1]);
  if (volts > 0) return volts;
  throw new InputError(`--vdd takes volts, such as 3.3, not ${quoted(text)}`);
}

function timeFlag(text: string): number {
  const time = text === '0' ? 0 : parseTime(text);
  if (time !== undefined) return time;
  throw new InputError(`--at takes a time with its unit, such as 1.5ms, not ${quoted(text)}`);
}

function fontFlag(chip: Chip, text: string): Config['font'] {
  if (!chip.charset) throw new InputError(`the ${chip.name} has no character ROM. Drop --font`);
  return text === 'learn' ? text : readFontFile(text);
}

function list(output: Output, trace: Trace): number {
  const { format, timescalePs, samplePeriodPs } = trace;
  output.say(signalList(trace));
  output.result(() => ({
    ...{ format, timescale: timescalePs, samplePeriod: samplePeriodPs },
    signals: trace.signals.map((signal) => ({ name: signalName(signal), width: signal.width, logic: signal.logic })),
  }));
  return 0;
}

function hookUp(
  trace: Trace,
  file: string,
  chip: Chip,
  config: Config | undefined,
  flags: CheckFlags,
): Promise<Hookup> {
  const { buses, pins } = scopeOf(config ?? { chip, buses: chip.buses, pins: {} }, flags);
  const map = { ...mapFromPorts(config?.ports ?? {}), ...mapFromFlags(chip, pairs('--map', flags.map)) };
  return findHookup(trace, file, {
    ...{ chip, buses, map },
    pins: { ...config?.pins, ...pins },
    scope: flags.scope,
    coding: ifGiven(flags.outputs, codingFlag) ?? config?.coding,
    clockGiven: flags.clock !== undefined,
  });
}

async function historyOf(file: string, chip: Chip, { bus, straps }: Hookup): Promise<History> {
  const { actions } = await scriptScenario(file, { chip, buses: [bus], fixed: {}, pins: straps });
  return { file, actions };
}

export async function check(output: Output, file: string, flags: CheckFlags): Promise<number> {
  const trace = await openTrace(file);
  if (flags.list) return list(output, trace);
  const header = ownHeader(trace, file);
  const named = ifGiven(flags.chip, findChip);
  const config = ifGiven(flags.config, (path) => readConfig(path, named));
  const chip = named ?? config?.chip ?? ifGiven(header?.chip, (name) => findChip(name, { file }));
  if (!chip) throw new InputError('name the chip with --chip, or give --config. To see the signals, give --list');

  const waive = [...new Set([header?.waive, config?.waive, flags.waive].flatMap((rules) => rules ?? []))];
  for (const rule of waive) checkWaiver(chip, rule);
  const font = ifGiven(flags.font, (text) => fontFlag(chip, text)) ?? config?.font;
  const board = { ...header?.board, ...config?.board, ...ifGiven(flags.vdd, (text) => ({ vdd: vddFlag(text) })) };
  const exact = flags.exact ?? header?.exact;
  const rewired = flags.map ?? flags.scope ?? flags.outputs ?? flags.clock;
  const own = header && rewired === undefined ? ownHookup(trace, file, chip, header) : undefined;
  const hookup = own ?? (await hookUp(trace, file, chip, config, flags));
  if (own && (flags.pin || (flags.bus ?? own.bus.name).toLowerCase() !== own.bus.name)) {
    throw new InputError(`this is a run on ${own.bus.name}, and it holds its straps. Drop --bus and --pin`, { file });
  }
  if (exact && (flags.before !== undefined || (hookup.panel && !(hookup.panel.seg && hookup.clock)))) {
    throw new InputError(
      '--exact counts every edge from reset, so it needs the clock and SEG, and cannot go with --before',
    );
  }
  const settings: TraceSettings = {
    ...{ chip, hookup, waive, board, exact },
    // A run holds its design to the slowest table, whatever the board's supply.
    vdd: own && flags.vdd === undefined ? undefined : board.vdd,
    halves:
      ifGiven(flags.clock, (text) => clockHalves(chip, checkFrequency(text))) ?? config?.halves ?? clockHalves(chip),
    rom: () => (header && flags.font === undefined ? ownRom(header) : romOf({ font })),
    history: await ifGiven(flags.before, (path) => historyOf(path, chip, hookup)),
    at: ifGiven(flags.at, timeFlag),
    strict: flags.strict,
    mostTransfers:
      ifGiven(flags.transfers, (text) => wholeNumber('--transfers', text, 0, LISTED.most)) ??
      (output.json ? LISTED.json : LISTED.terminal),
  };
  checkWritable(flags);
  const result = await checkTrace(trace, file, settings);
  output.say(traceReport(chip, result));
  return publish(output, result, flags);
}
