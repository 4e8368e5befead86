import { InputError, located, quoted } from '../../base/errors.js';
import { formatSize, LIMITS } from '../../base/limits.js';
import { declaredSignal, samplePeriodPs, slotsById } from './signal.js';
import { SampleScanner } from './sigrok-samples.js';
import { gather, type Source } from './source.js';
import type { Trace, TraceEnd, TraceListener, TraceSignal } from './trace.js';
import { listZip, unzip, type ZipMember } from './zip.js';

type Members = ReadonlyMap<string, ZipMember>;
type Settings = ReadonlyMap<string, string>;

const LARGEST_UNIT = 8;
const SAVE_AGAIN = 'Save the capture again from PulseView or sigrok-cli.';

async function readNote(source: Source, members: Members, name: string): Promise<string> {
  const { file } = source;
  const member = members.get(name);
  if (!member) {
    throw new InputError(`this zip has no "${name}", so it is not a sigrok capture. Unzip it, if it holds one.`, {
      file,
    });
  }
  if (member.size > LIMITS.traceItemBytes) {
    throw new InputError(`its "${name}" is over the limit of ${formatSize(LIMITS.traceItemBytes)}. ${SAVE_AGAIN}`, {
      file,
    });
  }
  return (await gather(unzip(source, member))).toString('utf8').trim();
}

/** The keys of the first `[device N]` in the metadata, which is a GLib key file. */
function deviceSettings(metadata: string): Settings {
  const settings = new Map<string, string>();
  let inDevice = false;
  for (const line of metadata.split(/[\r\n]/).map((text) => text.trim())) {
    const equals = line.indexOf('=');
    if (line.startsWith('[')) {
      if (inDevice) break;
      inDevice = /^\[device \d+\]$/i.test(line);
    } else if (inDevice && equals > 0) {
      const value = line.slice(equals + 1).replace(/\\([s\\])/g, (_, code) => (code === 's' ? ' ' : '\\'));
      settings.set(line.slice(0, equals).trim().toLowerCase(), value.trim());
    }
  }
  return settings;
}

/** Version 1 keeps the samples in one member, `logic-1`; version 2 in `logic-1-1`, `logic-1-2` and so on. */
function sampleMembers(members: Members, stem: string, file: string): ZipMember[] {
  const whole = members.get(stem);
  const count = [...members.keys()].filter((name) => name.startsWith(`${stem}-`)).length;
  const parts = whole ? [whole] : [];
  for (let part = 1; !whole && part <= Math.max(count, 1); part++) {
    const member = members.get(`${stem}-${part}`);
    if (!member)
      throw new InputError(`the samples in ${quoted(`${stem}-${part}`)} are missing. ${SAVE_AGAIN}`, { file });
    parts.push(member);
  }
  if (parts.reduce((total, { size }) => total + size, 0) > LIMITS.captureBytes) {
    const limit = formatSize(LIMITS.captureBytes);
    throw new InputError(`the samples unpack to over the limit of ${limit}. Save a shorter range.`, { file });
  }
  return parts;
}

/** A channel's id is its bit in a sample. Its name is read as in a VCD, so that both forms of a capture agree. */
function channels(settings: Settings, unitSize: number, warn: (message: string) => void): TraceSignal[] {
  const signals: TraceSignal[] = [];
  for (const [key, reference] of settings) {
    const [, kind, number] = /^(probe|analog)(\d+)$/.exec(key) ?? [];
    const bit = Number(number) - 1;
    if (kind === 'analog') {
      signals.push(declaredSignal({ type: 'real', width: 1, id: key, reference }, '', false));
    } else if (bit >= 0 && bit < unitSize * 8) {
      signals.push(declaredSignal({ type: 'wire', width: 1, id: String(bit), reference }, '', false));
    } else if (kind) {
      warn(`channel ${quoted(reference)} has no samples, so it is left out.`);
    }
  }
  return signals;
}

/** Reads the header of a sigrok session (.sr): a zip of a version, metadata and raw samples. */
export async function openSigrok(source: Source): Promise<Trace> {
  const { file } = source;
  const members = await listZip(source);
  const version = await readNote(source, members, 'version');
  if (version !== '1' && version !== '2') {
    throw new InputError(`sigrok format ${quoted(version)} is not 1 or 2. Export the capture as VCD.`, { file });
  }
  const settings = deviceSettings(await readNote(source, members, 'metadata'));
  const stem = settings.get('capturefile');
  if (!stem) throw new InputError('the capture has no logic channels. Record it with some enabled.', { file });
  const unit = settings.get('unitsize') ?? '';
  const unitSize = Number(unit);
  if (!Number.isInteger(unitSize) || unitSize < 1 || unitSize > LARGEST_UNIT) {
    throw new InputError(`unitsize ${quoted(unit)} is not from 1 to ${LARGEST_UNIT}. Export the capture as VCD.`, {
      file,
    });
  }
  const rate = settings.get('samplerate') ?? '';
  const periodPs = samplePeriodPs(rate);
  if (periodPs === undefined) {
    throw new InputError(`samplerate ${quoted(rate)} is not a rate such as 1 MHz. Record it with one set.`, { file });
  }
  const parts = sampleMembers(members, stem, file);
  const warnings: string[] = [];

  return {
    format: 'sigrok',
    signals: channels(settings, unitSize, (message) => warnings.push(located(message, { file }))),
    timescalePs: periodPs,
    samplePeriodPs: periodPs,
    comments: [],
    warnings,
    async stream(selected: readonly TraceSignal[], listener: TraceListener): Promise<TraceEnd> {
      const probes = [...slotsById(selected, file)].flatMap(([id, slots]) =>
        slots.map((slot) => ({ bit: Number(id), slot })),
      );
      const scanner = new SampleScanner(probes, unitSize, periodPs, listener);
      for (const part of parts) for await (const chunk of unzip(source, part)) scanner.scan(chunk);
      return { timePs: scanner.timePs, cutOff: false, warnings: [] };
    },
  };
}
