import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Bus } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import type { Board } from '../../models/lcd/voltages.js';
import { RESET_N } from '../../models/pins.js';
import { type HalfPeriods, halfPeriod } from '../base/clock.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { checkHasClone, checkStrap, checkWaiver, findBus, findChip } from '../base/names.js';
import { glob, isFolder, packagePath } from '../base/paths.js';
import { readText } from '../base/text.js';
import { parseFrequency } from '../base/units.js';
import { readFontFile } from '../formats/font.js';
import { isVhdl } from '../formats/vhdl-text.js';
import { type Coding, NAMED_CODINGS } from '../pins/coding.js';
import { NO_PORT } from '../pins/port-map.js';
import { type Locate, parseConfig } from './document.js';
import type { RawConfig, RawPorts } from './schema.js';
import { expandSources } from './sources.js';

export const CONFIG_NAME = 'comseg.yaml';

export type Language = NonNullable<RawConfig['language']>;

/** The Verilog that a simulator is to compile. Paths are absolute. */
export interface Rtl {
  readonly top: string;
  readonly sources: readonly string[];
  /** Further top-level modules. */
  readonly roots?: readonly string[];
  /** Verilator's control files. */
  readonly controls?: readonly string[];
  /** Missing where the simulator is to find out. */
  readonly language?: Language;
  readonly includes: readonly string[];
  /** An empty value defines the macro with none. */
  readonly defines: Readonly<Record<string, string>>;
  /** As Verilog literals. */
  readonly parameters: Readonly<Record<string, string>>;
  /** Further words for the compiler's command, by the simulator's name. They follow comseg's own. */
  readonly flags?: Readonly<Record<string, readonly string[]>>;
  /** Where the simulator runs, and so where the design finds the files that it reads. */
  readonly folder: string;
}

/** A `comseg.yaml`, checked and resolved. */
export interface Config {
  readonly file: string;
  /** It is one of comseg's own reference clones. */
  readonly reference: boolean;
  readonly chip: Chip;
  readonly rtl: Rtl;
  /** Arguments for the running simulation, each with its `+`. */
  readonly plusargs: readonly string[];
  /** The character ROM; missing for comseg's own. */
  readonly font?: Uint8Array | 'learn';
  readonly buses: readonly Bus[];
  readonly pins: Readonly<Record<string, number>>;
  readonly halves: HalfPeriods;
  /** The half period of each further clock, by port. */
  readonly clocks: Readonly<Record<string, number>>;
  /** The board's resets, and the level at which each acts. */
  readonly resets: Readonly<Record<string, number>>;
  /** What resets the chip: its pin, the coming of power, or either. */
  readonly resetBy: 'pin' | 'power' | 'both';
  readonly coding: Coding;
  readonly ports: RawPorts;
  /** As Verilog literals. */
  readonly tie: Readonly<Record<string, string>>;
  readonly waive: readonly string[];
  readonly board: Board;
  readonly locate: Locate;
}

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
/** The numbers of Verilog that YAML takes for strings: 8'hFF and 50_000_000. */
const VERILOG_NUMBER = /^(?:\d*'s?(?:b[01_]+|o[0-7_]+|d[\d_]+|h[\da-f_]+)|\d+(?:_\d+)+)$/i;
/** A VHDL top may name its architecture: `lcd(rtl)`. */
const WITH_ARCHITECTURE = /^\w+\(\w+\)$/;
const PLAIN_NUMBER = /^(?:-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|0x[\da-f]+)$/i;
const MAX_CLOCKS = 16;

const listOf = (value: string | string[] | undefined): string[] => [value ?? []].flat();

export function checkIdentifier(name: string, where?: Where): string {
  if (IDENTIFIER.test(name)) return name;
  throw new InputError(`${quoted(name)} is not a Verilog name. Use letters, digits and _`, where);
}

/** The value of a macro, which the simulators take on one line. */
export function checkDefine(name: string, value: string, where?: Where): string {
  checkIdentifier(name, where);
  if (/\p{Cc}/u.test(value)) throw new InputError(`the value of ${name} must be one line of plain text`, where);
  return value;
}

/** A string literal in which every character stays text. */
export function verilogString(text: string): string {
  const safe = (byte: number): boolean => byte >= 0x20 && byte < 0x7f && !'"\\`'.includes(String.fromCharCode(byte));
  const escaped = (byte: number): string =>
    safe(byte) ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, '0')}`;
  return `"${[...Buffer.from(text)].map(escaped).join('')}"`;
}

function literal(value: string | number | boolean): string {
  if (typeof value === 'string') return VERILOG_NUMBER.test(value) ? value : verilogString(value);
  const number = Number(value);
  return Number.isSafeInteger(number) && number >= 2 ** 31 ? `64'd${number}` : `${number}`;
}

function mapValues<From, To>(
  record: Record<string, From> | undefined,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record ?? {}).map(([name, value]) => [name, change(value, name)]));
}

