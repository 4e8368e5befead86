/** Turns what the recorder kept into a `Playback`, and that into gzip in base64, which cannot be taken for markup. */
import { gzipSync } from 'node:zlib';
import type { Chip } from '../../../models/chip.js';
import { hex } from '../../../models/format.js';
import type { Register } from '../../../models/register.js';
import type { Step } from '../../../models/steps.js';
import type { Outcome } from '../../scoreboard/outcome.js';
import { type Finding, type Moment, PLAYBACK_VERSION, type Playback, type Transfer } from './data.js';
import type { Picture } from './glass.js';
import { Listing } from './listing.js';

/** The most characters in one scenario's packed playback. */
export const MOST_PACKED = 500_000;
/** A zone with no more moments than this is not thinned further to save space. */
const FEWEST_MOMENTS = 8;

export interface HeardTransfer {
  number: number;
  step: Step | undefined;
  time: number;
  read: boolean;
  data: boolean;
  byte: number;
  text: string;
}

/** A `Moment` before it is packed. */
export interface Snapshot extends Pick<Moment, 'time' | 'event' | 'busy' | 'scan'> {
  readonly order: number;
  readonly step: Step | undefined;
  readonly lastTransfer: HeardTransfer | undefined;
  readonly values: readonly (number | undefined)[];
  /** How many faults there have been. */
  readonly faultCount: number;
  readonly expected: Picture;
  readonly actual: Picture | undefined;
  faults: Picture | undefined;
}

export interface Recorded {
  readonly chip: Chip;
  readonly registers: readonly Register[];
  readonly pinned: readonly Snapshot[];
  /** The moments that may be thinned, with the group that matters least first. */
  readonly spare: readonly (readonly Snapshot[])[];
  readonly thinned: boolean;
  readonly steps: Iterable<Step>;
  readonly transfers: readonly HeardTransfer[];
}

type Found = Pick<Outcome, 'mismatches' | 'warnings'>;

const inOrder = (snapshots: readonly Snapshot[]): Snapshot[] => snapshots.toSorted((a, b) => a.order - b.order);

/** The pins may change over a frame in ways that the glass does not show. */
function isNews(snapshot: Snapshot, before: Snapshot | undefined): boolean {
  if (snapshot.event !== 'frame' || !before) return true;
  const pictures = ['expected', 'actual', 'faults'] as const;
  return pictures.some((name) => snapshot[name]?.some((row, pin) => row !== before[name]?.[pin]));
}

/** A mismatch's rule is left out, since shrinking may yet correct it. */
function findingsOf({ mismatches, warnings }: Found): Finding[] {
  return [
    ...mismatches.map(({ time, message }): Finding => ({ time, kind: 'mismatch', text: message })),
    ...warnings.map(({ time, rule, message }): Finding => ({ time, kind: 'warning', text: `${rule}: ${message}` })),
  ];
}

function listed({ charset }: Chip, transfer: HeardTransfer, listing: Listing): Transfer {
  const { number, step, time, read, data, byte, text } = transfer;
  const common = { number, time, byte: hex(byte), line: listing.lineOf(step) };
  if (!data) return { ...common, kind: read ? 'status' : 'cmd', text: read ? '' : text };
  return { ...common, kind: read ? 'read' : 'data', text: charset?.characters[byte] ?? '' };
}

function playbackOf({ chip, registers, pinned, spare, thinned, steps, transfers }: Recorded, found: Found): Playback {
  const snapshots = inOrder([...pinned, ...spare.flat()]).filter((each, index, all) => isNews(each, all[index - 1]));
  const shown = snapshots.flatMap(({ lastTransfer }) => lastTransfer ?? []);
  const heard = new Map([...transfers, ...shown].map((each) => [each.number, each]));
  const listing = new Listing(steps, new Set(snapshots.map(({ step }) => step)));
  const rows = new Map<string, number>();
  const placeOf = (row: string): number => {
    if (!rows.has(row)) rows.set(row, rows.size);
    return rows.get(row) ?? 0;
  };
  const moments = snapshots.map(
    ({ time, event, step, lastTransfer, values, busy, scan, faultCount, expected, actual, faults }, index): Moment => ({
      ...{ time, event, busy, scan },
      transfers: lastTransfer?.number ?? 0,
      line: listing.lineOf(step),
      values: values.map((value) => value ?? null),
      wrong: faultCount > (snapshots[index - 1]?.faultCount ?? 0),
      expected: expected.map(placeOf),
      actual: actual?.map(placeOf),
      faults: faults?.some(Boolean) ? faults.map(placeOf) : undefined,
    }),
  );
  return {
    version: PLAYBACK_VERSION,
    com: chip.com,
    seg: chip.seg,
    registers: registers.map(({ name, bits, words }) => ({ name, bits, words })),
    rows: [...rows.keys()],
    moments,
    transfers: [...heard.values()].sort((a, b) => a.number - b.number).map((each) => listed(chip, each, listing)),
    script: listing.lines,
    findings: findingsOf(found),
    thinned,
  };
}

/** Thins the moments further until the result fits, those far from the mismatch first. Nothing, if it never does. */
export function pack(recorded: Recorded, found: Found): string | undefined {
  const packed = gzipSync(JSON.stringify(playbackOf(recorded, found))).toString('base64');
  if (packed.length <= MOST_PACKED) return packed;
  const zone = recorded.spare.findIndex((snapshots) => snapshots.length > FEWEST_MOMENTS);
  if (zone < 0) return undefined;
  const stride = Math.ceil((2 * packed.length) / MOST_PACKED);
  const fewer = inOrder(recorded.spare[zone]).filter((_, index) => index % stride === 0);
  return pack({ ...recorded, spare: recorded.spare.with(zone, fewer), thinned: true }, found);
}
