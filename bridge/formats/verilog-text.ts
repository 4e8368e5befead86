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

export function readVerilog(path: string): VerilogFile {
  const text = readText(path);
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

/** A test bench has no ports. */
export const hasPorts = ({ code }: VerilogModule): boolean => !/^module\s+[\w$]+\s*(?:\(\s*\)\s*)?;/.test(code);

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