export function checkFrequency(value: string | number, where?: Where): number {
  const hertz = typeof value === 'number' ? value : parseFrequency(value);
  if (hertz !== undefined && hertz >= 1 && hertz <= 5e9) return hertz;
  throw new InputError(
    `${quoted(String(value))} is not a frequency from 1Hz to 5GHz. Write it like 270kHz or 2.5MHz`,
    where,
  );
}

/** The chip clock's half periods: nominal, or for one given frequency. */
export function clockHalves(chip: Chip, hertz?: number): HalfPeriods {
  return [halfPeriod(hertz ?? chip.hertz[0]), halfPeriod(hertz ?? chip.hertz[1])];
}

function resolveRtl(raw: RawConfig, folder: string, locate: Locate): Rtl {
  // Backslashes are how a config written on Windows separates folders.
  const path = (text: string): string => text.replaceAll('\\', '/');
  const named = listOf(raw.sources).flatMap((pattern, index) => {
    const files = glob(folder, path(pattern));
    if (files.length > 0) return files;
    throw new InputError(
      `no file matches ${quoted(pattern)}. Paths are relative to ${folder}`,
      locate('sources', index),
    );
  });
  const { sources, controls, ...listed } = expandSources(named, folder);
  if (sources.length === 0) throw new InputError('sources is empty. List the Verilog files', locate('sources'));
  const includes = listOf(raw.includes).map((name, index) => {
    const include = resolve(folder, path(name));
    if (isFolder(include)) return include;
    throw new InputError(`${quoted(name)} is not a folder. Paths are relative to ${folder}`, locate('includes', index));
  });
  return {
    top: WITH_ARCHITECTURE.test(raw.top) && sources.some(isVhdl) ? raw.top : checkIdentifier(raw.top, locate('top')),
    sources,
    roots: listOf(raw.roots).map((name, index) => checkIdentifier(name, locate('roots', index))),
    controls,
    language: raw.language,
    includes: [...includes, ...listed.includes],
    defines: {
      ...Object.fromEntries(listed.defines.map(({ name, value, where }) => [name, checkDefine(name, value, where)])),
      ...mapValues(raw.defines, (value, name) =>
        checkDefine(name, `${typeof value === 'boolean' ? Number(value) : (value ?? '')}`, locate('defines', name)),
      ),
    },
    parameters: mapValues(
      raw.parameters,
      (value, name) => checkIdentifier(name, locate('parameters', name)) && literal(value),
    ),
    flags: mapValues(raw.flags, (words, name) =>
      [words].flat().map((word) => checkWord(String(word), locate('flags', name))),
    ),
    folder,
  };
}

/** One argument of a command. */
function checkWord(word: string, where: Where): string {
  if (/^\P{Cc}+$/u.test(word)) return word;
  throw new InputError(`${quoted(word)} cannot be an argument. Write one line of plain text`, where);
}

function checkPlusarg(word: string, where: Where): string {
  if (word.startsWith('+')) return checkWord(word, where);
  throw new InputError(`a plusarg starts with +. Write ${quoted(`+${word}`)}`, where);
}

function resolveFont({ font }: RawConfig, chip: Chip, file: string, locate: Locate): Config['font'] {
  if (font === undefined) return undefined;
  if (!chip.charset) throw new InputError(`the ${chip.name} has no character ROM. Remove this line`, locate('font'));
  if (font.toLowerCase() === 'learn') return 'learn';
  const path = resolve(dirname(file), font.replaceAll('\\', '/'));
  if (!existsSync(path) || isFolder(path))
    throw new InputError(`there is no font file ${path}. Name one, or write \`font: learn\``, locate('font'));
  return readFontFile(path);
}

function resolveBuses(raw: RawConfig, chip: Chip, locate: Locate): Bus[] {
  const pins = raw.pins ?? {};
  for (const name of Object.keys(pins)) checkStrap(chip, name, locate('pins', name));
  const clash = (bus: Bus): string | undefined =>
    Object.keys(pins).find((name) => (bus.straps[name] ?? pins[name]) !== pins[name]);
  const listed = listOf(raw.buses).map((name, index) => findBus(chip, name, locate('buses', index)));
  for (const bus of listed) {
    const strap = clash(bus);
    if (strap)
      throw new InputError(
        `${bus.name} needs ${strap} = ${bus.straps[strap]}. Remove it from pins`,
        locate('pins', strap),
      );
  }
  const buses = raw.buses === undefined ? chip.buses.filter((bus) => !clash(bus)) : [...new Set(listed)];
  if (buses.length === 0)
    throw new InputError('buses is empty. List at least one, or remove the line', locate('buses'));
  return buses;
}

function resolveCoding({ outputs = 'level' }: RawConfig, locate: Locate): Coding {
  if (typeof outputs === 'string') return NAMED_CODINGS[outputs];
  const { bits, com, seg } = outputs;
  if (Math.max(com.length, seg.length) > 2 ** bits) {
    throw new InputError(`${bits} bits make only ${2 ** bits} codes. Give one level for each code`, locate('outputs'));
  }
  return { bits, levels: { com, seg } };
}

