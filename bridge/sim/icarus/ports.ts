/** Reads the top module's ports from the program that Icarus compiled, which lists them and then the module's nets. */
import { ToolError } from '../../base/errors.js';
import { arrayPort, type Port, type Range } from '../../pins/port.js';

const NET = /^\S+ \.(?:net|var)8?(?:\/(\w+))? \*?"(.*)"(?:, (-?\d+) (-?\d+))?/gm;
/** An array's right bound comes first. An array of nets gives the range of an element on the line that follows. */
const ARRAY =
  /^\S+ \.array(?:\/(\w+))? \*?"(.*)", (-?\d+) (-?\d+)(?:, |;\n\S+ \.net8?(?:\/(\w+))? \S+ \d+, )?(-?\d+)? ?(-?\d+)?/gm;
/** Icarus's words for the kinds of value that are not bits. */
const TYPES: Readonly<Record<string, string>> = {
  real: 'real',
  str: 'string',
  obj: 'class',
  cobj: 'class',
  darray: 'dynamic array',
  queue: 'queue',
};

interface Shape {
  readonly type?: string;
  readonly bits?: Range;
  readonly indices?: Range;
}

const rangeOf = (left: string | undefined, right: string | undefined): Range | undefined =>
  left === undefined ? undefined : { left: Number(left), right: Number(right) };

function shapesIn(scope: string): Map<string, Shape> {
  const shapes = new Map<string, Shape>();
  for (const [, kind, name, left, right] of scope.matchAll(NET))
    shapes.set(name, { type: TYPES[kind], bits: rangeOf(left, right) });
  for (const [, kind, name, last, first, netKind, left, right] of scope.matchAll(ARRAY))
    shapes.set(name, { type: TYPES[kind ?? netKind], bits: rangeOf(left, right), indices: rangeOf(first, last) });
  return shapes;
}

/** The ports of the instance `dut`. */
export function portsInProgram(program: string): Port[] {
  const scope = program.split(/^S_\w+ \.scope /m).find((text) => text.startsWith('module, "dut"'));
  if (scope === undefined) throw new ToolError('cannot find the ports in the program that Icarus Verilog compiled');
  const shapes = shapesIn(scope);
  return [...scope.matchAll(/\.port_info \d+ \/(\w+) (\d+) "(.*)"/g)].map(([, said, width, name]) => {
    const direction = said.toLowerCase() as Port['direction'];
    const { type, bits, indices } = shapes.get(name) ?? {};
    if (type !== undefined) return { name, direction, left: 0, right: 0, type };
    if (indices && bits) return arrayPort(name, direction, indices, bits);
    return { name, direction, ...(bits ?? { left: Number(width) - 1, right: 0 }) };
  });
}
