/** Puts VHDL of our own around a design, and asks GHDL what the design elaborates to. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, ToolError } from '../../base/errors.js';
import { packagePath } from '../../base/paths.js';
import { runTool, type SpawnOptions } from '../../base/processes.js';
import type { Rtl } from '../../config/config.js';
import type { Port } from '../../pins/port.js';
import { cached } from '../cache.js';
import { compileError, rtlKey } from '../simulator.js';
import {
  type Analysed,
  analyse,
  ghdlIdentity,
  keepTexts,
  ownPaths,
  QUIET_BINDING,
  type VhdlDesign,
} from './library.js';
import { measuredPorts, portFor, probeText } from './ports.js';
import { readTop, type Top } from './top.js';

const LOGIC_PACKAGE = packagePath('hdl', 'bench', 'logic.vhd');

/** Newer versions refuse a variable of over 128 kB, and a frame buffer is more. */
const ANY_SIZE = '--max-stack-alloc=0';

export interface AnalysedTop extends Top {
  readonly language: string;
}

function designOf({ sources, top, language, flags, folder }: Rtl): VhdlDesign {
  return { sources, top, language, flags: flags?.ghdl, folder };
}

/** Analyses the design with these files of ours, of which one holds the entity `top`. */
export async function analyseAround(
  rtl: Rtl,
  { types, language }: AnalysedTop,
  top: string,
  texts: Readonly<Record<string, string>>,
  runOptions: readonly string[] = [],
): Promise<Analysed> {
  const design = designOf(rtl);
  const own = await keepTexts({ 'logic.vhd': readFileSync(LOGIC_PACKAGE, 'utf8'), 'types.vhd': types, ...texts });
  const flags = [ANY_SIZE, ...runOptions, ...(design.flags ?? [])];
  return analyse({ ...design, sources: [...design.sources, ...own], top, language, flags });
}

/** GHDL comes first, since the text of a design that does not compile could be misread. */
export async function analyseTop(rtl: Rtl): Promise<AnalysedTop> {
  const { language } = await analyse(designOf(rtl)).catch((error) => {
    // A misnamed top gets a better message from its text, if that can be read.
    if (error instanceof InputError && /cannot find (entity|architecture)|no architecture/.test(error.message))
      readTop(rtl);
    throw error;
  });
  return { ...readTop(rtl), language };
}

/** The ports as they are with these generics. The design is not started, so a file that it reads may yet be missing. */
export async function elaboratedPorts(rtl: Rtl): Promise<Port[]> {
  const top = await analyseTop(rtl);
  const probe = probeText(top.ports);
  const folder = await cached('ports', [ghdlIdentity(), top.types, probe, ...rtlKey(rtl)], async (scratch) => {
    const { args } = await analyseAround(rtl, top, 'comseg_probe', { 'probe.vhd': probe });
    const { ok, output } = await runTool('ghdl', args, { cwd: rtl.folder });
    if (!ok) throw compileError('GHDL', ownPaths(output));
    writeFileSync(join(scratch, 'printed'), output);
    return { files: rtl.sources };
  });
  return measuredPorts(top.ports, readFileSync(join(folder, 'printed'), 'utf8')).map(portFor);
}

/** The labels of the instances that have no entity under them. GHDL prints its tree only as a simulation starts. */
async function hollowInstances(args: readonly string[], options: SpawnOptions): Promise<string[]> {
  const { output } = await runTool('ghdl', [...args, '--disp-tree=inst', '--stop-time=0fs'], options);
  if (!/ \[arch\]$/m.test(output)) throw new ToolError(`GHDL did not print the design's tree:\n${output}`);
  return [...output.matchAll(/-(\S+) \[instance\]$(?!\n.* \[entity\]$)/gm)].map(([, label]) => label.toLowerCase());
}

/**
 * Elaborates a whole harness without running it. GHDL only warns of a component that has no entity, and leaves its
 * outputs undriven. It warns even of one in a `generate` that is not taken, so the tree says which there really are.
 */
export async function checkElaborates({ args }: Analysed, cwd: string, env: Record<string, string>): Promise<void> {
  const warning = args.map((word) => (word === QUIET_BINDING ? '-Wbinding' : word));
  const { ok, output } = await runTool('ghdl', [...warning, '--no-run'], { cwd, env });
  if (!ok) throw compileError('GHDL', ownPaths(output));
  const unbound = [...output.matchAll(/^(.*?):(\d+):\d+:warning: instance "(.*)" of component "(.*)" is not bound/gm)];
  // With no socket the shim ends the simulation at once.
  const hollow = unbound.length > 0 ? await hollowInstances(args, { cwd, env: { ...env, COMSEG_SOCKET: '' } }) : [];
  const [, file, line, , component] = unbound.find((found) => hollow.includes(found[3].toLowerCase())) ?? [];
  if (component === undefined) return;
  const fix = 'Add its VHDL file to the sources: GHDL cannot take a Verilog module';
  throw new InputError(`there is no entity for the component ${component}. ${fix}`, { file, line: Number(line) });
}
