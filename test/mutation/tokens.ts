/** Cuts Verilog into the tokens that a fault may be planted in. */

export interface Token {
  readonly text: string;
  /** Its offset in the source. */
  readonly at: number;
}

const IGNORED = /\/\/.*|\/\*[\s\S]*?\*\/|\(\*(?!\))[\s\S]*?\*\)|"(?:\\.|[^"\\])*"|`\w+.*|@\s*\*|@\s*\(\s*\*\s*\)/;
const KEPT = /\d*'[bodh][\da-f_?xz]+|\d[\d_]*|[a-z_$][\w$]*|[=!]==?|[<>]=|<<|>>|&&|\|\||[+-]:|\S/;
const TOKEN = new RegExp(`${IGNORED.source}|(${KEPT.source})`, 'gi');
const DECLARATIONS = new Set(['input', 'output', 'inout', 'wire', 'reg', 'function', 'parameter', 'localparam']);

/** The index of the bracket that closes the one at `open`. */
export function closing(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < tokens.length; index++) {
    if ('([{'.includes(tokens[index].text)) depth++;
    if (')]}'.includes(tokens[index].text) && --depth === 0) return index;
  }
  return tokens.length - 1;
}

/**
 * Leaves out comments, strings, attributes and directives; the ranges of declarations; and the heads of loops, where a
 * fault could keep the compiler busy for ever.
 */
export function tokenize(source: string): Token[] {
  const all = [...source.matchAll(TOKEN)].flatMap((match) => (match[1] ? [{ text: match[1], at: match.index }] : []));
  const kept: Token[] = [];
  let declaring = false;
  for (let index = 0; index < all.length; index++) {
    const { text } = all[index];
    if (DECLARATIONS.has(text)) declaring = true;
    else if (text === ';' || text === '=') declaring = false;

    if (text === '[' && declaring) index = closing(all, index);
    else if (text === 'for') {
      index = closing(all, index + 1);
      kept.push(all[index]);
    } else kept.push(all[index]);
  }
  return kept;
}
