import type { Chip } from '../../../models/chip.js';
import type { VcdSignal } from '../../formats/vcd-writer.js';
import type { Mismatch } from '../../scoreboard/findings.js';

export interface Signal extends VcdSignal {
  /** Where and how the save file shows it. */
  readonly group: '' | 'bus' | 'straps' | 'scan' | 'expected' | 'actual' | 'volts';
  readonly label: string;
  readonly format: 'binary' | 'octal' | 'decimal' | 'hex' | 'text' | 'analogue';
  readonly colour?: 'red' | 'orange' | 'yellow' | 'violet';
}

/** The COM and the SEG pin that are drawn on their own, each counted from 0. */
export interface Focus {
  readonly com: number;
  readonly seg: number;
}

export function isOnBus({ pin }: Mismatch): boolean {
  return pin.startsWith('DB');
}

/** The pins of the dot that failed, as far as a mismatch names them, and otherwise the first. */
export function focusOf(chip: Chip, mismatch?: Mismatch): Focus {
  const { pin = '', com = '' } = mismatch ?? {};
  return {
    com: Math.max(chip.com.indexOf(chip.com.includes(pin) ? pin : com), 0),
    seg: Math.max(chip.seg.indexOf(pin), 0),
  };
}

/** Letters only, since some readers trip over codes such as `#` and `$`. */
const IDS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

type Look = Partial<Pick<Signal, 'type' | 'width' | 'label' | 'format' | 'colour'>>;
const TEXT: Look = { type: 'string', format: 'text' };
const BYTE: Look = { width: 8, format: 'hex' };
const VOLTS: Look = { type: 'real', width: 64, format: 'analogue' };

/** Every signal of a waveform, in the order shown. The VCD and its save file are both written from it. */
export class Signals {
  readonly all: Signal[] = [];
  readonly mismatch: Signal;
  readonly instruction: Signal;
  readonly pins: { readonly signal: Signal; readonly mask: number }[];
  readonly hostDb: Signal;
  readonly clock: Signal;
  readonly external: { readonly clock: Signal; readonly runs: Signal } | undefined;
  readonly scan: Readonly<Record<'requires' | 'frame' | 'line' | 'm', Signal>>;
  readonly expected: Readonly<Record<'db' | 'com' | 'seg' | 'comPin' | 'segPin', Signal>>;
  readonly actual: Signals['expected'];
  readonly volts: Readonly<Record<'com' | 'seg' | 'dot' | 'expectedDot', Signal>>;

  constructor(
    chip: Chip,
    readonly focus: Focus,
  ) {
    const [com, seg] = [chip.com[focus.com], chip.seg[focus.seg]];
    const pin = (group: Signal['group'], { name, mask }: Chip['inputs'][number]) => ({
      signal: this.add(group, `inputs.${name}`),
      mask,
    });
    // In octal each digit is one pin's level.
    const outputs = (scope: 'expected' | 'actual', colour?: Signal['colour']): Signals['expected'] => ({
      db: this.add(scope, `${scope}.db`, { ...BYTE, colour }),
      com: this.add(scope, `${scope}.com`, { width: 3 * chip.com.length, format: 'octal', colour }),
      seg: this.add(scope, `${scope}.seg`, { width: 3 * chip.seg.length, format: 'octal', colour }),
      comPin: this.add(scope, `${scope}.com_level`, { ...TEXT, label: com, colour }),
      segPin: this.add(scope, `${scope}.seg_level`, { ...TEXT, label: seg, colour }),
    });

    this.mismatch = this.add('', 'decoded.mismatch', { colour: 'red' });
    this.instruction = this.add('', 'decoded.instruction', { ...TEXT, colour: 'yellow' });
    this.pins = chip.inputs.filter(({ strap }) => !strap).map((input) => pin('bus', input));
    this.hostDb = this.add('bus', 'inputs.host_db', BYTE);
    this.pins.push(...chip.inputs.filter(({ strap }) => strap).map((input) => pin('straps', input)));
    const runs = chip.externalClock && this.add('straps', 'inputs.ck_runs');
    this.clock = this.add('scan', `inputs.${chip.oscillator}`);
    this.external = runs ? { runs, clock: this.add('scan', `inputs.${chip.externalClock}`) } : undefined;
    this.scan = {
      requires: this.add('scan', 'scan.requires', TEXT),
      frame: this.add('scan', 'scan.frame', { width: 32, format: 'decimal' }),
      line: this.add('scan', 'scan.line', { width: 8, format: 'decimal' }),
      m: this.add('scan', 'scan.m'),
    };
    this.expected = outputs('expected', 'violet');
    this.actual = outputs('actual');
    this.volts = {
      com: this.add('volts', 'analogue.com_volts', { ...VOLTS, label: com }),
      seg: this.add('volts', 'analogue.seg_volts', { ...VOLTS, label: seg }),
      dot: this.add('volts', 'analogue.dot_volts', { ...VOLTS, label: `${com}-${seg}`, colour: 'orange' }),
      expectedDot: this.add('volts', 'analogue.expected_dot_volts', { ...VOLTS, label: 'expected', colour: 'violet' }),
    };
  }

  private add(group: Signal['group'], path: string, look: Look = {}): Signal {
    const [scope, name] = path.split('.');
    const id = IDS[this.all.length];
    const signal: Signal = { scope, name, id, group, label: name, type: 'wire', width: 1, format: 'binary', ...look };
    this.all.push(signal);
    return signal;
  }
}
