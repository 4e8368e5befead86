/** The flags of `check`. */
import { fileURLToPath } from 'node:url';
import { InputError, quoted } from '../base/errors.js';
import { parseTime } from '../base/units.js';
import type { TraceOptions } from '../commands/check/check.js';
import { checkFrequency } from '../config/config.js';
import { type Coding, NAMED_CODINGS } from '../pins/coding.js';
import {
  type Declare,
  ifGiven,
  JSON_FLAG,
  JUNIT_FLAG,
  numberFlag,
  OUT_FLAG,
  PIN_FLAG,
  pairs,
  repeatable,
  strapFlags,
} from './flags.js';
import { GLASS_FLAG } from './show.js';

/** The options that the command line gives as text. */
type Textual = 'clock' | 'vdd' | 'outputs' | 'at' | 'transfers';

export interface CheckFlags extends Omit<TraceOptions, Textual | 'map' | 'pins'>, Partial<Record<Textual, string>> {
  readonly map?: readonly string[];
  readonly pin?: readonly string[];
}

function codingFlag(text: string): Coding {
  const named = Object.entries(NAMED_CODINGS).find(([name]) => name === text.toLowerCase());
  if (named) return named[1];
  const lists = /^([0-5](?:,[0-5]){1,255})\/([0-5](?:,[0-5]){1,255})$/.exec(text);
  if (!lists)
    throw new InputError(
      `--outputs takes level, logic, one-hot, or COM's and SEG's levels as in 0,1,4,5/0,2,3,5, not ${quoted(text)}`,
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

export function traceOptions(flags: CheckFlags): TraceOptions {
  return {
    ...flags,
    map: ifGiven(flags.map, (items) => pairs('--map', items)),
    pins: ifGiven(flags.pin, strapFlags),
    clock: ifGiven(flags.clock, checkFrequency),
    vdd: ifGiven(flags.vdd, vddFlag),
    outputs: ifGiven(flags.outputs, codingFlag),
    at: ifGiven(flags.at, timeFlag),
    transfers: ifGiven(flags.transfers, (text) => numberFlag('transfers', text)),
  };
}

export const declareCheck: Declare = (program, output, done) => {
  // The command is only ever run as a bundle, and this one lies beside it.
  const readerScript = fileURLToPath(new URL('reader.cjs', import.meta.url));
  program
    .command('check')
    .description('check a recorded trace: the host, and whatever outputs it has')
    .argument('<trace>', 'a VCD, an FST, a sigrok .sr capture or a CSV; a VCD or CSV may be gzipped')
    .option('--chip <chip>', 'the chip')
    .option('--config <file>', 'take the chip, port names and options from a comseg.yaml')
    .option('--list', "print the trace's signals, and check nothing")
    .option('--bus <bus>', "default: as the trace's straps or signals say")
    .option('--map <pin=signal>', 'the signal of a pin: name, !name, name[7:4], a,b,c or none', repeatable)
    .option('--scope <scope>', "the scope that holds the chip's pins")
    .option(...PIN_FLAG)
    .option('--clock <frequency>', "the chip's clock, where the trace has none (default: nominal)")
    .option('--vdd <volts>', 'the supply, which chooses the timing table (default: the slowest; 5 on the hd44780)')
    .option('--outputs <coding>', 'level, logic, one-hot, or the COM and SEG level of each code: 0,1,4,5/0,2,3,5')
    .option(...GLASS_FLAG)
    .option('--font <file>', 'the character ROM as a font file, or learn')
    .option('--waive <rule>', 'a ruled behaviour not to check', repeatable)
    .option('--exact', 'require the reference choice wherever a rule is open')
    .option('--power-on', 'the chip is powered at time 0 (default for an hd44780 in a simulation)')
    .option('--no-power-on', 'the chip is ready when the trace starts')
    .option('--before <script>', 'what the host did before the trace began')
    .option('--at <time>', 'show the glass at this time rather than at the end')
    .option('--transfers <n>', 'how many transfers to list (default: 200, or 100,000 with --json)')
    .option('--strict', 'fail on any warning')
    .option(...OUT_FLAG)
    .option(...JUNIT_FLAG)
    .option(...JSON_FLAG)
    .action(async (trace, flags) =>
      done(
        await (await import('../commands/check/check.js')).check(output, trace, {
          ...traceOptions(flags),
          readerScript,
        }),
      ),
    );
};
