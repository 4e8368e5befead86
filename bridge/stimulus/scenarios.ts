import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import type { Bus } from '../../models/bus/spec.js';
import type { Step } from '../../models/steps.js';
import { InputError, quoted } from '../base/errors.js';
import { nearest } from '../base/names.js';
import { glob, isFolder, packagePath } from '../base/paths.js';
import type { Scope } from '../config/choose.js';
import { type Action, compile } from './compile.js';
import { stepThatResets } from './power-on.js';
import { type Directives, readScript } from './script.js';
import type { Window } from './timeline.js';

/** A generated script, what it expects to have compared, and the coverage points that it earns if that is so. */
export interface Written {
  readonly steps: readonly Step[];
  /** Whole frames, and bytes read. */
  readonly looks: number;
  readonly reads: number;
  readonly points: readonly string[];
}

export interface Generated {
  /** What the scenario does, in one line. */
  readonly about: string;
  /** With the scenario's name and bus, these are all that its steps depend on. */
  readonly scope: Scope;
  readonly straps: Scenario['pins'];
  write(): Written;
}

/** The directed scenarios alone; those and the systematic set, as in a plain run; or all that there is. */
export type Depth = 'directed' | 'plain' | 'thorough';

/** One script on one bus with one setting of the straps. */
export interface Scenario {
  readonly name: string;
  /** Unique within a run, and safe as a folder's name: `line-shift.8080-4`. */
  readonly id: string;
  /** What `--script` takes to run it again. */
  readonly script: string;
  readonly bus: Bus;
  /** The straps that this scenario chooses. */
  readonly pins: Readonly<Record<string, number>>;
  readonly actions: readonly Action[];
  /** Its `reset` stands for power-on even on a design with a reset pin. */
  readonly powerOn?: boolean;
  /** Set where there is no file. Each use of `actions` may then write the steps anew. */
  readonly generated?: Generated;
  /** Stored input changes, played in place of `actions`. */
  windows?(): Iterable<Window>;
  /** The file that has the expected values, where they are stored rather than the model's. */
  readonly vectorFile?: string;
}

export function makeScenario(
  name: string,
  script: string,
  bus: Bus,
  pins: Scenario['pins'],
  actions: readonly Action[],
): Scenario {
  const parts = [name, bus.name, ...Object.entries(pins).map(([pin, level]) => `${pin}${level}`)];
  return {
    name,
    id: parts
      .join('.')
      .replace(/[^\p{L}\p{N}._-]/gu, '_')
      .replace(/^\./, '_'),
    script,
    bus,
    pins,
    actions,
  };
}

/** The first step that moves a strap off the level at which the clone has it fixed. */
function clash(actions: readonly Action[], fixed: Scope['fixed']): Extract<Action['step'], { op: 'pin' }> | undefined {
  for (const action of actions) {
    const { step } = action;
    if (step.op === 'pin' && (fixed[step.name] ?? step.level) !== step.level) return step;
    const inner = action.op === 'repeat' ? clash(action.actions, fixed) : undefined;
    if (inner) return inner;
  }
  return undefined;
}

function busesFor(directives: Directives, buses: readonly Bus[]): Bus[] {
  const named = directives.buses ?? directives['one-of'] ?? ['all'];
  const able = buses.filter(({ name }) => named.includes('all') || named.includes(name));
  return directives.buses ? able : able.slice(0, 1);
}

function strapSettings(straps: readonly string[], { fixed, pins = {} }: Scope): Record<string, number>[] {
  return straps
    .filter((strap) => !(strap in fixed) && !(strap in pins))
    .reduce(
      (all, strap) => all.flatMap((chosen) => [0, 1].map((level) => ({ ...chosen, [strap]: level }))),
      [{ ...pins }],
    );
}

const nameOf = (file: string): string => basename(file).replace(/\.lcd$/i, '');

/** The chip's directed set: what of it this clone can run. */
export async function directedScenarios(scope: Scope): Promise<Scenario[]> {
  const scenarios: Scenario[] = [];
  for (const file of glob(packagePath('vectors', scope.chip.name), '*.lcd')) {
    const { steps, directives } = readScript(file);
    const actions = await compile(steps, scope.chip);
    const lacks = (needed: string): boolean => !(scope.allBuses ?? scope.buses).some(({ name }) => name === needed);
    if (clash(actions, { ...scope.pins, ...scope.fixed }) || directives.needs?.some(lacks)) continue;
    const { resetBy = 'pin' } = scope;
    if (directives.powerOn ? resetBy === 'pin' : resetBy === 'power' && stepThatResets(actions)) continue;
    for (const bus of busesFor(directives, scope.buses)) {
      for (const pins of strapSettings(directives.each ?? [], scope)) {
        scenarios.push({
          ...makeScenario(nameOf(file), basename(file), bus, pins, actions),
          powerOn: directives.powerOn,
        });
      }
    }
  }
  return scenarios;
}