/** A board reset stands for the coming of power, so a design that has one is taken to have the chip's power-on reset. */
function resolveResetBy(raw: RawConfig, chip: Chip, locate: Locate): Config['resetBy'] {
  const { ports = {}, resets = {}, power_on_reset: said } = raw;
  if (!chip.resetsItself) {
    if (!said) return 'pin';
    throw new InputError(
      `the ${chip.name} does not reset itself at power-on. Remove this line`,
      locate('power_on_reset'),
    );
  }
  const hasPin = chip.inputs.some(({ name, mask }) => mask === RESET_N && `${ports[name]}`.toLowerCase() !== NO_PORT);
  if (hasPin) return (said ?? Object.keys(resets).length > 0) ? 'both' : 'pin';
  if (said !== false) return 'power';
  throw new InputError('a design with no reset pin must reset itself. Remove this line', locate('power_on_reset'));
}

function resolveTie(value: string | number | boolean, where: Where): string {
  if (typeof value === 'string' ? VERILOG_NUMBER.test(value) : Number.isSafeInteger(Number(value)))
    return literal(value);
  throw new InputError(
    `${quoted(String(value))} is not a level. Write a whole number, or a literal such as 4'hA`,
    where,
  );
}

/** Checks a config's text. `file` places its paths, and names it in errors. `asChip` overrides its chip. */
export function resolveConfig(text: string, file: string, asChip?: Chip): Config {
  const { raw, locate } = parseConfig(text, file);
  const chip = asChip ?? findChip(raw.chip, locate('chip'));
  checkHasClone(chip, asChip ? undefined : locate('chip'));
  const waive = listOf(raw.waive);
  for (const [index, rule] of waive.entries()) checkWaiver(chip, rule, locate('waive', index));
  if (Object.keys(raw.clocks ?? {}).length > MAX_CLOCKS)
    throw new InputError(`over the limit of ${MAX_CLOCKS} clocks`, locate('clocks'));
  return {
    file,
    reference: false,
    chip,
    rtl: resolveRtl(raw, dirname(resolve(file)), locate),
    plusargs: listOf(raw.plusargs).map((word, index) => checkPlusarg(word, locate('plusargs', index))),
    font: resolveFont(raw, chip, file, locate),
    buses: resolveBuses(raw, chip, locate),
    pins: raw.pins ?? {},
    halves: clockHalves(chip, raw.clock === undefined ? undefined : checkFrequency(raw.clock, locate('clock'))),
    clocks: mapValues(raw.clocks, (value, name) => halfPeriod(checkFrequency(value, locate('clocks', name)))),
    resets: raw.resets ?? {},
    resetBy: resolveResetBy(raw, chip, locate),
    coding: resolveCoding(raw, locate),
    ports: raw.ports ?? {},
    tie: mapValues(raw.tie, (value, name) => resolveTie(value, locate('tie', name))),
    waive,
    board: raw.board ?? {},
    locate,
  };
}

/** Reads a config, or the `comseg.yaml` of a folder. */
export function readConfig(path: string, asChip?: Chip): Config {
  const file = isFolder(path) ? join(path, CONFIG_NAME) : path;
  return resolveConfig(readText(file), file, asChip);
}

/** What a monitor in a user's own bench takes from a config. */
export type MonitorConfig = Pick<Config, 'font' | 'waive'> & { readonly coding?: Coding };

/** Reads only those keys, so the config need not name a design. */
export function readMonitorConfig(path: string, chip: Chip): MonitorConfig {
  const file = isFolder(path) ? join(path, CONFIG_NAME) : path;
  const { raw, locate } = parseConfig(readText(file), file, { chip: chip.name, top: '', sources: [] });
  const waive = listOf(raw.waive);
  for (const [index, rule] of waive.entries()) checkWaiver(chip, rule, locate('waive', index));
  return { font: resolveFont(raw, chip, file, locate), waive, coding: raw.outputs && resolveCoding(raw, locate) };
}

export function referenceConfig(chip: Chip): Config {
  checkHasClone(chip);
  return { ...readConfig(packagePath('hdl', chip.name, CONFIG_NAME)), reference: true };
}

/** A value on the command line means what it would in a config. Double quotes make a string of a plain number. */
export function typedValue(text: string): string | number | boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return PLAIN_NUMBER.test(text) ? Number(text) : text.replace(/^"(.*)"$/s, '$1');
}

/** The parameters of `--parameter NAME=VALUE`, as literals. */
export function parameterLiterals(given: Readonly<Record<string, string>>): Record<string, string> {
  return mapValues(given, (text, name) => checkIdentifier(name) && literal(typedValue(text)));
}

export function withParameters(config: Config, given: Readonly<Record<string, string>>): Config {
  const { rtl } = config;
  return { ...config, rtl: { ...rtl, parameters: { ...rtl.parameters, ...parameterLiterals(given) } } };
}

export function withDefines(config: Config, defines: Readonly<Record<string, string>>): Config {
  const checked = mapValues(defines, (value, name) => checkDefine(name, value));
  return { ...config, rtl: { ...config.rtl, defines: { ...config.rtl.defines, ...checked } } };
}
