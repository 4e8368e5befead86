/** The VCDs that comseg writes. Their header says how the run was checked, and their signals have fixed names. */
import * as z from 'zod/mini';
import type { Chip } from '../../../models/chip.js';
import { FONT_ROWS } from '../../../models/font/charset.js';
import { ABSENT, Rom } from '../../../models/font/rom.js';
import { hex } from '../../../models/format.js';
import { EXTERNAL_CLOCK } from '../../../models/pins.js';
import { InputError } from '../../base/errors.js';
import { findBus } from '../../base/names.js';
import { formatTime } from '../../base/units.js';
import { boardSchema } from '../../config/schema.js';
import { HEADER_START, type WaveHeader } from '../../formats/run-header.js';
import type { Trace } from '../../formats/trace/trace.js';
import { TOP_SCOPE } from '../../formats/vcd-writer.js';
import type { Hookup } from '../../monitor/hookup.js';
import { LEVEL_CODING } from '../../pins/coding.js';
import { netsOf, type Wire, wireOf } from '../../pins/nets.js';

const rows = z.optional(z.string().check(z.regex(new RegExp(`^(?:[01][0-9a-f]|${hex(ABSENT)}){${FONT_ROWS}}$`, 'i'))));
const headerSchema = z.object({
  version: z.literal(1),
  chip: z.string(),
  bus: z.string(),
  exact: z.boolean(),
  waive: z.array(z.string()),
  singleClock: z.boolean(),
  showsM: z.boolean(),
  sharedEnable: z.boolean(),
  board: z.optional(boardSchema),
  font: rows,
  unlearnt: rows,
  from: z.optional(z.number()),
});

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The header, if comseg wrote the trace. */
export function ownHeader({ comments }: Trace, file: string): WaveHeader | undefined {
  const start = HEADER_START.replace('$comment ', '');
  const comment = comments.find((text) => text.startsWith(`${start}{`));
  if (comment === undefined) return undefined;
  const header = headerSchema.safeParse(parseJson(comment.slice(start.length))).data;
  if (!header)
    throw new InputError("comseg's header is damaged, or is from a later version. Write the file again", { file });
  if (header.from === undefined) return header;
  throw new InputError(
    `this is only a window of a long run, from ${formatTime(header.from)}, so what the host did before is missing. Run it again with --waves all`,
    { file },
  );
}

export function ownRom({ font, unlearnt }: WaveHeader): Rom | undefined {
  if (font === undefined) return undefined;
  const rom = new Rom(Buffer.from(font, 'hex'));
  rom.missing.set(Buffer.from(unlearnt ?? '', 'hex'));
  return rom;
}

export function ownHookup(trace: Trace, file: string, chip: Chip, header: WaveHeader): Hookup {
  const nets = netsOf(
    trace.signals.filter(({ scope }) => [`${TOP_SCOPE}.inputs`, `${TOP_SCOPE}.actual`].includes(scope)),
  );
  const wire = (path: string, width = 1): Wire => {
    const net = nets.find((each) => each.path === `${TOP_SCOPE}.${path}` && each.width === width);
    if (net) return wireOf(net);
    throw new InputError(
      `it has no ${width}-bit ${path}, which a run of the ${chip.name} has. Check --chip, or write it again`,
      { file },
    );
  };
  const gate = chip.externalClock ? [{ name: `${chip.externalClock}_runs`, mask: EXTERNAL_CLOCK }] : [];
  const { singleClock, showsM, sharedEnable } = header;
  return {
    bus: findBus(chip, header.bus, { file }),
    inputs: [...chip.inputs, ...gate].map((pin) => ({ pin, wire: wire(`inputs.${pin.name}`) })),
    straps: {},
    clock: wire(`inputs.${chip.oscillator}`),
    db: { host: wire('inputs.host_db', 8), device: wire('actual.db', 8) },
    panel: {
      coding: LEVEL_CODING,
      com: wire('actual.com', 3 * chip.com.length),
      seg: wire('actual.seg', 3 * chip.seg.length),
    },
    ...{ singleClock, showsM, sharedEnable },
    showsRelease: true,
    notes: [],
  };
}
