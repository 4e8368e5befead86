import { InputError } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config } from '../config/config.js';
import { innerClocks } from '../formats/verilog-clocks.js';
import { interfacePortOf, namesIn, parameterNames, readVerilog, rootsAmong } from '../formats/verilog-text.js';
import { cannotConnect } from '../pins/design-ports.js';
import type { Wiring } from '../pins/wiring.js';

/** The further roots that the compiler missed, as it does `glbl` where a vendor's cell names `glbl.GSR`. */
export function missedRoots({ rtl }: Config, error: InputError): string[] {
  const modules = rtl.sources.flatMap((source) => readVerilog(source).modules);
  const missed = namesIn(error.message);
  return rootsAmong(modules, modules).flatMap(({ name }) => (missed.has(name) ? name : []));
}

/** Where the harness does not compile because the design lacks the clock that it is to follow, an error that says so. */
export function explainMissingNet({ chip, rtl, locate }: Config, { followed }: Wiring, error: InputError): InputError {
  if (!followed || !error.message.includes('the harness')) return error;
  const modules = rtl.sources.flatMap((source) => readVerilog(source).modules);
  const likely = innerClocks(rtl.top, modules).map(({ path }) => path);
  const hint = likely.length > 0 ? ` These look like clocks: ${likely.join(', ')}` : '';
  const what = `${rtl.top} has no port or net ${followed.path.join('.')}. Write the instances' names from the top down, as in u_osc.clk.`;
  return new InputError(`${what}${hint}\n${error.message}`, locate('ports', chip.oscillator));
}

/**
 * Where a design does not compile because the config misnames its top module or a parameter, or has an
 * interface to connect, an error that gives the config's line and the fix. Otherwise the simulator's own.
 */
export function explainMisnamed({ rtl, locate }: Config, error: InputError): InputError {
  const files = rtl.sources.map(readVerilog);
  const modules = files.flatMap((file) => file.modules);
  const top = modules.find(({ name }) => name === rtl.top);
  const bundle = top && interfacePortOf(top, files);
  if (bundle) return new InputError(cannotConnect(bundle, 'interface'), locate('top'));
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
