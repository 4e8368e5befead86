import { basename } from 'node:path';
import type { DecodedTransfer } from '../../../models/chip.js';
import type { Rom } from '../../../models/font/rom.js';
import { hex } from '../../../models/format.js';
import { RESET_N } from '../../../models/pins.js';
import { formatTime } from '../../base/units.js';
import { streamUntil, type Trace, type TraceEnd } from '../../formats/trace/trace.js';
import { Player, type PlayerOptions } from '../../monitor/player.js';
import { readAhead } from '../../monitor/read-ahead.js';
import type { Detail } from '../../report/detail/detail.js';
import { DetailProbe } from '../../report/detail/probe.js';
import { PlaybackRecorder } from '../../report/playback/recorder.js';
import type { RunResult } from '../../report/result.js';
import type { Mismatch, Warning } from '../../scoreboard/findings.js';
import type { Outcome } from '../../scoreboard/outcome.js';
import { allProbes } from '../../scoreboard/probe.js';
import { emptyTraceReason, pinTable, traceNotes } from './notes.js';

export interface TraceSettings
  extends Pick<
    PlayerOptions,
    | 'chip'
    | 'hookup'
    | 'vdd'
    | 'halves'
    | 'at'
    | 'exact'
    | 'waive'
    | 'board'
    | 'history'
    | 'clockIsOwn'
    | 'mostTransfers'
    | 'modelAnswers'
    | 'glass'
    | 'powerOn'
  > {
  /** Makes the character ROM afresh, since one that is being learnt changes. */
  rom(): Rom | undefined;
  /** Warnings fail. */
  readonly strict?: boolean;
  readonly readerScript?: string;
}

export interface ListedTransfer extends Pick<DecodedTransfer, 'time' | 'read' | 'data' | 'text'> {
  /** Two hex digits. */
  readonly byte: string;
}

export interface TraceResult extends RunResult {
  /** The signal that each pin got. */
  readonly signals: Readonly<Record<string, string>>;
  readonly transfers: readonly ListedTransfer[];
  readonly transferCount: number;
  /** The time that `glass` and `text` are of. */
  readonly at: number;
}

/** Time steps that the report's diagram may need after the first mismatch. */
const DIAGRAM_STEPS = 50_000;

interface Pass {
  readonly options: PlayerOptions;
  readonly player: Player;
  readonly end: TraceEnd;
  readonly outcome: Outcome;
  readonly recorder: PlaybackRecorder;
}

function recorderFor({ chip, hookup }: PlayerOptions, mismatchTime?: number): PlaybackRecorder {
  return new PlaybackRecorder(chip, { seesGlass: hookup.panel?.seg !== undefined, mismatchTime });
}

/** Gives a player the pins of a running bench, whose trace is whole only once that has ended. */
export type LiveFeed = (player: Player) => Promise<TraceEnd>;

export function playerOptions(trace: Trace, settings: TraceSettings): PlayerOptions {
  return {
    ...settings,
    rom: settings.rom(),
    samplePeriod: trace.samplePeriodPs ?? 0,
    startReset: !settings.history && !settings.hookup.inputs.some(({ pin }) => pin.mask === RESET_N),
  };
}

async function play(trace: Trace, settings: TraceSettings, feed?: LiveFeed): Promise<Pass> {
  const options = playerOptions(trace, settings);
  const recorder = recorderFor(options);
  const player = new Player(options, recorder);
  const end = await (feed?.(player) ?? readAhead(trace, player, settings.readerScript));
  return { options, player, recorder, end, outcome: player.finish(end.timePs) };
}

/** Gathering what the page shows of a mismatch is slow, so it has a pass of its own, which stops soon after it. */
async function review(
  trace: Trace,
  { options, outcome }: Pass,
  rom: Rom | undefined,
): Promise<{ detail?: Detail; recorder: PlaybackRecorder }> {
  const probe = new DetailProbe(options.chip);
  const recorder = recorderFor(options, outcome.mismatches[0].time);
  const player = new Player({ ...options, rom }, allProbes([probe, recorder]));
  let steps = 0;
  const end = await streamUntil(
    trace,
    player.levels.signals,
    player,
    (time) => time > outcome.mismatches[0].time && ++steps > DIAGRAM_STEPS,
  );
  return { detail: probe.detail(player.finish(end)), recorder };
}

