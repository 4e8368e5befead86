/** Analyses VHDL files, given in any order, into libraries that GHDL can run. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ToolError } from '../../base/errors.js';
import { mustRun, needTool, runTool, toolIdentity } from '../../base/processes.js';
import { checkDefinedOnce, readVhdl, type VhdlFile } from '../../formats/vhdl-text.js';
import { cached, contentsOf } from '../cache.js';
import { refuseMixed } from '../languages.js';
import { compileError } from '../simulator.js';
import { forcedOrder, librariesOf } from './order.js';

export interface VhdlDesign {
  /** Absolute paths. GHDL's mcode reads them again at each run, so a generated one must come from `keepTexts`. */
  readonly sources: readonly string[];
  /** An entity, `entity(architecture)` or a configuration. */
  readonly top: string;
  /** `vhdl-93` or `vhdl-2008`. Without it, whichever compiles. */
  readonly language?: string;
  /** The user's own options for GHDL. */
  readonly flags?: readonly string[];
  /** Where GHDL runs, and so what a path among the flags is relative to. */
  readonly folder: string;
}

/** The command that runs the top unit. GHDL's run-time options, such as `-gNAME=V` and `--vcd=FILE`, go after it. */
export interface Analysed {
  readonly command: string;
  readonly args: readonly string[];
  readonly language: string;
}

export const STANDARDS: Readonly<Record<string, string>> = { 'vhdl-93': '--std=93c', 'vhdl-2008': '--std=08' };

/** What the vendors' tools accept unasked: Synopsys's packages, plain shared variables, and any bytes in a comment. */
export const LENIENT = ['-fsynopsys', '-fexplicit', '-frelaxed', '-C', '-Wno-hide', '-Wno-shared', '-Wno-library'];

/** mcode would repeat its warning of each unbound component in the log of every run. `checkElaborates` judges those. */
export const QUIET_BINDING = '-Wno-binding';

/** The options that GHDL takes only after the name of the top unit. */
const RUN_OPTION = /^(-g\w+=|--(assert|ieee-asserts|backtrace|stop-|max-stack|unbuffered|sdf|vpi|vhpi|psl-|wave|fst))/;

export function splitFlags(flags: readonly string[] = []): { analysis: string[]; run: string[] } {
  return {
    analysis: flags.filter((flag) => !RUN_OPTION.test(flag)),
    run: flags.filter((flag) => RUN_OPTION.test(flag)),
  };
}

/** Debian's `ghdl` is a script, which chooses a back end by this variable. */
export const ghdlIdentity = (): string => `${toolIdentity(needTool('ghdl'))} ${process.env.GHDL_BACKEND ?? ''}`;

/** Keeps generated files where their paths will last, and returns those paths. */
export async function keepTexts(texts: Readonly<Record<string, string>>): Promise<string[]> {
  const folder = await cached('vhdl', Object.entries(texts).flat(), async (scratch) => {
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(scratch, name), text);
    return undefined;
  });
  return Object.keys(texts).map((name) => join(folder, name));
}

/** GHDL's complaints, with no path into the cache for a file that comseg wrote. */
export const ownPaths = (output: string): string => output.replace(/\S*\/vhdl-[\da-f-]{20,}\//g, "comseg's ");

/** `lcd(rtl)` as the entity and its architecture. */
export const unitWords = (top: string): string[] => top.toLowerCase().match(/[^\s()]+/g) ?? [];

/** Reads a design's files, and refuses what GHDL would drop or choose between without a word. */
export function readSources(sources: readonly string[]): VhdlFile[] {
  refuseMixed(sources);
  const files = sources.map(readVhdl);
  checkDefinedOnce(files.flatMap(({ units }) => units));
  return files;
}

interface Failure {
  /** The files could be parsed. */
  readonly parsed: boolean;
  readonly output: string;
}

const libraryFlags = (folder: string): string[] => [`--workdir=${folder}`, `-P${folder}`];

/** `ghdl -i` notes which file has which unit, and `ghdl -m` then analyses what the top needs, in order. */
async function make(
  { top, folder: cwd }: VhdlDesign,
  libraries: ReadonlyMap<VhdlFile, string>,
  flags: readonly string[],
): Promise<Failure | undefined> {
  const files = [...libraries.keys()];
  const imports = [...new Set(libraries.values())].map((library) => [
    ...['-i', `--work=${library}`],
    ...files.filter((file) => libraries.get(file) === library).map(({ path }) => path),
  ]);
  const makeTop = ['-m', `--work=${topLibrary(top, libraries)}`, ...unitWords(top)];
  const analyses = forcedOrder(files).map((file) => ['-a', `--work=${libraries.get(file)}`, file.path]);
  for (const [command, ...words] of [...(analyses.length > 0 ? analyses : imports), makeTop]) {
    const { ok, output } = await runTool('ghdl', [command, ...flags, ...words], { cwd });
    if (!ok) return { parsed: command !== '-i', output };
  }
  return undefined;
}

export function topLibrary(top: string, libraries: ReadonlyMap<VhdlFile, string>): string {
  const [wanted] = unitWords(top);
  const holds = ({ units }: VhdlFile): boolean =>
    units.some(({ kind, name }) => kind !== 'architecture' && name.word === wanted);
  return [...libraries].find(([file]) => holds(file))?.[1] ?? 'work';
}

/** The complaints of the standard that got further, since the other's are only about the standard. */
function likelier(failures: readonly Failure[]): Failure {
  const lines = ({ output }: Failure): number => output.split('\n').length;
  return failures.toSorted((a, b) => Number(b.parsed) - Number(a.parsed) || lines(a) - lines(b))[0];
}

async function checkBackEnd(): Promise<void> {
  if (/\bmcode\b/.test(await mustRun('ghdl', ['--version']))) return;
  throw new ToolError("comseg needs GHDL's mcode back end. On Debian or Ubuntu: sudo apt-get install ghdl-mcode");
}

/** Analyses a design, unless that is in the cache. */
export async function analyse(design: VhdlDesign): Promise<Analysed> {
  const { analysis, run } = splitFlags(design.flags);
  const flagsFor = (language: string, folder: string): string[] => [
    ...[STANDARDS[language], ...LENIENT, QUIET_BINDING, ...analysis],
    ...libraryFlags(join(folder, language)),
  ];
  const key = [ghdlIdentity(), JSON.stringify([design, LENIENT]), contentsOf(design.sources)];
  const folder = await cached('ghdl', key, async (scratch) => {
    await checkBackEnd();
    const libraries = librariesOf(readSources(design.sources));
    const failures: Failure[] = [];
    for (const language of design.language ? [design.language] : Object.keys(STANDARDS)) {
      mkdirSync(join(scratch, language));
      const failure = await make(design, libraries, flagsFor(language, scratch));
      if (failure) {
        failures.push(failure);
        continue;
      }
      writeFileSync(join(scratch, 'top.json'), JSON.stringify([language, topLibrary(design.top, libraries)]));
      return { files: design.sources };
    }
    throw compileError('GHDL', ownPaths(likelier(failures).output));
  });
  const [language, library] = JSON.parse(readFileSync(join(folder, 'top.json'), 'utf8'));
  const args = ['-r', ...flagsFor(language, folder), `--work=${library}`, ...unitWords(design.top), ...run];
  return { command: needTool('ghdl'), args, language };
}
