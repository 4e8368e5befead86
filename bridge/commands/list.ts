/** `comseg list`: a chip's scenarios, rules and instructions. */
import { dirname, join } from 'node:path';
import type { Chip } from '../../models/chip.js';
import { hex } from '../../models/format.js';
import type { Instruction } from '../../models/instructions.js';
import { findChip } from '../base/names.js';
import { packagePath } from '../base/paths.js';
import { readText } from '../base/text.js';
import { type ConfigChoice, chooseConfig, type Scope, scopeOf } from '../config/choose.js';
import { allScenarios, type Scenario } from '../stimulus/scenarios.js';
import type { Reporter } from './publish.js';

export const SUBJECTS = ['scenarios', 'rules', 'instructions'] as const;

export interface ListOptions extends ConfigChoice {
  /** Default: all of them. */
  readonly only?: (typeof SUBJECTS)[number];
}

interface ListedScenario {
  readonly name: string;
  readonly about: string;
  readonly buses: readonly string[];
  /** Only `run --thorough` runs it. */
  readonly thorough: boolean;
}

/** The comment that a script opens with, or that of the script which it merely includes. */
function openingComment(file: string): string {
  const lines = readText(file)
    .split('\n')
    .filter((line) => !line.startsWith('#:'));
  const included = /^include (\S+)$/.exec(lines[0])?.[1];
  if (included) return openingComment(join(dirname(file), included));
  const comment = lines.slice(
    0,
    lines.findIndex((line) => !line.startsWith('#')),
  );
  return comment.map((line) => line.slice(1).trim()).join(' ');
}

async function listScenarios(scope: Scope): Promise<ListedScenario[]> {
  const [plain, all] = await Promise.all([allScenarios(scope, 'plain'), allScenarios(scope, 'thorough')]);
  const about = ({ generated, script }: Scenario): string =>
    generated?.about ?? openingComment(packagePath('vectors', scope.chip.name, script));
  return [...new Set(all.map(({ name }) => name))].map((name) => {
    const runs = all.filter((scenario) => scenario.name === name);
    const buses = [...new Set(runs.map(({ bus }) => bus.name))];
    return { name, about: about(runs[0]), buses, thorough: !plain.some((scenario) => scenario.name === name) };
  });
}

/** One line for each run of numbered parts, such as `pairs-1` to `pairs-9`, that test the same thing. */
function scenarioRows(scenarios: readonly ListedScenario[]): string[][] {
  const families: ListedScenario[][] = [];
  for (const scenario of scenarios) {
    const last = families.at(-1);
    if (last?.[0].about === scenario.about && last[0].thorough === scenario.thorough) last.push(scenario);
    else families.push([scenario]);
  }
  return families.map(([{ name, about, thorough }, ...more]) => [
    more.length > 0 ? `${name} to ${more.at(-1)?.name}` : name,
    thorough ? `(--thorough) ${about}` : about,
  ]);
}

/** As the datasheet's table has it, DB7 first: `0 0 0 1 1 0 LS1 LS0`. */
function patternOf({ code, dontCare, fields }: Instruction): string {
  const bits = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => {
    const field = fields.find(({ shift, width }) => bit >= shift && bit < shift + width);
    if (field) return field.width === 1 ? field.name : `${field.name}${bit - field.shift}`;
    return (dontCare >> bit) & 1 ? '-' : `${(code >> bit) & 1}`;
  });
  return bits.join(' ');
}

function listInstructions(chip: Chip): { name: string; opcode: string; bits: string; when?: string }[] {
  return chip.instructions.flatMap(({ when, rows }) =>
    rows.map((row) => ({ name: row.name, opcode: hex(row.code), bits: patternOf(row), when })),
  );
}

function table(heading: string, rows: readonly string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
  return [heading, ...lines].join('\n');
}

/** With a config, the scenarios are those that its design can run. */
export async function list(output: Reporter, options: ListOptions): Promise<number> {
  const named = options.config === undefined && options.chip !== undefined ? findChip(options.chip) : undefined;
  const config = named ? { chip: named, buses: named.buses, pins: {} } : chooseConfig(options);
  const { chip } = config;
  const scenarios = chip.hostOnly ? [] : await listScenarios(scopeOf(config, {}));
  const rules = Object.entries(chip.rules).map(([name, rule]) => ({ name, ...rule }));
  const instructions = listInstructions(chip);
  const tables = {
    scenarios: table('Scenarios. Run one with `comseg run --script NAME`.', scenarioRows(scenarios)),
    rules: table(
      'Rules. Those that are ruled can be waived.',
      rules.map(({ name, kind, source }) => [name, kind, source]),
    ),
    instructions: table(
      'Instructions',
      instructions.map(({ opcode, name, bits, when = '' }) => [`${opcode}h`, name, bits, when]),
    ),
  };
  const subjects = SUBJECTS.filter((subject) => subject === (options.only ?? subject));
  output.say(subjects.map((subject) => tables[subject]).join('\n\n'));
  const lists = { scenarios, rules, instructions };
  output.result(() => ({
    chip: chip.name,
    ...Object.fromEntries(subjects.map((subject) => [subject, lists[subject]])),
  }));
  return 0;
}
