import { bitRange, TOP_SCOPE } from '../../formats/vcd-writer.js';
import type { DesignSignal } from './internals.js';
import type { Signal, Signals } from './signals.js';

/** The first line of every save file of comseg's. GTKWave drops it when the user saves over the file. */
export const SAVE_FILE_START = '[*] Written by comseg';

/** What GTKWave shows on opening, in picoseconds. */
export interface View {
  readonly from: number;
  readonly to: number;
  readonly marker?: number;
  /** What comes at the top. */
  readonly subject: 'bus' | 'glass';
  /** The tree of signals is unfolded, since it holds more than is shown. */
  readonly tree?: boolean;
  /** The design's own registers, where the dump has them. */
  readonly design?: readonly DesignSignal[];
}

/** GTKWave's trace flags. */
const FORMATS: Readonly<Record<Signal['format'], number>> = {
  binary: 0x28,
  octal: 0x30,
  decimal: 0x24,
  hex: 0x22,
  text: 0x20,
  analogue: 0x88420,
};
const GROUP = { begin: 0x800200, end: 0x1000200, closed: 0x400000, collapsed: 0x1000 };
const TALLER = 0x20000;
const COLOURS = { red: 1, orange: 2, yellow: 3, violet: 7 };
/** `cell` is the failing cell's pins, and `design` the design's own registers. */
type Group = Signal['group'] | 'cell' | 'design';
const CLOSED: readonly Group[] = ['straps', 'expected pins', 'actual pins'];
const ORDERS: Readonly<Record<View['subject'], readonly Group[]>> = {
  bus: ['', 'bus', 'expected', 'actual', 'model', 'design', 'scan', 'volts', ...CLOSED],
  glass: ['', 'cell', 'scan', 'model', 'design', 'volts', 'expected', 'actual', 'bus', ...CLOSED],
};
/** A large design has thousands of registers, and GTKWave's tree has the rest. */
const MOST_REGISTERS = 300;
const ANALOGUE_ROWS = 2;
const WINDOW = { width: 1400, height: 1000, waves: 980 };

const flags = (bits: number): string => `@${bits.toString(16)}`;

function traceLines(signal: Signal): string[] {
  const { scope, name, label, format, colour } = signal;
  const taller = format === 'analogue' ? [flags(TALLER), ...Array<string>(ANALOGUE_ROWS - 1).fill('-')] : [];
  return [
    flags(FORMATS[format]),
    ...(colour ? [`[color] ${COLOURS[colour]}`] : []),
    `+{${label}} ${TOP_SCOPE}.${scope}.${name}${bitRange(signal)}`,
    ...taller,
  ];
}

function groupLines(name: string, traces: readonly string[], closed = false): string[] {
  return [
    flags(GROUP.begin | (closed ? GROUP.closed : 0)),
    `-${name}`,
    ...traces,
    flags(GROUP.end | (closed ? GROUP.closed | GROUP.collapsed : 0)),
    `-${name}`,
  ];
}

/** A group for each of the design's modules. */
function designLines(registers: readonly DesignSignal[]): string[] {
  const listed = registers.slice(0, MOST_REGISTERS);
  return [...new Set(listed.map(({ scope }) => scope))].flatMap((module) => {
    const traces = listed
      .filter(({ scope }) => scope === module)
      .flatMap(({ name, width }) => [flags(FORMATS[width <= 4 ? 'binary' : 'hex']), `${module}.${name}`]);
    return groupLines(module, traces);
  });
}

function linesOf(name: Group, { all, cell }: Signals, { design = [] }: View): string[] {
  if (name === 'design') return designLines(design);
  const traces = (name === 'cell' ? cell : all.filter(({ group }) => group === name)).flatMap(traceLines);
  return name === '' ? traces : groupLines(name, traces, CLOSED.includes(name));
}

/** A GTKWave save file for the dump of this name in the same folder. */
export function saveFile(dump: string, signals: Signals, view: View): string {
  const { from, to, marker = -1, subject, tree } = view;
  // At zoom z, 200 pixels show 2^-z time units.
  const zoom = -Math.log2((Math.max(to - from, WINDOW.waves) / WINDOW.waves) * 200);
  const lines = [
    SAVE_FILE_START,
    `[dumpfile] "${dump}"`,
    '[savefile] "waves.gtkw"',
    `[timestart] ${Math.round(from)}`,
    `[size] ${WINDOW.width} ${WINDOW.height}`,
    `*${zoom.toFixed(6)} ${marker}${' -1'.repeat(26)}`,
    `[treeopen] ${TOP_SCOPE}.`,
    `[sst_expanded] ${tree ? 1 : 0}`,
    '[signals_width] 340',
    ...ORDERS[subject].flatMap((name) => linesOf(name, signals, view)),
  ];
  return `${lines.join('\n')}\n`;
}
