/** The parts of the stand-alone VHDL bench that depend on the chip and the design. */
import { range } from '../../../models/format.js';
import { COM_IDLE, COM_SELECTED, SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import { SECOND_RATE } from '../../../models/pins.js';
import type { Config, Rtl } from '../../config/config.js';
import { totalWidth, type Wiring } from '../../pins/wiring.js';
import { CONTEXT, connections, indented } from '../../sim/ghdl/connections.js';
import { vhdlString } from '../../sim/ghdl/generics.js';
import { LENIENT, readSources, STANDARDS, splitFlags, topLibrary } from '../../sim/ghdl/library.js';
import { forcedOrder, librariesOf } from '../../sim/ghdl/order.js';
import { readTop } from '../../sim/ghdl/top.js';
import type { DataSize } from './bench-data.js';

const NO_LEVEL = 14;

/** The level of each code, for COM and SEG and for each M. */
function levelTable({ coding: { bits, levels } }: Config): string[] {
  const rows = (side: 'com' | 'seg'): string[] =>
    [0, 1].map((m) => {
      const table = (levels ?? { com: [COM_IDLE[m], COM_SELECTED[m]], seg: [SEG_DARK[m], SEG_LIT[m]] })[side];
      return `(${range(2 ** bits).map((code) => (table[code] <= 5 ? table[code] : NO_LEVEL))})`;
    });
  return [
    `type level_table is array (boolean, boolean, 0 to ${2 ** bits - 1}) of natural;`,
    `constant LEVELS : level_table := ((${rows('com').join(', ')}), (${rows('seg').join(', ')}));`,
  ];
}

function nameFunction({ chip }: Config): string[] {
  const cases = (names: readonly string[]): string[] => [
    'case pin is',
    ...names.map((name, pin) => `  when ${pin} => return "${name}";`),
    '  when others => return "";',
    'end case;',
  ];
  return [
    'function pin_name(is_seg : boolean; pin : natural) return string is',
    'begin',
    ...indented(['if is_seg then', ...indented(cases(chip.seg)), 'end if;', ...cases(chip.com)]),
    'end;',
  ];
}

function settingsPackage(config: Config, { db, m }: Wiring, most: DataSize, first: string): string[] {
  const { chip, coding, halves } = config;
  const constants = (type: string, values: Record<string, number | boolean | string>): string[] =>
    Object.entries(values).map(([name, value]) => `constant ${name} : ${type} := ${value};`);
  return [
    'package comseg_settings is',
    ...indented([
      ...constants('natural', {
        COMS: chip.com.length,
        SEGS: chip.seg.length,
        WIDEST: Math.max(chip.com.length, chip.seg.length),
        BITS: coding.bits,
        PARKED_LEVEL: chip.parkedLevel,
        NO_LEVEL,
        SECOND_RATE: Math.log2(SECOND_RATE),
        MOST_STATES: Math.max(most.states, 1),
      }),
      ...constants('boolean', {
        PULL_UPS: chip.pullUps,
        LOGIC: !coding.levels,
        HAS_M: m !== undefined,
        SPLIT_DB: !db.inout,
        SHARED_ENABLE: db.enable !== undefined && totalWidth(db.enable) === 1,
      }),
      ...constants('time', { FIRST_HALF: `${halves[0]} ps`, SECOND_HALF: `${halves[1]} ps` }),
      ...constants('string', { FIRST_VECTORS: vhdlString(first) }),
      ...levelTable(config),
      'function pin_name(is_seg : boolean; pin : natural) return string;',
    ]),
    'end package;',
    '',
    'package body comseg_settings is',
    ...indented(nameFunction(config)),
    'end package body;',
  ];
}

/** The text of dut.vhd. `most` is the size of the largest set of vectors, and `first` the one to run if none is named. */
export function dutUnits(config: Config, wiring: Wiring, most: DataSize, first: string): string[] {
  const top = readTop(config.rtl);
  const left = totalWidth([...wiring.com, ...wiring.seg]);
  const { declarations, statements, panelSignals, panelCopy } = connections(config, wiring, top, left);
  return [
    top.types,
    ...settingsPackage(config, wiring, most, first),
    '',
    ...CONTEXT,
    'entity comseg_dut is port (',
    '  pins : in std_ulogic_vector(31 downto 0);',
    '  clock : inout std_ulogic;',
    '  db : out std_logic_vector(7 downto 0);',
    `  com_seg_m : out std_ulogic_vector(${left} downto 0));`,
    'end entity;',
    '',
    'architecture generated of comseg_dut is',
    ...indented(declarations),
    'begin',
    ...indented([
      ...statements,
      `process (${panelSignals.join(', ')})`,
      "  variable panel : std_ulogic_vector(com_seg_m'range);",
      'begin',
      ...indented([...panelCopy, 'com_seg_m <= panel;']),
      'end process;',
    ]),
    'end architecture;',
  ];
}

/** What run.sh needs to know to analyse the design as a run does. Each value is a list of words. */
export function ghdlDefaults({ sources, top, language, flags }: Rtl): Record<string, readonly string[]> {
  const files = readSources(sources);
  const libraries = librariesOf(files);
  const { analysis, run } = splitFlags(flags?.ghdl);
  return {
    ghdl_standards: language ? [STANDARDS[language]] : Object.values(STANDARDS),
    ghdl_flags: [...LENIENT, ...analysis],
    ghdl_run_options: run,
    forced_order: forcedOrder(files).map((file) => `${files.indexOf(file) + 1}:${libraries.get(file)}`),
    source_libraries: [...libraries.values()],
    // With other SOURCES all files go into one library, to which `work` then refers too.
    shared_library: [[...libraries.values()].find((name) => name !== 'work') ?? 'work'],
    top_library: [topLibrary(top, libraries)],
  };
}