function fileWarnings(trace: Trace, { end, player: { stoppedAt } }: Pass): Warning[] {
  const stop =
    stoppedAt === undefined ? [] : [`recording stops at ${formatTime(stoppedAt)}, and nothing later was checked`];
  return [
    ...trace.warnings.map((message) => ({ time: 0, message })),
    ...[...end.warnings, ...stop].map((message) => ({ time: stoppedAt ?? end.timePs, message })),
  ].map((warning) => ({ ...warning, rule: 'trace', count: 1 }));
}

/** The failures that are not differences on a pin. */
function otherFailures({ options, player, outcome }: Pass, strict: readonly Warning[]): Mismatch[] {
  const message = outcome.mismatches.length === 0 ? emptyTraceReason(options, player, outcome) : undefined;
  const empty = {
    time: outcome.time,
    rule: 'nothing-compared',
    pin: 'all',
    expected: 'a required value',
    actual: 'none',
  };
  return [
    ...(message === undefined ? [] : [{ ...empty, message }]),
    ...strict.map(({ time, rule, message }) => ({
      time,
      rule,
      message,
      pin: 'host',
      expected: 'no warning',
      actual: 'a warning',
    })),
  ];
}

/** Runs a trace's inputs through the model, and checks the host and whatever outputs the trace has. */
export async function checkTrace(
  trace: Trace,
  file: string,
  settings: TraceSettings,
  feed?: LiveFeed,
): Promise<TraceResult> {
  const started = performance.now();
  const { chip, hookup, at } = settings;
  let pass = await play(trace, settings, feed);
  if (hookup.clock && !hookup.panel && pass.outcome.tally.edges === 0) {
    const notes = [...hookup.notes, `${hookup.clock.text} never ticks, so it was not used as the clock.`];
    pass = await play(trace, { ...settings, hookup: { ...hookup, clock: undefined, external: undefined, notes } });
  }
  const { options, player, outcome } = pass;
  const warnings = [...outcome.warnings, ...player.host.limits.warnings(), ...fileWarnings(trace, pass)]
    .map((warning) => ({ ...warning, time: Math.max(warning.time, 0) }))
    .sort((a, b) => a.time - b.time);
  const mismatches = [...outcome.mismatches, ...otherFailures(pass, settings.strict ? warnings : [])];
  const { glass, text, codes, time } = player.picture ?? outcome;
  const early = at !== undefined && at > outcome.time;
  const name = basename(file);
  const reviewed = outcome.mismatches.length > 0 ? await review(trace, pass, settings.rom()) : undefined;
  const scenario = {
    ...{ id: name, name, bus: hookup.bus.name },
    verdict: mismatches.length > 0 ? ('fail' as const) : ('pass' as const),
    ...{ ...outcome, mismatches, warnings, glass, text, codes },
    tally: hookup.panel ? outcome.tally : { ...outcome.tally, judged: player.host.transfers },
    // Points count only where a device's outputs showed them.
    covered: hookup.panel?.seg ? outcome.covered : [],
    detail: reviewed?.detail,
    playback: (reviewed ?? pass).recorder.packed({ mismatches: outcome.mismatches, warnings }),
    seconds: (performance.now() - started) / 1000,
    files: {},
  };
  return {
    chip: chip.name,
    subject: name,
    exact: settings.exact ?? false,
    waived: settings.waive ?? [],
    notes: [
      ...traceNotes(options, player, outcome),
      ...(settings.rom()?.missing.some(Boolean)
        ? ['The font was learnt from the trace, so the shapes of its glyphs were not checked.']
        : []),
      ...(early
        ? [`The trace ends at ${formatTime(outcome.time)}, before --at, so the glass is shown as it was then.`]
        : []),
    ],
    scenarios: [scenario],
    // The scenario's own mismatches say if it proved nothing.
    mayBeEmpty: true,
    signals: pinTable(options),
    transfers: player.transfers.map(({ time, read, data, byte, text }) => ({
      time,
      read,
      data,
      byte: hex(byte),
      text,
    })),
    transferCount: player.host.transfers,
    at: time,
  };
}
