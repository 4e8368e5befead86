/** Finds, by their names and their use, the nets inside a design that may be a clock of its own. */
import type { VerilogModule } from './verilog-text.js';

export interface InnerClock {
  /** As a config names it: `u_osc.clk`. */
  readonly path: string;
  /** It toggles after a delay, or has an oscillator's name in a module with delays. */
  readonly oscillator: boolean;
}

const DEEPEST = 2;
const MOST = 8;
const OSCILLATOR = /osc|(?:^|_)rc(?:_|$)/i;
const DELAY = /\b(?:always|forever|begin|else)\s*#|[;)]\s*#/;
/** As in `always #18000 phase = ~phase`. */
const TOGGLE = /\b(?:always|forever)\s*(?:begin\s*)?#[^;=]*?\b(\w+)\s*<?=[^;]*[~!]\s*\1\b/g;
const CLOCK = /clk|clock|tick|(?:^|_)(?:ce|cen|ck)(?:_|$)/i;
/** `osc` and `rc_osc_out` are the clock, but `osc_on` only switches it. */
const OSCILLATOR_NET = /(?:osc(?:illator)?|^rc)\d?(?:_(?:o|out|q|r|w|int))?$/i;
/** Parentheses three deep, which is enough for the parameters of an instance. */
const NESTED = String.raw`\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)`;
const INSTANCE = new RegExp(String.raw`\b([A-Za-z_][\w$]*)(?:\s*#\s*${NESTED}\s*|\s+)([A-Za-z_][\w$]*)\s*\(`, 'g');
/** A declaration of single bits, with the list of their names. */
const BITS =
  /\b(input|inout|output|wire|reg|logic)(?:\s+(?:wire|reg|logic))?\s+(?![\s[]|wire\b|reg\b|logic\b)((?:(?!\b(?:input|output|inout)\b)[^;])*)/g;

const isClockName = (name: string): boolean => CLOCK.test(name) || OSCILLATOR_NET.test(name);

/** The one-bit nets that a module declares, other than its inputs. */
function ownBits({ code }: VerilogModule): string[] {
  const declared = [...code.matchAll(BITS)].flatMap(([, kind, list]) =>
    [...list.matchAll(/(?:^|,)\s*([A-Za-z_][\w$]*)\s*(?=[,=)]|$)/g)].map(([, name]) => ({ kind, name })),
  );
  const inputs = declared.filter(({ kind }) => kind.startsWith('in')).map(({ name }) => name);
  return [...new Set(declared.map(({ name }) => name))].filter((name) => !inputs.includes(name));
}

/** The likeliest first: oscillators, and then whatever is nearest to the top. */
export function innerClocks(top: string, modules: readonly VerilogModule[]): InnerClock[] {
  const byName = new Map(modules.map((module) => [module.name, module]));
  const found: InnerClock[] = [];
  const scopes = [{ name: top, path: [] as string[] }];
  // The loop also visits the scopes that it adds.
  for (const { name, path } of scopes) {
    const module = byName.get(name);
    if (!module) continue;
    const toggled = [...module.code.matchAll(TOGGLE)].map(([, net]) => net);
    for (const net of ownBits(module).filter((bit) => isClockName(bit) || toggled.includes(bit))) {
      const isNamedSo = OSCILLATOR.test(net) || (path.length > 0 && OSCILLATOR.test(name));
      found.push({
        path: [...path, net].join('.'),
        oscillator: toggled.includes(net) || (isNamedSo && DELAY.test(module.code)),
      });
    }
    if (path.length === DEEPEST) continue;
    for (const [, type, instance] of module.code.matchAll(INSTANCE))
      if (byName.has(type)) scopes.push({ name: type, path: [...path, instance] });
  }
  return found.toSorted((a, b) => Number(b.oscillator) - Number(a.oscillator)).slice(0, MOST);
}
