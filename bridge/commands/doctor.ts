import { join } from 'node:path';
import { CHIPS } from '../../models/registry.js';
import { InputError, ToolError } from '../base/errors.js';
import { packagePath } from '../base/paths.js';
import { findTool, installHint, mustRun } from '../base/processes.js';
import { readConfig, referenceConfig } from '../config/config.js';
import { scenarioReport } from '../report/text.js';
import { cacheFolder } from '../sim/cache.js';
import { buildDesign, findSimulator, SIMULATORS } from '../sim/design.js';
import { takesVhdl } from '../sim/languages.js';
import type { Simulator, Tool } from '../sim/simulator.js';
import { scriptScenario } from '../stimulus/scenarios.js';
import type { Reporter } from './publish.js';
import { runScenario } from './scenario/scenario-run.js';

export interface Check {
  readonly name: string;
  /** `optional` is a tool that is absent, but that no run needs. */
  readonly status: 'ok' | 'optional' | 'failed';
  readonly detail: string;
  readonly fix?: string;
}

interface Wanted extends Tool {
  /** What it adds, if no run needs it. */
  readonly optional?: string;
}

const OLDEST_NODE = 20;
const COMPILER: Tool = { name: 'g++', version: { flag: '--version', oldest: 8 } };
const EXTRAS: readonly Wanted[] = [
  { name: 'gtkwave', optional: 'to view waveforms' },
  { name: 'vcd2fst', optional: 'for --fst' },
];
/** A machine that is busy building must not be taken for a broken one. */
const PATIENCE_SECONDS = 60;

/** `work` returns what it found, or throws what is wrong. */
async function check(name: string, fix: string | undefined, work: () => Promise<string>): Promise<Check> {
  try {
    return { name, status: 'ok', detail: await work() };
  } catch (error) {
    if (error instanceof ToolError || error instanceof InputError)
      return { name, status: 'failed', detail: error.message, fix };
    throw error;
  }
}

function checkVersion(text: string, oldest: number): string {
  const [version, major] = /(\d+)\.\d+(?:\.\d+)?/.exec(text.split('\n')[0].replace(/\(.*?\)/g, '')) ?? [];
  if (Number(major) < oldest) throw new ToolError(`${version} is too old: comseg needs ${oldest} or later`);
  return version ?? 'unknown version';
}

/** Only as many parts are compared as `tried` has, so 13.1 is no newer than 13. */
function isNewer(version: string, tried: string): boolean {
  const parts = version.split('.').map(Number);
  const differences = tried.split('.').map((part, index) => parts[index] - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) > 0;
}

async function checkTool({ name, version, optional }: Wanted): Promise<Check> {
  const path = findTool(name);
  const fix = installHint(name);
  if (path === undefined && optional) return { name, status: 'optional', detail: `needed only ${optional}`, fix };
  return check(name, fix, async () => {
    if (path === undefined) throw new ToolError('not on the PATH');
    if (!version) return path;
    const { flag, oldest, newestTried } = version;
    const found = checkVersion(await mustRun(name, [flag]), oldest);
    const untried = newestTried !== undefined && isNewer(found, newestTried);
    return `${found} at ${path}${untried ? `\nThis is newer than any version that comseg was tried with: the newest was ${newestTried}.` : ''}`;
  });
}

/** What `make demo` runs: the example script, on the first chip's reference clone. VHDL has a smaller example. */
async function cosimulate(simulator: Simulator): Promise<string> {
  const examples = packagePath('hdl', 'examples');
  const [config, script] = takesVhdl(simulator)
    ? [readConfig(join(examples, 'vhdl')), join(examples, 'vhdl', 'read-back.lcd')]
    : [referenceConfig(CHIPS[0]), join(examples, 'hello.lcd')];
  const { chip, buses, pins } = config;
  const scenario = await scriptScenario(script, { chip, buses, fixed: pins });
  const design = await buildDesign(config, simulator);
  const result = await runScenario(design, scenario, { waves: 'off', out: '', noLog: true, timeout: PATIENCE_SECONDS });
  const report = scenarioReport(chip, result);
  if (result.verdict !== 'pass') throw new ToolError(report);
  return `shim built; ${report.replace(/\s+/, ' ')}`;
}

/** Checks all that these simulators need, and then tries each one that has it. */
export async function* checkMachine(simulators: readonly Simulator[]): AsyncGenerator<Check> {
  yield await check('node', 'Install a newer Node.js', async () => checkVersion(process.version, OLDEST_NODE));
  const lacking = new Set<Tool>();
  // Most users have no VHDL, so its simulator is needed only where it is the one asked for.
  const optionalTools = simulators.length > 1 ? simulators.filter(takesVhdl).flatMap(({ tools }) => tools) : [];
  for (const tool of [COMPILER, ...simulators.flatMap(({ tools }) => tools), ...EXTRAS]) {
    const result = await checkTool(optionalTools.includes(tool) ? { ...tool, optional: 'for VHDL designs' } : tool);
    if (result.status !== 'ok') lacking.add(tool);
    yield result;
  }
  const cache = await check('cache', undefined, async () => cacheFolder());
  yield cache;
  if (cache.status === 'failed' || lacking.has(COMPILER)) return;
  for (const simulator of simulators.filter(({ tools }) => !tools.some((tool) => lacking.has(tool)))) {
    const fix = `Reinstall ${simulator.name} and g++, or set COMSEG_CACHE to an empty folder from which programs may run`;
    yield await check(`run on ${simulator.name}`, fix, () => cosimulate(simulator));
  }
}

const LABELS: Readonly<Record<Check['status'], string>> = { ok: 'ok', optional: 'absent', failed: 'FAILED' };

export async function doctor(output: Reporter, options: { readonly sim?: string }): Promise<number> {
  const checks: Check[] = [];
  for await (const check of checkMachine(options.sim === undefined ? SIMULATORS : [findSimulator(options.sim)])) {
    checks.push(check);
    const text = [check.detail, check.fix ?? []].flat().join('\n');
    output.say(
      `${LABELS[check.status].padEnd(7)}${check.name.padEnd(18)}${text.replaceAll('\n', `\n${' '.repeat(25)}`)}`,
    );
  }
  const failed = checks.filter(({ status }) => status === 'failed').map(({ name }) => name);
  output.say(failed.length > 0 ? `To mend: ${failed.join(', ')}.` : 'Everything that comseg needs is here.');
  output.result(() => ({ verdict: failed.length > 0 ? 'error' : 'pass', checks }));
  return failed.length > 0 ? 3 : 0;
}
