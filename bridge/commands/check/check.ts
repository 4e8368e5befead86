import type { Chip } from '../../../models/chip.js';
import { InputError } from '../../base/errors.js';
import { checkWaiver, findChip } from '../../base/names.js';
import type { ScopeChoice } from '../../config/choose.js';
import { scopeOf } from '../../config/choose.js';
import { type Config, clockHalves, readConfig } from '../../config/config.js';
import { findGlass } from '../../config/glass.js';
import { readFontFile } from '../../formats/font.js';
import { openTrace } from '../../formats/trace/open.js';
import type { Trace } from '../../formats/trace/trace.js';
import type { History } from '../../monitor/history.js';
import { findHookup, type Hookup } from '../../monitor/hookup.js';
import type { Coding } from '../../pins/coding.js';
import { namesOwnClock } from '../../pins/inner-net.js';
import { scriptScenario } from '../../stimulus/scenarios.js';
import type { Reporter } from '../publish.js';
import { checkWritable, type PublishOptions, publish } from '../publish.js';
import { romOf } from '../scenario/session-setup.js';
import { checkTrace, type TraceSettings } from './check-trace.js';
import { ownHeader, ownHookup, ownRom } from './own-trace.js';
import { signalList, signalName, traceReport } from './report.js';

export interface TraceOptions extends PublishOptions, ScopeChoice {
  readonly chip?: string;
  readonly config?: string;
  /** List the trace's signals, and check nothing. */
  readonly list?: boolean;
  /** The signal of each pin, and the scope that holds them. */
  readonly map?: Readonly<Record<string, string>>;
  readonly scope?: string;
  /** In hertz, and in volts. */
  readonly clock?: number;
  readonly vdd?: number;
  readonly outputs?: Coding;
  /** A file, or `learn`. */
  readonly font?: string;
  readonly waive?: readonly string[];
  readonly exact?: boolean;
  /** A script of what the host did before the trace began. */
  readonly before?: string;
  /** Whether the chip is powered at time 0, so that the host must wait for it. */
  readonly powerOn?: boolean;
  /** The cells of a character module, such as `20x4`. */
  readonly glass?: string;
  /** When to show the glass, in picoseconds. */
  readonly at?: number;
  /** How many transfers to list. */
  readonly transfers?: number;
  readonly strict?: boolean;
  /** The bundle that reads a large VCD on a second thread. */
  readonly readerScript?: string;
}

const LISTED = { terminal: 200, json: 100_000 };

const ifGiven = <Value>(text: string | undefined, read: (text: string) => Value): Value | undefined =>
  text === undefined ? undefined : read(text);

function chosenFont(chip: Chip, text: string): Config['font'] {
  if (!chip.charset) throw new InputError(`the ${chip.name} has no character ROM. Drop --font`);
  return text === 'learn' ? text : readFontFile(text);
}

function list(output: Reporter, trace: Trace): number {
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
  options: TraceOptions,
): Promise<Hookup> {
  const { buses, pins } = scopeOf(config ?? { chip, buses: chip.buses, pins: {} }, options);
  return findHookup(trace, file, {
    ...{ chip, buses, config },
    map: options.map,
    pins: { ...config?.pins, ...pins },
    scope: options.scope,
    coding: options.outputs ?? config?.coding,
    clockGiven: options.clock !== undefined,
  });
}

async function historyOf(file: string, chip: Chip, { bus, straps }: Hookup): Promise<History> {
  const { actions } = await scriptScenario(file, { chip, buses: [bus], fixed: {}, pins: straps });
  return { file, actions };
}

/** A simulation starts at power-on, but an analyser starts whenever it is triggered. */
function poweredAtStart(
  chip: Chip,
  config: Config | undefined,
  trace: Trace,
  { powerOn, before }: TraceOptions,
): boolean {
  const hasNoPin = chip.hostOnly === true || config?.resetBy === 'power';
  if (!powerOn) return powerOn ?? (hasNoPin && trace.samplePeriodPs === undefined && before === undefined);
  if (!chip.resetsItself) throw new InputError(`the ${chip.name} does not reset itself at power-on. Drop --power-on`);
  if (before !== undefined) throw new InputError('nothing comes before power-on. Drop --before or --power-on');
  return true;
}

export async function check(output: Reporter, file: string, options: TraceOptions): Promise<number> {
  const trace = await openTrace(file);
  if (options.list) return list(output, trace);
  const header = ownHeader(trace, file);
  const named = ifGiven(options.chip, findChip);
  const config = ifGiven(options.config, (path) => readConfig(path, named));
  const chip = named ?? config?.chip ?? ifGiven(header?.chip, (name) => findChip(name, { file }));
  if (!chip) throw new InputError('name the chip with --chip, or give --config. To see the signals, give --list');

  const waive = [...new Set([header?.waive, config?.waive, options.waive].flatMap((rules) => rules ?? []))];
  for (const rule of waive) checkWaiver(chip, rule);
  const font = ifGiven(options.font, (text) => chosenFont(chip, text)) ?? config?.font;
  const board = { ...header?.board, ...config?.board, ...(options.vdd !== undefined && { vdd: options.vdd }) };
  const exact = options.exact ?? header?.exact;
  const rewired = options.map ?? options.scope ?? options.outputs ?? options.clock;
  const own = header && rewired === undefined ? ownHookup(trace, file, chip, header) : undefined;
  const hookup = own ?? (await hookUp(trace, file, chip, config, options));
  if (own && (options.pins || (options.bus ?? own.bus.name).toLowerCase() !== own.bus.name)) {
    throw new InputError(`this is a run on ${own.bus.name}, and it holds its straps. Drop --bus and --pin`, { file });
  }
  if (exact && (options.before !== undefined || (hookup.panel && !(hookup.panel.seg && hookup.clock)))) {
    throw new InputError(
      '--exact counts every edge from reset, so it needs the clock and SEG, and cannot go with --before',
    );
  }
  const settings: TraceSettings = {
    ...{ chip, hookup, waive, board, exact },
    // A run holds its design to the slowest table, whatever the board's supply.
    vdd: own && options.vdd === undefined ? undefined : board.vdd,
    halves: options.clock === undefined && config ? config.halves : clockHalves(chip, options.clock),
    rom: () => (header && options.font === undefined ? ownRom(header) : romOf({ font })),
    history: await ifGiven(options.before, (path) => historyOf(path, chip, hookup)),
    glass: ifGiven(options.glass, (text) => findGlass(chip, text)),
    powerOn: poweredAtStart(chip, config, trace, options),
    clockIsOwn: config && !own && namesOwnClock(config),
    at: options.at,
    strict: options.strict,
    readerScript: options.readerScript,
    mostTransfers: options.transfers ?? (output.json ? LISTED.json : LISTED.terminal),
  };
  checkWritable(options);
  const result = await checkTrace(trace, file, settings);
  output.say(traceReport(chip, result));
  return publish(output, result, options);
}
