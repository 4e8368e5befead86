/** What `init` takes from a design's sources, in either language, before it knows the ports. */
import { relative, resolve } from 'node:path';
import type { Chip } from '../../../models/chip.js';
import { InputError } from '../../base/errors.js';
import { isFolder } from '../../base/paths.js';
import { checkDefine, parameterLiterals, type Rtl, resolveConfig, typedValue } from '../../config/config.js';
import { type InnerClock, innerClocks } from '../../formats/verilog-clocks.js';
import { interfacePortOf } from '../../formats/verilog-text.js';
import { type PortHints, verilogHints } from '../../pins/clues.js';
import { cannotConnect } from '../../pins/design-ports.js';
import type { Port } from '../../pins/port.js';
import { type Entry, guessed, linesOf, unguessed, yamlList, yamlText } from './draft.js';
import { type FileNames, guessFont, verilogFileNames } from './guess-font.js';
import { findSources } from './sources.js';
import { findVhdlSources, vhdlFilesIn } from './vhdl-sources.js';

export interface ProjectChoices {
  readonly top?: string;
  readonly includes?: readonly string[];
  readonly defines?: Readonly<Record<string, string>>;
  readonly parameters?: Readonly<Record<string, string>>;
}

export interface Project {
  /** Enough to read the ports with. */
  readonly rtl: Rtl;
  /** The keys from `top` to `font`. */
  readonly entries: readonly Entry[];
  readonly clocks: readonly InnerClock[];
  /** Files that were named, but that hold nothing which the top uses. */
  readonly unused: readonly string[];
  readonly notes: readonly string[];
  hints(ports: readonly Port[]): PortHints;
}

interface Request extends ProjectChoices {
  readonly chip: Chip;
  /** The config to be written, and its folder. */
  readonly file: string;
  readonly folder: string;
}

export function checkFolder(path: string): string {
  if (isFolder(path)) return resolve(path);
  throw new InputError('there is no such folder. Check the path', { file: path });
}

const pathList = (files: readonly string[], folder: string): string =>
  yamlList(files.map((file) => relative(folder, file) || '.'));

/** Reads the keys back as `run` will, with their file lists. */
function rtlOf(entries: readonly Entry[], { chip, file, parameters = {} }: Request): Rtl {
  const lines = linesOf([{ key: 'chip', value: chip.name }, ...entries]);
  const { rtl } = resolveConfig(lines.map(({ text }) => text).join('\n'), file);
  return { ...rtl, parameters: parameterLiterals(parameters) };
}

/** The keys `parameters` and `font`. A parameter that was given outranks a guess, and a guess one that is `open`. */
function parametersAndFont(
  names: FileNames,
  sources: readonly string[],
  request: Request,
  open: Entry[] = [],
): Entry[] {
  const given = Object.entries(request.parameters ?? {});
  const isSame = (name: string, other: string): boolean => name.toLowerCase() === other.toLowerCase();
  const strings = [...names.parameters].map(([name, value]): [string, string] => [
    name,
    given.find(([other]) => isSame(name, other))?.[1] ?? value,
  ]);
  const guess = request.chip.charset && guessFont({ ...names, parameters: new Map(strings) }, sources, request.folder);
  const all = [
    ...given.map(([key, text]) => ({ key, value: JSON.stringify(typedValue(text)) })),
    ...(guess?.parameters ?? []),
    ...open,
  ];
  const value = all.filter((entry) => all.find(({ key }) => isSame(key, entry.key)) === entry);
  return [{ key: 'parameters', value }, ...(guess ? [guess.font] : [])];
}

function verilogProject(paths: readonly string[], request: Request): Project {
  const { defines = {}, folder } = request;
  for (const [name, value] of Object.entries(defines)) checkDefine(name, value);
  const sources = findSources(paths, (request.includes ?? []).map(checkFolder), folder, request.top);
  const { top, files, rivals, roots, includes, unused, unbound } = sources;
  const bundle = interfacePortOf(top, files);
  if (bundle) throw new InputError(cannotConnect(bundle, 'interface'));
  const entries = [
    guessed(
      'top',
      yamlText(top.name),
      rivals.length > 0 ? `for ${rivals.join(' or ')}, run init again with --top` : '',
    ),
    { key: 'sources', value: pathList(sources.written, folder) },
    ...(roots.length > 0 ? [{ key: 'roots', value: yamlList(roots), comment: 'further top-level modules' }] : []),
    ...(includes.length > 0
      ? [guessed('includes', pathList(includes, folder), 'the folders in which its headers were found')]
      : []),
    { key: 'defines', value: Object.entries(defines).map(([key, value]) => ({ key, value: JSON.stringify(value) })) },
  ];
  const compiled = files.map(({ path }) => path);
  const modules = files.flatMap((source) => source.modules);
  return {
    rtl: rtlOf(entries, request),
    entries: [...entries, ...parametersAndFont(verilogFileNames(sources), compiled, request)],
    clocks: innerClocks(top.name, modules),
    unused,
    notes: unbound.map(
      (path) =>
        `The bind in ${relative('.', path)} is left out with its test bench. To keep it, give it a file of its own.`,
    ),
    hints: (ports) => verilogHints(top, ports),
  };
}

function vhdlProject(files: readonly string[], request: Request): Project {
  const [macro] = Object.keys(request.defines ?? {});
  if (macro !== undefined) throw new InputError(`VHDL has no macros, so ${macro} cannot be defined. Give --parameter`);
  const { sources, required, hints, clocks, unused, ...found } = findVhdlSources(files, request.top);
  const entries = [
    guessed('top', yamlText(found.top), found.topDoubts.join('; ')),
    guessed('sources', pathList(sources, request.folder), found.sourceDoubts.join('; ')),
  ];
  const open = required.map((name) => unguessed(name, 'the generic has no default'));
  // A port hardly ever depends on a string, so any will do to read them with.
  const standIns = Object.fromEntries(required.map((name) => [name, '']));
  return {
    rtl: rtlOf(entries, { ...request, parameters: { ...standIns, ...request.parameters } }),
    entries: [...entries, ...parametersAndFont(found.fileNames, sources, request, open)],
    clocks,
    unused,
    notes: [],
    hints: () => hints,
  };
}

export function readProject(paths: readonly string[], request: Request): Project {
  const vhdl = vhdlFilesIn(paths, request.folder);
  return vhdl.length > 0 ? vhdlProject(vhdl, request) : verilogProject(paths, request);
}
