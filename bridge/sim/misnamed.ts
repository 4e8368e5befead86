import { InputError } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config } from '../config/config.js';
import { namesIn, parameterNames, readVerilog } from '../formats/verilog-text.js';

/**
 * Where a design does not compile because the config misnames its top module or a parameter, an error that gives the
 * config's line and the nearest name. Otherwise the simulator's own.
 */
export function explainMisnamed({ rtl, locate }: Config, error: InputError): InputError {
  const modules = rtl.sources.flatMap((source) => readVerilog(source).modules);
  const top = modules.find(({ name }) => name === rtl.top);
  // The name may yet be in a header, so the simulator must have missed it too.
  const missed = namesIn(
    error.message
      .split('\n')
      .filter((line) => /not found|unknown module|no parameter/i.test(line))
      .join(' '),
  );
  if (!top && missed.has(rtl.top))
    return new InputError(
      unknownName(
        'top module',
        rtl.top,
        modules.map(({ name }) => name),
      ),
      locate('top'),
    );
  const known = top ? parameterNames(top) : [];
  const name = Object.keys(rtl.parameters).find((given) => missed.has(given) && !known.includes(given));
  return name === undefined ? error : new InputError(unknownName('parameter', name, known), locate('parameters', name));
}
