/** What a result says about how a trace was read, and about what it could not show. */

import { canRead, isParallel } from '../../../models/bus/spec.js';
import { decodeText } from '../../../models/font/names.js';
import { RESET_N, RW } from '../../../models/pins.js';
import { MS } from '../../../models/wait.js';
import { formatTime, plural } from '../../base/units.js';
import { partialFontNotes } from '../../formats/font.js';
import type { Hookup } from '../../monitor/hookup.js';
import { strobePins, tableFor } from '../../monitor/host-timing.js';
import type { Player, PlayerOptions } from '../../monitor/player.js';
import { usualNames } from '../../pins/names.js';
import { emptyReason, type Outcome, pointsAtFont } from '../../scoreboard/outcome.js';

/** The clock has stopped if this many of its edges are missing at the end. */
const MISSED_EDGES = 1000;

/** No chip is busy for longer after power-on. */
const LONGEST_POWER_ON = 30 * MS;

const present = (notes: readonly (string | false | undefined)[]): string[] =>
  notes.filter((note) => typeof note === 'string');
const resetOf = ({ inputs }: Hookup) => inputs.find(({ pin }) => pin.mask === RESET_N);
const resetName = ({ chip }: PlayerOptions): string | undefined =>
  chip.inputs.find(({ mask }) => mask === RESET_N)?.name;

const clockStops = ({ traced }: Player, end: number): boolean =>
  traced !== undefined && end - traced.last > MISSED_EDGES * traced.half;

/** The signal that each pin got, or what stands for it. */
export function pinTable({ chip, hookup, halves, startReset, powerOn }: PlayerOptions): Record<string, string> {
  const { bus, inputs, straps, clock, external, db, panel } = hookup;
  const absent = ({ name, mask, rest, strap }: (typeof chip.inputs)[number]): string | undefined => {
    if (strap) return `none: held at ${straps[name] ?? rest}`;
    if (mask === RESET_N) return startReset ? `none: ${powerOn ? 'powered at time 0' : 'just reset'}` : 'none';
    if (mask & bus.selectMask) return 'none: always selected';
    return usualNames(mask, bus).length > 0 ? 'none: writes only' : undefined;
  };
  const split = db.device !== undefined && db.device !== db.host;
  const unchecked = chip.hostOnly ? undefined : 'none: not checked';
  const entries = [
    ...chip.inputs.map((pin) => [pin.name, inputs.find((input) => input.pin === pin)?.wire.text ?? absent(pin)]),
    ['clock', clock?.text ?? `none: ${Number((5e8 / halves[0]).toPrecision(4))} kHz`],
    [chip.externalClock, external?.text],
    [split ? 'db.in' : 'db', db.host?.text],
    ['db.out', split ? db.device?.text : undefined],
    ['db.enable', db.enable?.text],
    ['com', panel?.com.text ?? unchecked],
    ['seg', panel?.seg?.text ?? unchecked],
    ['m', panel?.m?.text],
  ];
  return Object.fromEntries(entries.filter(([, text]) => text !== undefined));
}

/** A signal of the device's own makes it a trace of a device. A shared DB, or a line that an analyser saw, does not. */
function hasOutputs({ hookup: { panel, db }, samplePeriod }: PlayerOptions): boolean {
  return panel !== undefined || (db.device !== undefined && db.device !== db.host && samplePeriod === 0);
}

/** Why a trace with no mismatch proves nothing, if it does not. */
export function emptyTraceReason(options: PlayerOptions, player: Player, { tally, time }: Outcome): string | undefined {
  const { host, scoreboard } = player;
  const { hookup, startReset, history } = options;
  if (host.transfers === host.inReset && !(history && hookup.panel)) {
    return `the trace holds no transfer on the ${hookup.bus.name} bus. Check the signal of each pin, and --bus`;
  }
  if (!hasOutputs(options))
    return host.sound > 0 ? undefined : 'every transfer had X or Z on its data or RS. Check the signal of each pin';
  if (!host.everReset && !startReset && !history) {
    return `reset is never low, and nothing is required of a device before its first. Give --map ${resetName(options)}=none if it starts as if just reset, or --before SCRIPT if the trace starts in mid-run`;
  }
  if (!hookup.panel)
    return tally.reads > 0
      ? undefined
      : 'no read had a required value, and there is no COM or SEG. To check the host alone, give --map db.out=none';
  if (tally.displayed === 0 && scoreboard.model.screen.state.on && clockStops(player, time))
    return "the chip's clock made no edge while the display was on. Check its signal";
  if (tally.displayed === 0 && tally.reads === 0)
    return 'nothing was compared: the display is never on at a clock edge, and no read has a required value';
  return emptyReason(tally);
}

