/** The VHDL that joins a design to the chip's pins, as ../harness.ts does in Verilog. Every VHDL harness is built round it. */
import { range } from '../../../models/format.js';
import { DB, EXTERNAL_CLOCK, SECOND_RATE } from '../../../models/pins.js';
import { boardResetClocks, OTHER_CLOCK_PHASE } from '../../base/clock.js';
import { InputError } from '../../base/errors.js';
import type { Config } from '../../config/config.js';
import type { Condition } from '../../pins/serial-wiring.js';
import { type Slice, totalWidth, type Wiring } from '../../pins/wiring.js';
import { wholeValue } from './generics.js';
import { Nets } from './nets.js';
import { vhdlPortOf } from './ports.js';
import type { Top } from './top.js';

/**
 * Parts of an architecture. They need the signals `pins`, the input word, and `clock` and `db`, which they drive. With
 * split ports `db` carries only what the design drives.
 */
export interface Connections {
  readonly declarations: readonly string[];
  readonly statements: readonly string[];
  /** The signals behind COM, SEG and M. */
  readonly panelSignals: readonly string[];
  /** Statements that copy COM, SEG and M, in that order, into the leftmost bits of the variable `panel`. */
  readonly panelCopy: readonly string[];
}

export const CONTEXT = ['library ieee;', 'use ieee.std_logic_1164.all;', 'use work.comseg_logic.all;'];

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const bitOf = (mask: number): number => 31 - Math.clz32(mask);
const pin = (mask: number): string => `pins(${bitOf(mask)})`;
const pause = (picoseconds: number): string => `wait for ${picoseconds} ps;`;
const process = (lines: readonly string[]): string[] => ['process begin', ...indented(lines), 'end process;'];
const forever = (lines: readonly string[]): string[] => ['loop', ...indented(lines), 'end loop;'];

function holds({ mask, value }: Condition): string {
  const bits = range(32).filter((bit) => (mask >> bit) & 1);
  return `(${bits.map((bit) => `${(value >> bit) & 1 ? '' : 'not '}pins(${bit})`).join(' and ')})`;
}

class Connector {
  private readonly nets = new Nets();

  constructor(
    private readonly config: Config,
    private readonly wiring: Wiring,
  ) {}

  connections({ instance: unit }: Top, panelLeft: number): Connections {
    const { nets, wiring } = this;
    const { com, seg } = wiring;
    const m = wiring.m ? [wiring.m] : [];
    const own = [
      ...this.chipClock(),
      ...this.otherClocks(),
      ...this.boardResets(),
      ...this.inputs(),
      ...this.showDb(wiring.db.inout ? this.sharedDb() : this.splitDb()),
    ];
    const comLow = panelLeft + 1 - totalWidth(com);
    const segLow = comLow - totalWidth(seg);
    const panelCopy = [
      ...nets.copy(com, 'panel', comLow),
      ...nets.copy(seg, 'panel', segLow),
      ...(wiring.m ? nets.copy(m, 'panel', segLow - 1) : [`panel(${segLow - 1}) := '0';`]),
    ];
    const { declarations, statements, associations } = nets.finish();
    const instance = [`dut : ${unit} port map (`, ...indented(associations.join(',\n').split('\n')), ');'];
    return {
      declarations,
      statements: [...own, ...statements, ...instance],
      panelSignals: nets.signalsOf([...com, ...seg, ...m]),
      panelCopy,
    };
  }

  private set(slices: readonly Slice[], value: string): string[] {
    return slices.flatMap((slice) => this.nets.drive(slice, () => value));
  }

  /** The process drives the ports itself, which saves a delta cycle at each edge. */
  private chipClock(): string[] {
    const { clock, gatedClock } = this.wiring;
    const [first, second] = this.config.halves;
    const half =
      first === second
        ? pause(first)
        : `if ${pin(SECOND_RATE)} = '1' then ${pause(second)} else ${pause(first)} end if;`;
    const level = (value: string): string[] => [`clock <= ${value};`, ...this.set(clock, value)];
    const runs = pin(EXTERNAL_CLOCK);
    const gate = [
      ...this.set(gatedClock, `clock and ${runs}`),
      `if ${runs} = '1' then wait on clock, ${runs}; else wait on ${runs}; end if;`,
    ];
    return [
      ...process([...level("'0'"), pause(first), ...forever([...level("'1'"), half, ...level("'0'"), half])]),
      ...(gatedClock.length > 0 ? process(gate) : []),
    ];
  }

  private otherClocks(): string[] {
    return Object.values(this.config.clocks).flatMap((half, index) => {
      const [low, high] = ["'0'", "'1'"].map((value) => this.set([this.wiring.otherClocks[index]], value));
      return process([...low, pause(OTHER_CLOCK_PHASE), ...forever([pause(half), ...high, pause(half), ...low])]);
    });
  }