/** Where a script does not exist but one with a like name does, beside it or among the chip's own, says which. */
async function refuseMisspelt(script: string, scope: Scope): Promise<void> {
  const beside = glob(dirname(script), '*.lcd').map((file) => join(dirname(script), basename(file)));
  const own = basename(script) === script ? (await allScenarios(scope, 'plain')).map(({ name }) => name) : [];
  const guess = nearest(script, beside) ?? nearest(`${script}.lcd`, beside) ?? nearest(nameOf(script), own);
  if (guess === undefined && script !== nameOf(script)) return;
  const fix = `${guess ? `Did you mean ${quoted(guess)}? ` : ''}\`comseg list\` prints the chip's own scenarios`;
  throw new InputError(`there is no such script. ${fix}`, { file: script });
}

/** The scripts in a folder, or those that a pattern matches. A pattern that matches no file may match the chip's own. */
async function scriptsAt(given: string, scope: Scope): Promise<string[]> {
  const folder = isFolder(given);
  if (!folder && (existsSync(given) || !/[*?]/.test(given))) return [given];
  const found = folder ? glob(given, '*.lcd') : glob('.', given).filter((file) => /\.lcd$/i.test(file));
  if (found.length > 0) return found.map((file) => (isAbsolute(given) ? file : relative('.', file)));
  if (folder) throw new InputError('this folder has no .lcd script. Name one that has', { file: given });
  const own = (await allScenarios(scope, 'plain')).map(({ name }) => name);
  const matching = [...new Set(own.filter(wildcardMatcher(nameOf(given))))];
  if (matching.length > 0 && basename(given) === given) return matching;
  throw new InputError(`no .lcd script or scenario matches ${quoted(given)}. \`comseg list\` prints the scenarios`);
}

function wildcardMatcher(pattern: string): (name: string) => boolean {
  const source = pattern.replace(/\*+|\W/g, (found) => (found[0] === '*' ? '.*' : found === '?' ? '.' : `\\${found}`));
  return (name) => new RegExp(`^${source}$`, 'i').test(name);
}

/** One script, once. A name that is no file here may be that of one of the chip's own scenarios. */
export async function scriptScenario(script: string, scope: Scope): Promise<Scenario> {
  const shipped = packagePath('vectors', scope.chip.name, `${nameOf(script)}.lcd`);
  const file = !existsSync(script) && basename(script) === script && existsSync(shipped) ? shipped : script;
  if (!existsSync(file)) {
    const generated = (await import('./generated.js')).generatedScenario(script, scope);
    if (generated) return generated;
    await refuseMisspelt(script, scope);
  }
  const { steps, directives } = readScript(file);
  const actions = await compile(steps, scope.chip);
  const step = clash(actions, scope.fixed);
  if (step) {
    throw new InputError(
      `the config fixes ${step.name} at ${1 - step.level}. Remove this step, or the pin from \`pins\``,
      step.where,
    );
  }
  const powerOn = directives.powerOn && scope.chip.resetsItself;
  const reset = powerOn || scope.resetBy === 'power' ? stepThatResets(actions) : undefined;
  if (reset) {
    const why = powerOn ? 'the script starts from power-on' : 'the design has no reset pin';
    throw new InputError(`${why}, so \`reset\` can only come first. Remove this step`, reset.where);
  }
  const [bus = scope.buses[0]] = busesFor(directives, scope.buses);
  return { ...makeScenario(nameOf(file), script, bus, scope.pins ?? {}, actions), powerOn };
}

/** What this clone can run of the chip's scenarios. The directed ones come first, since their failures are the plainest. */
export async function allScenarios(scope: Scope, depth: Depth): Promise<Scenario[]> {
  const directed = await directedScenarios(scope);
  if (depth === 'directed') return directed;
  return [...directed, ...(await import('./generated.js')).generatedScenarios(scope, depth === 'thorough')];
}

/** The scripts that were named, or else the chip's own scenarios. */
export async function chooseScenarios(
  scripts: readonly string[],
  scope: Scope,
  depth: Depth = 'directed',
): Promise<Scenario[]> {
  if (scripts.length === 0) return allScenarios(scope, depth);
  const scenarios: Scenario[] = [];
  const named = await Promise.all(scripts.map((given) => scriptsAt(given, scope)));
  for (const script of named.flat()) {
    const scenario = await scriptScenario(script, scope);
    const taken = scenarios.some(({ id }) => id === scenario.id);
    scenarios.push(taken ? { ...scenario, id: `${scenario.id}.${scenarios.length + 1}` } : scenario);
  }
  return scenarios;
}