function timingNotes({ chip, hookup: { bus }, vdd, samplePeriod }: PlayerOptions, { host }: Player): string[] {
  if (bus.timingBorrowed)
    return ['The datasheet prints no bus timing, so set-up, hold, width and cycle times were not checked.'];
  const table = tableFor<{ vdd: number }>(bus.timing, vdd ?? chip.usualVdd);
  const which = table === bus.timing[0] ? 'the slowest' : `that of a ${chip.usualVdd} V supply`;
  return present([
    vdd === undefined &&
      host.limits.warnings().length > 0 &&
      `The timing table is ${which}, from ${table.vdd} V. Give the supply with --vdd.`,
    host.limits.someTooFine && `Samples are ${formatTime(samplePeriod)} apart, so no shorter minimum time was judged.`,
  ]);
}

function deviceNotes(options: PlayerOptions, player: Player, outcome: Outcome): string[] {
  const { host, traced } = player;
  const { hookup, startReset, rom } = options;
  const { bus, db, panel, showsM, showsRelease } = hookup;
  const { time, tally, mismatches } = outcome;
  const hadReads = host.reads > 0;
  const [first] = mismatches;
  return present([
    !panel &&
      (tally.reads > 0
        ? 'The trace has no COM or SEG, so only the host and the read data were checked.'
        : 'Only the host was checked. The glass is what the model shows.'),
    panel && !panel.seg && 'With no SEG, only the scan was checked. The glass is what the model shows.',
    panel && !showsM && 'The trace does not show M, so ac-drive was not checked.',
    panel && !traced && 'With no signal for the clock, COM and SEG must keep exactly to the frequency shown above.',
    hadReads && !db.device && 'The trace does not have what the device drives on DB, so read data was not checked.',
    canRead(bus) &&
      db.device &&
      (panel || hadReads) &&
      !showsRelease &&
      'The trace does not show when the device lets go of DB, so bus-release was not checked.',
    host.shortReads > 0 && `${plural(host.shortReads, 'read')} ended before tD, and so could not be compared.`,
    host.unansweredReads > 0 &&
      `In ${plural(host.unansweredReads, 'read')} DB kept the value that it had before, so no answer was compared.`,
    traced &&
      panel &&
      tally.edges > 0 &&
      clockStops(player, time) &&
      `The clock stops at ${formatTime(traced.last)}, so COM and SEG were not compared after that.`,
    first &&
      startReset &&
      !options.powerOn &&
      'With no reset signal, the chip was taken to be just reset. If the trace starts in mid-run, give --before SCRIPT.',
    first?.pin.startsWith('DB') &&
      db.device === db.host &&
      'DB was taken to be shared. If the device answers on another signal, or none was there, give --map db.out=SIGNAL or db.out=none.',
    first &&
      pointsAtFont([outcome]) &&
      !rom &&
      'Only ROM glyphs differ. If the device has its own font, give --font FILE or --font learn.',
  ]);
}

function hostNotes({ chip, hookup, history, powerOn }: PlayerOptions, { host, everOn, scoreboard }: Player): string[] {
  const { bus, inputs, db } = hookup;
  const vital = strobePins(bus) | (isParallel(bus) ? 0 : RW);
  const still = [
    ...inputs
      .filter(({ pin }) => pin.mask & vital & ~host.moved && usualNames(pin.mask, bus).length > 0)
      .map(({ wire }) => wire.text),
    ...(db.host && bus.kind !== 'framed' && !(host.moved & 0xff) ? [db.host.text] : []),
  ];
  const { charset } = chip;
  const lines = (charset && scoreboard.model.codes()?.map((line) => decodeText(charset, line).trimEnd())) ?? [];
  const hidden = lines.some(Boolean) ? ` Turned on, it would show ${lines.map((line) => `"${line}"`).join(', ')}.` : '';
  const reset = resetOf(hookup);
  const inverse = `!${reset?.wire.text}`.replace(/^!!/, '');
  const midRun = host.transfers > 0 && !everOn && !host.everReset && !history && !powerOn;
  return present([
    reset &&
      !(host.pins & RESET_N) &&
      host.transfers === host.inReset &&
      `The trace ends in reset. If that signal has the other sense, give --map '${reset.pin.name}=${inverse}'`,
    still.length > 0 && `These signals never change: ${still.join(', ')}.`,
    midRun &&
      `The host never turns the display on.${hidden} If the trace starts in mid-run, give what came first with --before SCRIPT.`,
  ]);
}

function powerOnNotes({ chip, history, powerOn }: PlayerOptions, { host }: Player): string[] {
  const first = host.firstTransferAt ?? Infinity;
  if (!chip.resetsItself || host.everReset || history || powerOn || first >= LONGEST_POWER_ON) return [];
  return [
    `The first transfer comes ${formatTime(first)} into the trace, and the wait after power-on was not judged. If the chip is powered at time 0, give --power-on.`,
  ];
}

export function traceNotes(options: PlayerOptions, player: Player, outcome: Outcome): string[] {
  return [
    ...options.hookup.notes,
    ...deviceNotes(options, player, outcome),
    ...partialFontNotes(options.rom?.rows),
    ...hostNotes(options, player),
    ...(player.scoreboard.model.advice?.() ?? []),
    ...powerOnNotes(options, player),
    ...timingNotes(options, player),
  ];
}
