/** What `init` learns from VHDL sources: the top entity, the files that it needs, and clues to its ports and font. */
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { isFolder } from '../../base/paths.js';
import { expandSources } from '../../config/sources.js';
import type { InnerClock } from '../../formats/verilog-clocks.js';
import {
  type Declaration,
  declared,
  isVhdl,
  lineOf,
  readVhdl,
  textOf,
  unitsOf,
  type VhdlFile,
  type VhdlUnit,
} from '../../formats/vhdl-text.js';
import type { PortHints } from '../../pins/clues.js';
import { architecturesOf, findEntity } from '../../sim/ghdl/top.js';
import { refuseMixed } from '../../sim/languages.js';
import type { FileNames } from './guess-font.js';
import { searchFor } from './sources.js';

export interface VhdlSources {
  /** With its architecture, if it has several. */
  readonly top: string;
  /** What to look over in the choice of the top, and in that of the sources. */
  readonly topDoubts: readonly string[];
  readonly sourceDoubts: readonly string[];
  readonly sources: readonly string[];
  /** Files that were named, but that hold nothing which the top uses. */
  readonly unused: readonly string[];
  readonly hints: PortHints;
  readonly clocks: readonly InnerClock[];
  readonly fileNames: FileNames;
  /** The string generics that have no default. */
  readonly required: readonly string[];
}

/** The VHDL files in and among these paths. With none, the design is in Verilog. */
export function vhdlFilesIn(paths: readonly string[], folder: string): string[] {
  const all = paths.flatMap((path) =>
    isFolder(path) ? searchFor('*', [resolve(path)]) : expandSources([resolve(path)], folder).sources,
  );
  refuseMixed(all);
  return [...new Set(all.filter(isVhdl))];
}

/** The name under which a unit is used: an architecture goes with its entity. */
const ownerOf = ({ kind, name, entity }: VhdlUnit): string | undefined =>
  kind === 'architecture' ? entity : name.word;

/** The units that go by a name, with all that they mention. It errs on the side of too many. */
function reachable(name: string, files: readonly VhdlFile[]): Set<VhdlUnit> {
  const units = files.flatMap((file) => file.units);
  const used = new Set(units.filter((unit) => ownerOf(unit) === name));
  for (const { context, tokens, entity } of used) {
    const words = new Set([entity, ...context.concat(tokens).map(({ word }) => word)]);
    for (const unit of units) if (words.has(ownerOf(unit))) used.add(unit);
  }
  return used;
}

/** The entities with ports that no other such instantiates, the largest first. A test bench has no ports. */
function findTops(files: readonly VhdlFile[]): VhdlUnit[] {
  const designs = unitsOf(files, 'entity').filter((entity) => declared(entity, 'port').length > 0);
  const bodies = unitsOf(files, 'architecture').filter(({ entity }) =>
    designs.some(({ name }) => name.word === entity),
  );
  const words = bodies.flatMap(({ tokens }) => tokens.map(({ word }) => word)).join(' ');
  const instances = new Set([...words.matchAll(/(\S+) (?:\( \S+ \) )?(?:port|generic) map/g)].map(([, name]) => name));
  const size = ({ name }: VhdlUnit): number => reachable(name.word, files).size;
  const roots = designs.filter(({ name }) => !instances.has(name.word)).sort((a, b) => size(b) - size(a));
  if (roots.length === 0)
    throw new InputError('these files have no top entity with ports. Name the files of the design');
  if (roots.length === 1 || size(roots[0]) > size(roots[1])) return roots;
  throw new InputError(
    `any of these could be the top: ${roots.map(({ name }) => name.text).join(', ')}. Choose with --top`,
  );
}

