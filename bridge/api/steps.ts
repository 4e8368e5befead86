import { resolve } from 'node:path';
import type { Step as ScriptStep, TransferStep } from '../../models/steps.js';
import { parseStep } from '../stimulus/parse-step.js';
import { parseScript, readScript } from '../stimulus/script.js';
import { Words } from '../stimulus/words.js';
import type { Step, Transfer } from './types.js';

interface HostChoices {
  idle: 'low' | 'high';
  select: 'step' | 'each' | 'hold';
  timing: 'normal' | 'tight' | 'slow';
  busy: 'wait' | 'poll';
}

type Bytes = number | ArrayLike<number>;

/** Users get steps under an opaque type, which leaves their form free to change. */
const seal = (step: ScriptStep): Transfer => step as unknown as Transfer;
const unseal = <Inner extends ScriptStep>(step: Step): Inner => step as unknown as Inner;

/** Checks arguments as a script's are checked. */
function parsed(op: string, ...values: (string | number)[]): Transfer {
  const words = new Words(values.join(' '));
  const step = parseStep(op, words);
  words.end();
  return seal(step);
}

const flat = (bytes: Bytes[]): number[] =>
  bytes.flatMap((item) => (typeof item === 'number' ? item : Array.from(item)));
const whole = (count: number): number => new Words('').count(String(count));
const block = (count: number, inner: readonly ScriptStep[]): Step => seal({ op: 'repeat', count, steps: inner });

/** The steps of a script. docs/scripts.md says what each does. */
export const steps = {
  reset: (): Step => seal({ op: 'reset' }),
  cmd: (...bytes: Bytes[]): Transfer => seal({ op: 'cmd', bytes: flat(bytes) }),
  data: (...bytes: Bytes[]): Transfer => seal({ op: 'data', bytes: flat(bytes) }),
  text: (text: string): Transfer => seal({ op: 'text', text }),
  image: (file: string): Step => seal({ op: 'image', file: resolve(file) }),
  read: (count = 1): Transfer => parsed('read', count),
  status: (): Transfer => seal({ op: 'status' }),
  /** Such as `'11111000 1111'`. */
  bits: (bits: string): Transfer => seal({ op: 'bits', bits: bits.replace(/\s/g, '') }),
  /** Such as `'20ms'` or `'16 clocks'`. */
  wait: (time: string): Step => parsed('wait', time),
  frames: (count: number): Step => parsed('frames', count),
  pin: (name: string, level: 0 | 1): Step => parsed('pin', name, level),
  clock: (source: 'internal' | 'external'): Step => parsed('clock', source),
  host: <Option extends keyof HostChoices>(option: Option, choice: HostChoices[Option]): Step =>
    parsed('host', option, choice),
  deselected: (transfer: Transfer): Step => seal({ op: 'deselected', step: unseal<TransferStep>(transfer) }),
  cut: (count: number, transfer: Transfer): Step =>
    seal({ op: 'cut', count: whole(count), step: unseal<TransferStep>(transfer) }),
  repeat: (count: number, ...inner: Step[]): Step => block(whole(count), inner.map(unseal)),
  /** The steps of a `.lcd` file. */
  include: (file: string): Step => block(1, readScript(file).steps),
  /** The steps of a script's text. */
  script: (text: string): Step => block(1, parseScript(text, 'script').steps),
} as const;
