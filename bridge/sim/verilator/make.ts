/** Compiles the C++ that Verilator wrote. What an edit of the design leaves as it was is kept apart, and used again. */
import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { isFile } from '../../base/paths.js';
import { findTool, mustRun, needTool, runTool, toolIdentity } from '../../base/processes.js';
import { cached } from '../cache.js';

export const OPTIMISE = ['OPT_FAST=-O2', 'OPT_GLOBAL=-O2'];

/** Includes `verilated.h`, which takes longer to parse than a small design, and so is precompiled. */
const HEADER = 'comseg_runtime.h';
const PRECOMPILED = `${HEADER}.gch`;

/**
 * Follows Verilator's makefile. g++ reads the plain header wherever the precompiled one is missing or does not fit, and
 * so does ccache. Newer versions precompile a header of their own for a design in many files, and only one can be used.
 * It does not fit code that is not optimised at all, so the code that runs once gets the least optimisation.
 */
const RULES = `
${PRECOMPILED}: ${HEADER}
\t-$(CXX) $(CXXFLAGS) $(CPPFLAGS) $(OPT_FAST) -x c++-header -o $@ $<
ifdef COMSEG_RUNTIME
WITH_HEADER = -I$(COMSEG_RUNTIME) -include ${HEADER} -fpch-deps
Vharness__ALL.o: CPPFLAGS += $(WITH_HEADER)
ifndef VK_PCH_H
$(VK_FAST_OBJS) $(VK_SLOW_OBJS): CPPFLAGS += $(WITH_HEADER)
OPT_SLOW = -Og
endif
endif
`;

const isRuntimeObject = (name: string): boolean => /^verilated\w*\.o$/.test(name);

/** How the generated makefiles and the environment say to compile: switches, flags, and which parts of the runtime. */
function settingsOf(folder: string): string[] {
  const text = ['Vharness.mk', 'Vharness_classes.mk'].map((name) => readFileSync(join(folder, name), 'utf8')).join('');
  const settings = text.replaceAll('\\\n', ' ').match(/^VM_\w+ \+?=.*/gm) ?? [];
  return [
    ...settings.filter((line) => !/^VM_(CLASSES|SUPPORT|USER_CLASSES|USER_DIR|PARALLEL_BUILDS)/.test(line)),
    ...['CXXFLAGS', 'CPPFLAGS'].map((name) => process.env[name] ?? ''),
  ];
}

/** The files that g++ read, which besides those in `folder` are Verilator's headers and any that the user's flags name. */
function compiledFiles(folder: string): string[] {
  const rules = readdirSync(folder).filter((name) => name.endsWith('.d'));
  const words = rules.flatMap((name) => readFileSync(join(folder, name), 'utf8').split(/\s+/));
  return [...new Set(words.map((word) => resolve(folder, word)))].filter(isFile);
}

/** The text of a source, and of every file in its folder that it includes, however indirectly. */
function withIncludes(folder: string, source: string): string[] {
  const names = new Set([source]);
  const texts: string[] = [];
  for (const name of names) {
    const text = readFileSync(join(folder, name), 'latin1');
    texts.push(name, text);
    for (const [, header] of text.matchAll(/^\s*#\s*include\s*["<](.*?)[">]/gm))
      if (isFile(join(folder, header))) names.add(header);
  }
  return texts;
}

/** Makes the program, through ccache if there is one. If that fails, ccache may be at fault, so it is left out. */
async function make(folder: string, words: readonly string[]): Promise<void> {
  const env = {
    // The flags of a make that started comseg must not reach this one.
    MAKEFLAGS: '',
    MFLAGS: '',
    // Each scenario runs in a fork, which would otherwise look up the libraries' functions anew.
    ...(process.platform === 'linux' && { LDFLAGS: `${process.env.LDFLAGS ?? ''} -Wl,-z,now` }),
    CCACHE_BASEDIR: folder,
    // Its direct mode misses a new header that hides an old one, which can happen once the user adds to the search.
    ...(settingsOf(folder).some((line) => /(^|\s)-[iI]/.test(line)) && { CCACHE_NODIRECT: '1' }),
  };
  const args = ['-f', 'Vharness.mk', '-f', 'comseg.mk', `-j${availableParallelism()}`, ...OPTIMISE, ...words];
  const launcher = process.env.OBJCACHE ?? (findTool('ccache') && 'ccache');
  if (launcher) {
    const before = new Set(readdirSync(folder));
    if ((await runTool('make', [...args, `OBJCACHE=${launcher}`], { cwd: folder, env })).ok) return;
    for (const name of readdirSync(folder)) if (!before.has(name)) rmSync(join(folder, name), { recursive: true });
  }
  await mustRun('make', [...args, 'OBJCACHE='], { cwd: folder, env });
}

function copyAll(from: string, to: string, isWanted: (name: string) => boolean): void {
  for (const name of readdirSync(from).filter(isWanted)) copyFileSync(join(from, name), join(to, name));
}

/** Runs make, and keeps the object of `main`.cpp, or uses the one that was kept. */
async function makeAround(
  folder: string,
  main: string,
  key: readonly string[],
  words: readonly string[],
): Promise<void> {
  const isObject = (name: string): boolean => name === `${main}.o`;
  let made = false;
  const entry = await cached('main', [...key, ...withIncludes(folder, `${main}.cpp`)], async (scratch) => {
    await make(folder, words);
    made = true;
    copyAll(folder, scratch, isObject);
    return undefined;
  });
  if (made) return;
  copyAll(entry, folder, isObject);
  await make(folder, [...words, '--assume-old', `${main}.o`]);
}

/**
 * Compiles the C++ in `folder` into the program `Vharness`, and returns the files that this read. Verilator's runtime
 * is the same for most designs. So is `main`, a .cpp in the folder, if it includes no more of the model than its ports.
 */
export async function makeProgram(folder: string, verilator: string, main?: string): Promise<string[]> {
  const key = [verilator, toolIdentity(needTool('g++')), RULES, ...settingsOf(folder)];
  const makeWith = (...words: string[]): Promise<void> =>
    main === undefined ? make(folder, ['Vharness', ...words]) : makeAround(folder, main, key, ['Vharness', ...words]);
  writeFileSync(join(folder, 'comseg.mk'), RULES);
  let made = false;
  const runtime = await cached('runtime', key, async (scratch) => {
    writeFileSync(join(folder, HEADER), '#include "verilated.h"\n');
    await makeWith(PRECOMPILED);
    made = true;
    copyAll(folder, scratch, (name) => isRuntimeObject(name) || name === HEADER);
    if (isFile(join(folder, PRECOMPILED))) renameSync(join(folder, PRECOMPILED), join(scratch, PRECOMPILED));
    return undefined;
  });
  if (!made) {
    copyAll(runtime, folder, isRuntimeObject);
    await makeWith(`COMSEG_RUNTIME=${runtime}`);
  }
  return compiledFiles(folder).filter((file) => !basename(file).startsWith(HEADER));
}