/** The comment on the line that declares a port, if it declares no other. A default level counts as advice to tie it. */
function commentOn({ file }: VhdlUnit, ports: readonly Declaration[], wanted: string): string {
  const port = ports.find(({ name }) => name.text === wanted);
  if (!port) return '';
  const line = lineOf(file, port.name);
  const isAlone = ports.every((other) => other === port || lineOf(file, other.name) !== line);
  const comment = isAlone ? /--[\s!-]*(.*)/.exec(file.text.split('\n')[line - 1])?.[1].trim() : undefined;
  const value = textOf(port.value).replace(/^\(\s*others\s*=>|[\s')]/gi, '');
  const level = [/^(0|false|x?"0+")$/i, /^(1|true|"1+")$/i].findIndex((pattern) => pattern.test(value));
  return [comment ?? [], level < 0 ? [] : `tied to ${level}`].flat().join('; ');
}

/** Only an asynchronous reset tells its level: it is tested first, and a clock edge otherwise. */
function resetLevel(code: string, port: string): 'low' | 'high' | undefined {
  const tests = code.matchAll(
    /\bif\W+(\w+)\s*=\s*'([01])'\W*then\b(?=(?:(?!end process).)*?\belsif\W+(?:rising_edge|falling_edge|\w+'event))/g,
  );
  const level = [...tests].find(([, name]) => name === port.toLowerCase())?.[2];
  if (level === undefined) return undefined;
  return level === '1' ? 'high' : 'low';
}

/** The top's own signals that are named like clocks. An oscillator in an instance reaches the top on one of them. */
function ownClocks(architectures: readonly VhdlUnit[], code: string): InnerClock[] {
  const text = architectures.map(({ tokens }) => textOf(tokens)).join(' ');
  const lists = [...text.matchAll(/\bsignal ([\w ,]+?) ?: ?(?:std_u?logic|bit)\b/gi)].map(([, list]) => list);
  const names = new Set(lists.flatMap((list) => list.split(/[ ,]+/)));
  const hasDelays = /\bafter\b|\bwait for\b/.test(code);
  const clocks = [...names].map((path) => ({
    path,
    oscillator:
      new RegExp(`\\b${path} ?<= ?not ${path} after\\b`, 'i').test(text) ||
      (hasDelays && /osc(?:_?(?:clk|out|o|q|i|int))?$/i.test(path)),
  }));
  const likely = clocks.filter(
    ({ path, oscillator }) => oscillator || /clk|clock|tick|osc|(?:^|_)cen?(?:_|$)/i.test(path),
  );
  return likely.toSorted((a, b) => Number(b.oscillator) - Number(a.oscillator));
}

const stringGenerics = (entity: VhdlUnit): Declaration[] =>
  declared(entity, 'generic').filter(({ subtype }) => textOf(subtype).toLowerCase() === 'string');

function fileNamesIn(entity: VhdlUnit, used: readonly VhdlUnit[]): FileNames {
  const unquoted = (text: string): string => text.slice(1, -1).replaceAll('""', '"');
  const tokens = used.flatMap((unit) => unit.tokens);
  const strings = stringGenerics(entity).filter(({ value }) => value.every(({ text }) => text[0] === '"'));
  return {
    readsFiles: tokens.some(({ word }) => word === 'file'),
    parameters: new Map(strings.map(({ name, value }) => [name.text, unquoted(textOf(value))])),
    literals: tokens.filter(({ text }) => text[0] === '"').map(({ text }) => unquoted(text)),
  };
}

function chooseTop(files: readonly VhdlFile[], wanted: string | undefined): { top: string; doubts: string[] } {
  const [first, ...rivals] = wanted === undefined ? findTops(files) : [];
  const given = wanted ?? first.name.text;
  const { entity, unit } = findEntity(files, given);
  const others = [...rivals, ...unitsOf(files, 'configuration').filter((other) => other.entity === entity.name.word)];
  const names = others.filter((other) => other !== unit).map(({ name }) => name.text);
  const doubts = names.length > 0 ? [`for ${names.join(' or ')}, run init again with --top`] : [];
  const architectures = architecturesOf(files, entity);
  if (unit !== entity || given.includes('(') || architectures.length === 1) return { top: given, doubts };
  const choice = `the last of its architectures, which are ${architectures.join(', ')}`;
  return { top: `${given}(${architectures.at(-1)})`, doubts: [choice, ...doubts] };
}

export function findVhdlSources(paths: readonly string[], wanted?: string): VhdlSources {
  const files = paths.map(readVhdl);
  const { top, doubts } = chooseTop(files, wanted);
  const { entity, unit } = findEntity(files, top);
  const used = [...reachable(unit.name.word, files)];
  const isUsed = ({ units }: VhdlFile): boolean => units.length === 0 || units.some((other) => used.includes(other));
  const sourceDoubts = used
    .filter((other) => other.kind === 'entity' && other !== entity && architecturesOf(files, other).length > 1)
    .map((other) => `${other.name.text} is ${architecturesOf(files, other).at(-1)} where no architecture is named`);
  const ports = declared(entity, 'port');
  const code = used.map(({ tokens }) => textOf(tokens).toLowerCase()).join(' ');
  return {
    top,
    topDoubts: doubts,
    sourceDoubts,
    sources: files.filter(isUsed).map(({ path }) => path),
    unused: files.filter((file) => !isUsed(file)).map(({ path }) => path),
    hints: { commentOn: (port) => commentOn(entity, ports, port), resetLevel: (port) => resetLevel(code, port) },
    clocks: ownClocks(
      used.filter((other) => other.kind === 'architecture' && other.entity === entity.name.word),
      code,
    ),
    fileNames: fileNamesIn(entity, used),
    required: stringGenerics(entity).flatMap(({ name, value }) => (value.length === 0 ? name.text : [])),
  };
}
