/** Hints from the text of a design. Only a simulator knows its ports, so nothing here needs to be complete. */
import { readText } from '../base/text.js';

export interface VerilogFile {
  readonly path: string;
  /** Without comments. */
  readonly code: string;
  readonly modules: readonly VerilogModule[];
}

export interface VerilogModule {
  readonly name: string;
  /** With comments, and without. */
  readonly text: string;
  readonly code: string;
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/g;

/** Blanks comments, and perhaps strings, so that everything else stays where it was. */
function blank(text: string, strings: boolean): string {
  return text.replace(STRING_OR_COMMENT, (found) =>
    found[0] === '"' && !strings ? found : found.replace(/[^\n]/g, ' '),
  );
}

export const readVerilog = (path: string): VerilogFile => parseVerilog(path, readText(path));

export function parseVerilog(path: string, text: string): VerilogFile {
  const code = blank(text, false);
  const found = blank(text, true).matchAll(
    /\bmodule\s+(?:automatic\s+|static\s+)?([\w$]+)[\s\S]*?(?:\bendmodule\b|$)/g,
  );
  const modules = [...found].map(({ 0: whole, 1: name, index }) => ({
    name,
    text: text.slice(index, index + whole.length),
    code: code.slice(index, index + whole.length),
  }));
  return { path, code, modules };
}

export const namesIn = (code: string): Set<string> => new Set(code.match(/[A-Za-z_][\w$]*/g));

/** The names that are followed by parameters, or by an instance's name. */
export function instancesIn({ name, code }: VerilogModule): string[] {
  const found = blank(code, true).matchAll(/([A-Za-z_][\w$]*)(?=\s*#|\s+[A-Za-z_\\`]\S*?\s*[([])/g);
  return [...found].map(([, other]) => other).filter((other) => other !== name);
}

const captured = (code: string, pattern: RegExp): string[] =>
  [...blank(code, true).matchAll(pattern)].map(([, name]) => name);

export const packagesDefinedIn = ({ code }: VerilogFile): string[] =>
  captured(code, /\bpackage\s+(?:automatic\s+|static\s+)?([\w$]+)\s*;/g);

export const packagesUsedIn = ({ code }: VerilogFile): string[] => captured(code, /\b([\w$]+)\s*::/g);

/** Each `bind`, with the module that it binds, and the first name of its target: a module, or the top of a path. */
export function bindsIn(code: string): { target: string; module: string }[] {
  const found = blank(code, true).matchAll(
    /\bbind\s+(?:\$root\.)?([\w$]+)[^\s:]*(?:\s*:\s*(?:[^\s,]+\s*,\s*)*[^\s,]+)?\s+([\w$]+)/g,
  );
  return [...found].map(([, target, module]) => ({ target, module }));
}

/** The names that start a path such as `glbl.GSR`. */
const scopesNamedIn = (code: string): string[] => captured(code, /(?<![\w$.])([A-Za-z_][\w$]*)\.[A-Za-z_]/g);

/** The first port of a module that is an interface, as in `lcd_if.chip bus`. */
export function interfacePortOf({ code }: VerilogModule, files: readonly VerilogFile[]): string | undefined {
  const known = files.flatMap((file) => captured(file.code, /\binterface\s+([\w$]+)\s*[#(;]/g));
  const header = /\([\s\S]*?\)\s*;/.exec(code)?.[0] ?? '';
  const ports = header.matchAll(/[(,]\s*([\w$]+)(\s*\.\s*[\w$]+)?\s+([\w$]+)\s*(?=[,)[])/g);
  return [...ports].find(([, type, modport]) => modport || type === 'interface' || known.includes(type))?.[3];
}

/** Whether a port has several packed dimensions, of which the first counts up, as in `[1:80][2:0] seg`. */
export function countsUpInPins({ code }: VerilogModule, port: string): boolean {
  const declarations = code.matchAll(/\[\s*(\d+)\s*:\s*([^\]]+?)\s*\](?:\s*\[[^\]]*\])+\s*([\w$]+(?:\s*,\s*[\w$]+)*)/g);
  const [, left, right] = [...declarations].find(([, , , names]) => namesIn(names).has(port)) ?? [];
  // A bound that is not a number is the count of the pins.
  return left !== undefined && !(Number(right) <= Number(left));
}

/** A test bench has no ports. */
export const hasPorts = ({ code }: VerilogModule): boolean => !/^module\s+[\w$]+\s*(?:\(\s*\)\s*)?;/.test(code);

/** The modules with neither ports nor instances, such as `glbl`, whose signals `users` name though they do not hold them. */
export function rootsAmong(modules: readonly VerilogModule[], users: readonly VerilogModule[]): VerilogModule[] {
  const named = new Set(users.flatMap(({ code }) => scopesNamedIn(code)));
  const held = new Set(users.flatMap(instancesIn));
  const isLeaf = (module: VerilogModule): boolean =>
    !instancesIn(module).some((other) => modules.some(({ name }) => name === other));
  return modules.filter(
    (module) => named.has(module.name) && !held.has(module.name) && !hasPorts(module) && isLeaf(module),
  );
}

export const includesIn = (code: string): string[] =>
  [...code.matchAll(/`include\s*"([^"\n]+)"/g)].map(([, name]) => name);

const parameterText = ({ code }: VerilogModule): string =>
  code.match(/\bparameter\b(?:(?!\blocalparam\b)[^;])*/g)?.join(';') ?? '';

export function parameterNames(module: VerilogModule): string[] {
  return [...parameterText(module).matchAll(/([\w$]+)\s*=(?!=)/g)].map(([, name]) => name);
}

/** The parameters of a module whose defaults are strings. */
export function stringParameters(module: VerilogModule): Map<string, string> {
  return new Map(
    [...parameterText(module).matchAll(/([\w$]+)\s*=\s*"([^"\n]*)"/g)].map(([, name, value]) => [name, value]),
  );
}

/** The comment on the line that declares a port, if it declares no other. */
export function commentOn({ text, code }: VerilogModule, port: string, ports: readonly string[]): string {
  const texts = text.split('\n');
  const comments = code.split('\n').map((line, index) => {
    if (!/^[\s,(]*(?:(?:input|output|inout)\b|[\w$]+[\s,);]*$)/.test(line)) return undefined;
    const names = namesIn(line);
    if (!names.has(port) || ports.some((other) => other !== port && names.has(other))) return undefined;
    return /(?:\/\/|\/\*)[\s/*!<]*(.*?)\s*(?:\*\/.*)?$/.exec(texts[index])?.[1];
  });
  return comments.find(Boolean) ?? '';
}
