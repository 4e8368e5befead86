/** Writes the stand-alone test bench for a folder of vectors. */
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { InputError } from '../../base/errors.js';
import { writeFileAtomic } from '../../base/output.js';
import { glob, packagePath } from '../../base/paths.js';
import { shellWords } from '../../base/units.js';
import type { Config, Rtl } from '../../config/config.js';
import { EXTENSION } from '../../formats/vectors/format.js';
import type { Port } from '../../pins/port.js';
import type { Wiring } from '../../pins/wiring.js';
import { DESIGN_ERROR } from '../../scoreboard/design-errors.js';
import { simulatorsFor } from '../../sim/design.js';
import { isVhdlDesign } from '../../sim/languages.js';
import { writeBenchData } from './bench-data.js';
import { dutInclude } from './bench-dut.js';
import { dutUnits, ghdlDefaults } from './bench-vhdl.js';

const SCRIPTS = ['Makefile', 'run.sh'];
const VERILOG_BENCH = ['bench.v'];
const VHDL_BENCH = ['bench.vhd', 'logic.vhd'];
const MARK = 'Written by comseg.';

/** Refuses a folder in which the bench would replace a file of the user's. */
export function checkBenchFolder(folder: string): void {
  for (const name of [...SCRIPTS, ...VERILOG_BENCH, ...VHDL_BENCH, 'dut.vh', 'dut.vhd', 'defaults.sh']) {
    const file = join(folder, name);
    if (existsSync(file) && !(statSync(file).isFile() && readFileSync(file, 'latin1').slice(0, 80).includes(MARK)))
      throw new InputError('comseg did not write this, and will not replace it. Choose another folder', { file });
  }
}

/** A reference clone's ports, read from its header so that making vectors needs no simulator. */
export function referencePorts({ top, sources }: Rtl): Port[] {
  const text = readFileSync(sources.find((source) => basename(source) === `${top}.v`) ?? top, 'utf8');
  return [...text.matchAll(/^\s*(input|output|inout)\s+(?:wire|reg)\s+(?:\[(\d+):(\d+)\]\s*)?(\w+)/gm)].map(
    ([, direction, left = 0, right = 0, name]) => ({
      name,
      direction: direction as Port['direction'],
      left: Number(left),
      right: Number(right),
    }),
  );
}

/** Copies a reference clone and the fonts into the folder, and returns how to name the design's files from there. */
function placeDesign(folder: string, { reference, rtl }: Config): (path: string) => string {
  if (!reference) return (path) => relative(realpathSync(folder), realpathSync(path)) || '.';
  const place = (path: string): string => join('reference', relative(packagePath('hdl'), path));
  for (const file of [...rtl.sources, ...glob(packagePath('hdl', 'fonts'), '*.hex'), ...glob(rtl.folder, '*.yaml')])
    writeFileAtomic(join(folder, place(file)), readFileSync(file));
  return place;
}

function defaults(folder: string, config: Config, wiring: Wiring, names: readonly string[]): string[] {
  const { chip, rtl } = config;
  const place = placeDesign(folder, config);
  const defines = Object.entries(rtl.defines).map(([name, value]) => (value ? `${name}=${value}` : name));
  // A name that tells this port map from the plain one.
  const plain = [chip.oscillator, chip.externalClock, 'db', 'com', 'seg', 'm'];
  // run.sh looks for it as a word, which an escaped name is not.
  const own = wiring.ports.find(
    ({ name }) => /^[\w$]+$/.test(name) && ![...plain, ...chip.inputs.map((pin) => pin.name)].includes(name),
  );
  const controls = (rtl.controls ?? []).map((file) => `./${relative(rtl.folder, file)}`);
  const forGhdl = Object.entries(isVhdlDesign(rtl) ? ghdlDefaults(rtl) : {});
  const values = {
    default_sim: simulatorsFor(rtl)[0].name,
    default_top: rtl.top,
    default_sources: shellWords(rtl.sources.map(place)),
    default_includes: shellWords(rtl.includes.map(place)),
    default_defines: shellWords(defines),
    default_run_dir: shellWords([place(rtl.folder)]),
    default_vectors: names.join(' '),
    language: rtl.language ?? '',
    icarus_flags: shellWords(rtl.flags?.icarus ?? []),
    verilator_flags: shellWords([...(rtl.flags?.verilator ?? []), ...controls]),
    plusargs: shellWords(config.plusargs),
    design_errors: config.waive.includes(DESIGN_ERROR) ? 'waived' : 'fail',
    mapped_port: own?.name ?? 'com',
    parameter_names: Object.keys(rtl.parameters).join(' '),
    ...Object.fromEntries(forGhdl.map(([name, words]) => [name, shellWords(words)])),
  };
  return Object.entries(values).map(([name, value]) => `${name}=${shellWords([value])}`);
}

/** Writes the bench for the vector files with these ids, which are in the folder already. */
export function writeBench(folder: string, ids: readonly string[], config: Config, wiring: Wiring): void {
  const most = { events: 0, states: 0 };
  const names = ids.map((id, index) => {
    // Icarus reads no file whose name is not ASCII.
    const name = /^[\w.-]{1,100}$/.test(id) ? id : `${index + 1}+${id.replace(/[^\w.-]/g, '_').slice(0, 100)}`;
    const { events, states } = writeBenchData(join(folder, id + EXTENSION), join(folder, 'data', name));
    most.events = Math.max(most.events, events);
    most.states = Math.max(most.states, states);
    return name;
  });
  const write = (name: string, lines: string[]): void => writeFileAtomic(join(folder, name), `${lines.join('\n')}\n`);
  const first = `data/${names[0]}`;
  const inVhdl = isVhdlDesign(config.rtl);
  if (inVhdl) write('dut.vhd', [`-- ${MARK} bench.vhd uses it.`, ...dutUnits(config, wiring, most, first)]);
  else write('dut.vh', [`// ${MARK} bench.v includes it.`, ...dutInclude(config, wiring, most, first)]);
  write('defaults.sh', [`# ${MARK} run.sh includes it.`, ...defaults(folder, config, wiring, names)]);
  for (const name of [...SCRIPTS, ...(inVhdl ? VHDL_BENCH : VERILOG_BENCH)])
    writeFileAtomic(join(folder, name), readFileSync(packagePath('hdl', 'bench', name)));
}
