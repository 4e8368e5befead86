import type { Chip } from '../../../models/chip.js';
import type { Register } from '../../../models/register.js';
import { codeOf, type VcdSignal } from '../../formats/vcd-writer.js';
import type { Mismatch } from '../../scoreboard/findings.js';

type Side = 'expected' | 'actual';

export interface Signal extends VcdSignal {
  /** Where and how the save file shows it. */
  readonly group: '' | 'model' | 'bus' | 'straps' | 'scan' | 'expected' | 'actual' | 'volts' | `${Side} pins`;
  readonly label: string;
  readonly format: 'binary' | 'octal' | 'decimal' | 'hex' | 'text' | 'analogue';
  readonly colour?: 'red' | 'orange' | 'yellow' | 'violet';
  /** For a register that is shown in words, the word for each value. */
  readonly words?: readonly string[];
}

/** The COM and the SEG pin that are drawn on their own, each counted from 0. */
export interface Focus {
  readonly com: number;
  readonly seg: number;
  /** The SEG pins of the whole cell. */
  readonly cell?: readonly number[];
}

export function isOnBus({ pin }: Mismatch): boolean {
  return pin.startsWith('DB');
}

/** The SEG pins that a report names as `SEG61..65`. */
function cellOf({ seg }: Chip, pins: string): number[] {
  const [first, last] = pins.split('..');
  const [from, to] = [seg.indexOf(first), seg.indexOf(first.replace(/\d+$/, last))];
  return [...seg.keys()].filter((pin) => pin >= from && pin <= to);
}

/** The pins of the dot that failed, as far as a mismatch names them, and otherwise the first. */
export function focusOf(chip: Chip, mismatch?: Mismatch): Focus {
  const { pin = '', com = '', around } = mismatch ?? {};
  return {
    com: Math.max(chip.com.indexOf(chip.com.includes(pin) ? pin : com), 0),
    seg: Math.max(chip.seg.indexOf(pin), 0),
    cell: around && cellOf(chip, around.pins),
  };
}

type Look = Partial<Pick<Signal, 'type' | 'width' | 'label' | 'format' | 'colour' | 'words'>>;
const TEXT: Look = { type: 'string', format: 'text' };
const BYTE: Look = { width: 8, format: 'hex' };
const VOLTS: Look = { type: 'real', width: 64, format: 'analogue' };
const COUNT: Look = { width: 32, format: 'decimal' };

/** As a datasheet has it: a short field in bits, and an address or a count in hex. */
function registerLook({ name: label, bits, words }: Register): Look {
  return words ? { ...TEXT, label, words } : { label, width: bits, format: bits <= 4 ? 'binary' : 'hex' };
}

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
  readonly script: Readonly<Record<'line' | 'step', Signal>>;
  readonly busy: Signal;
  /** In the order of `Model.registers`. */
  readonly registers: readonly Signal[];
  /** Each COM pin and then each SEG pin, on its own. */
  readonly each: Readonly<Record<Side, readonly Signal[]>>;
  /** Of those, the pins in focus, each as expected and then as it is. */
  readonly cell: readonly Signal[];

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
    const outputs = (scope: Side, colour?: Signal['colour']): Signals['expected'] => ({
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
      frame: this.add('scan', 'scan.frame', COUNT),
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
    this.script = {
      step: this.add('', 'script.step', TEXT),
      line: this.add('', 'script.line', { ...COUNT, label: 'script line' }),
    };
    this.busy = this.add('model', 'model.busy');
    this.registers = chip
      .create({})
      .registers()
      .map((register) => this.add('model', `model.${register.name.replace(/\W/g, '_')}`, registerLook(register)));
    this.each = { expected: this.addPins(chip, 'expected', 'violet'), actual: this.addPins(chip, 'actual') };
    const focused = [focus.com, ...(focus.cell ?? [focus.seg]).map((seg) => chip.com.length + seg)];
    this.cell = focused.flatMap((pin) => [this.each.expected[pin], this.each.actual[pin]]);
  }

  private addPins({ com, seg }: Chip, side: Side, colour?: Signal['colour']): Signal[] {
    return [...com, ...seg].map((name) =>
      this.add(`${side} pins`, `${side}_pins.${name}`, {
        width: 3,
        format: 'decimal',
        label: `${name} ${side}`,
        colour,
      }),
    );
  }

  private add(group: Signal['group'], path: string, look: Look = {}): Signal {
    const [scope, name] = path.split('.');
    const id = codeOf(this.all.length);
    const signal: Signal = { scope, name, id, group, label: name, type: 'wire', width: 1, format: 'binary', ...look };
    this.all.push(signal);
    return signal;
  }
}
