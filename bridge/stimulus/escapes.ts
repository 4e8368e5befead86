/** The escapes of a `text` step, which are those of C. */
import { hex } from '../../models/format.js';

/** A step's text holds a code such as `\xDF` as a character of this private-use block, which no chip has. */
const FIRST_CODE = 0xf700;
const ESCAPE = /\\(?:x([\da-f]{1,2})|([0-7]{1,3})|u([\da-f]{4})|(.))/gisu;
const THEMSELVES = `"'\\?`;
const NO_SUCH_MOVE: Readonly<Record<string, string>> = { n: 'a new line', r: 'a carriage return', t: 'a tab' };

/** The code that a character of a step's text stands for, if it was written as one. */
export function escapedCode(character: string): number | undefined {
  const code = character.charCodeAt(0) - FIRST_CODE;
  return code >= 0 && code <= 0xff ? code : undefined;
}

function refusal(sequence: string, letter: string): string {
  if (!Object.hasOwn(NO_SUCH_MOVE, letter))
    return `${sequence} is not an escape that comseg knows. Write a code as \\xDF, and a backslash as \\\\`;
  return `${sequence} is ${NO_SUCH_MOVE[letter]}, for which the chip has no code. Move with \`cmd\` and an address, and go on in another \`text\``;
}

export function unescapeText(written: string, fail: (message: string) => never): string {
  return written.replace(ESCAPE, (sequence, hexDigits?: string, octal?: string, point?: string, letter = '') => {
    if (point) return String.fromCharCode(Number.parseInt(point, 16));
    if (letter) return THEMSELVES.includes(letter) ? letter : fail(refusal(sequence, letter));
    const code = hexDigits ? Number.parseInt(hexDigits, 16) : Number.parseInt(octal ?? '', 8);
    return code <= 0xff ? String.fromCharCode(FIRST_CODE + code) : fail(`${sequence} is above \\377, the last code`);
  });
}

/** Text as a script has it, quotes and all. */
export function quoteText(text: string): string {
  const written = [...text].map((character) => {
    const code = escapedCode(character);
    return code === undefined ? character.replace(/["\\]/, '\\$&') : `\\x${hex(code)}`;
  });
  return `"${written.join('')}"`;
}