  /** They start inactive for an instant, as on the other simulators. */
  private boardResets(): string[] {
    const { resets } = this.wiring;
    if (resets.length === 0) return [];
    const hold = (active: boolean): string[] =>
      resets.flatMap(({ slice, level }) => this.set([slice], `'${active ? level : 1 - level}'`));
    const clocks = `for count in 1 to ${boardResetClocks(this.config.halves)} loop wait until falling_edge(clock); end loop;`;
    return process([...hold(false), pause(1), ...hold(true), clocks, ...hold(false), 'wait;']);
  }

  /** A bit of the input word as its usual port gets it. */
  private unlessSerial(mask: number, quietLevel: string, level: string): string {
    const { serial } = this.wiring;
    return serial && serial.quiet & mask ? `choose(${holds(serial.when)}, ${quietLevel}, ${level})` : level;
  }

  private inputs(): string[] {
    const { inputs, ties, serial } = this.wiring;
    const level = (mask: number): string => (mask & DB ? this.hostDb(bitOf(mask), "'0'") : pin(mask));
    return [
      ...inputs.flatMap(({ pin: { mask }, slices }) => this.set(slices, this.unlessSerial(mask, "'0'", pin(mask)))),
      ...ties.flatMap(({ slice, value }) =>
        this.nets.drive(slice, (place) => `'${((wholeValue(value) ?? 0n) >> BigInt(place)) & 1n}'`),
      ),
      ...(serial?.inputs.flatMap(({ mask, slices }) => this.set(slices, `${holds(serial.when)} and ${level(mask)}`)) ??
        []),
    ];
  }

  /** What the host puts on a DB pin, which is `idle` while it lets go. */
  private hostDb(bit: number, idle: string): string {
    return `choose(pins(${8 + bit}), pins(${bit}), ${idle})`;
  }

  /** `pads` are what each DB pin of the design carries. */
  private sharedDb(): { statements: string[]; pads: string[] } {
    const { slices = [], low = 0 } = this.wiring.db.inout ?? {};
    const unshared = slices.find((slice) => !vhdlPortOf(slice).shape.leaf.resolved);
    if (unshared) {
      const problem = `the type of the inout ${unshared.name} allows one driver only, and the host is a second`;
      throw new InputError(`${problem}. Make it a std_logic_vector`, this.config.locate('ports', 'db'));
    }
    const idle = this.config.chip.pullUps ? "'H'" : "'Z'";
    const host = range(8).map((bit) => this.hostDb(bit, idle));
    const own = this.nets.read(slices);
    const drives = own.map(
      (pad, place) => `${pad} <= ${this.unlessSerial(1 << (low + place), idle, host[low + place])};`,
    );
    // `db` shows the host's serial traffic too, though that stays off the pads.
    const shown = this.wiring.serial ? host.map((level, bit) => `db(${bit}) <= ${level};`) : [];
    return { statements: [...drives, ...shown], pads: range(8).map((bit) => own[bit - low] ?? host[bit]) };
  }

  private splitDb(): { statements: string[]; pads: string[] } {
    const { in: into, out, enable } = this.wiring.db;
    const idle = this.config.chip.pullUps ? "'1'" : "'0'";
    const statements = (into?.slices ?? []).flatMap((slice, index, slices) => {
      const low = (into?.low ?? 0) + totalWidth(slices.slice(0, index));
      return this.nets.drive(slice, (place) =>
        this.unlessSerial(1 << (low + place), "'0'", this.hostDb(low + place, idle)),
      );
    });
    const enables = this.nets.read(enable ?? []);
    const driven = this.nets
      .read(out?.slices ?? [])
      .map((value, place) => (enable ? `choose(${enables[place] ?? enables[0]}, ${value}, 'Z')` : value));
    return { statements, pads: range(8).map((bit) => driven[bit - (out?.low ?? 0)] ?? "'Z'") };
  }

  /** SOD takes the place of DB0 while the serial bus selects the chip. */
  private showDb({ statements, pads }: { statements: string[]; pads: string[] }): string[] {
    const { serial } = this.wiring;
    const [sod] = this.nets.read(serial?.out ? [serial.out] : []);
    const shown =
      serial && sod
        ? pads.with(0, `choose(${holds(serial.when)} and ${holds(serial.selected)}, ${sod}, ${pads[0]})`)
        : pads;
    return [...statements, ...shown.map((value, bit) => `db(${bit}) <= ${value};`)];
  }
}

/** The design, its instance named `dut`, and its connections. `panelLeft` is the highest index of the variable `panel`. */
export function connections(config: Config, wiring: Wiring, top: Top, panelLeft: number): Connections {
  return new Connector(config, wiring).connections(top, panelLeft);
}
