import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/paths.js';
import type { Config } from '../../config/config.js';
import { totalWidth, type Wiring } from '../../pins/wiring.js';
import type { PrintedError, Simulator } from '../simulator.js';
import { CONTEXT, connections, indented } from './connections.js';
import { analyseAround, analyseTop, checkElaborates, elaboratedPorts } from './elaborate.js';
import { following, isChatter, shimEnvironment } from './shim.js';
import type { Top } from './top.js';

/** The highest index of `panel_bits` in hdl/shim/ghdl.vhd. */
const PANEL_LEFT = 4095;
const PICOSECONDS: Readonly<Record<string, number>> = { fs: 1e-3, ps: 1, ns: 1e3, us: 1e6, ms: 1e9 };

const RUN_OPTIONS = [
  // Even a `failure` lets the run go on: before the first reset it is only logged, and after that it is a mismatch.
  '--assert-level=none',
  // Every signal starts as 'U', of which numeric_std would warn in each design.
  '--ieee-asserts=disable-at-0',
];

/** A postponed process runs once the time step has settled, so the shim sees no delta cycle. */
function harness(config: Config, wiring: Wiring, top: Top): string {
  const { declarations, statements, panelSignals, panelCopy } = connections(config, wiring, top, PANEL_LEFT);
  const { com, seg, db, followed } = wiring;
  const settings = [totalWidth(com), totalWidth(seg), !db.inout, config.chip.pullUps, followed !== undefined];
  const body = [
    'process',
    '  variable word : input_word;',
    '  variable delay : time;',
    'begin',
    `  start(${settings.join(', ')});`,
    '  loop delay := step(now); get_pins(word); pins <= word; wait for delay; end loop;',
    'end process;',
    ...statements,
    `postponed process (${panelSignals.join(', ')})`,
    '  variable panel : panel_bits;',
    'begin',
    ...indented([...panelCopy, 'panel_changed(now, panel);']),
    'end process;',
    'postponed process (db, pins) begin bus_changed(now, bus_byte(db)); end process;',
  ];
  return [
    ...CONTEXT,
    'use work.comseg_shim.all;',
    'entity comseg_harness is end;',
    'architecture generated of comseg_harness is',
    '  signal pins : input_word;',
    '  signal clock : std_ulogic;',
    '  signal db : std_logic_vector(7 downto 0);',
    ...indented(declarations),
    'begin',
    ...indented(body),
    'end;',
    '',
  ].join('\n');
}

/** As in `lcd.vhd:12:5:@1500ns:(assertion error): overrun`. Notes and warnings, such as numeric_std's, are no errors. */
function errorIn(text: string): PrintedError | undefined {
  const found = /^(.*?):(\d+):\d+:@(\d+)([fpnum]s):\([a-z ]+ (note|warning|error|failure)\): ?(.*)$/.exec(text);
  if (!found) return undefined;
  const [, file, line, count, unit, severity, message] = found;
  if (severity === 'note' || severity === 'warning') return undefined;
  return { file, line: Number(line), message, time: Math.floor(Number(count) * PICOSECONDS[unit]) };
}

export const ghdl: Simulator = {
  name: 'ghdl',
  fourState: true,
  languages: ['vhdl-93', 'vhdl-2008'],
  tools: [{ name: 'ghdl', version: { flag: '--version', oldest: 2, newestTried: '6' } }],

  ports: elaboratedPorts,

  async build(config, wiring) {
    const { rtl } = config;
    const top = await analyseTop(rtl);
    const texts = {
      'shim.vhd': readFileSync(packagePath('hdl', 'shim', 'ghdl.vhd'), 'utf8'),
      'harness.vhd': harness(config, wiring, top),
    };
    const [env, analysed] = await Promise.all([
      shimEnvironment(),
      analyseAround(rtl, top, 'comseg_harness', texts, RUN_OPTIONS),
    ]);
    await checkElaborates(analysed, rtl.folder, env);
    const program = { command: analysed.command, args: analysed.args, env };
    return wiring.followed ? following(program, wiring.followed, config) : program;
  },

  dumpArguments: (file) => [`--vcd=${file}`, '--vcd-4states'],
  errorIn,
  isChatter,
};
