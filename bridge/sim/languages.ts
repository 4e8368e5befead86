/** Whether a design is in Verilog or in VHDL, and what only the one or the other can take. */
import { InputError, type Where } from '../base/errors.js';
import type { Config, Rtl } from '../config/config.js';
import { isVhdl } from '../formats/vhdl-text.js';
import type { Simulator } from './simulator.js';

/** A fault of a key of the config, found by a simulator, which does not know the key's line. */
export class KeyError extends InputError {
  constructor(
    message: string,
    readonly key: readonly string[],
  ) {
    super(message);
  }
}

const isVhdlLanguage = (language: string): boolean => language.startsWith('vhdl');

export function isVhdlDesign({ language, sources }: Pick<Rtl, 'language' | 'sources'>): boolean {
  return language === undefined ? sources.some(isVhdl) : isVhdlLanguage(language);
}

export const takesVhdl = ({ languages }: Simulator): boolean => languages.some(isVhdlLanguage);

export function refuseMixed(sources: readonly string[], where?: Where): void {
  const [verilog, vhdl] = [sources.find((path) => /\.s?vh?$/i.test(path)), sources.find(isVhdl)];
  if (verilog === undefined || vhdl === undefined) return;
  const problem = `the sources mix two languages: ${verilog} is Verilog, and ${vhdl} is VHDL`;
  const fix = 'Name the files of one, or turn the VHDL into Verilog with `ghdl synth --out=verilog`';
  throw new InputError(`${problem}. No simulator that comseg drives takes both. ${fix}`, where);
}

/** A macro that was given and ignored would make a run seem to test what it does not. */
export function refuseVerilogKeys({ rtl: { defines, roots = [] }, locate }: Config): void {
  const [macro] = Object.keys(defines);
  if (macro !== undefined) {
    const fix = 'Set a generic with `parameters` or --parameter';
    throw new InputError(`VHDL has no macros, so ${macro} cannot be defined. ${fix}`, locate('defines', macro));
  }
  if (roots.length > 0) throw new InputError('a VHDL design has one top. Remove this line', locate('roots'));
}
