/** Numbers that say their own base, as firmware, assemblers, Verilog and VHDL write them. */

const VERILOG_BASES: Readonly<Record<string, number>> = { h: 16, d: 10, o: 8, b: 2 };
const DIGITS: Readonly<Record<number, RegExp>> = {
  2: /^[01][01_]*$/,
  8: /^[0-7][0-7_]*$/,
  10: /^\d[\d_]*$/,
  16: /^[\da-f][\da-f_]*$/i,
};

/** Each has the digits as its group. The short forms `0b1`, `B1` and `01b` are left out, since they are hex bytes too. */
const FORMS: readonly (readonly [RegExp, number])[] = [
  [/^(?:0x|\$)(\w+)$/, 16],
  [/^x"(\w+)"$/, 16],
  [/^0b([01_]{2,})$/, 2],
  [/^[b%]([01_]{4,})$/, 2],
  [/^([01_]{4,})b$/, 2],
];

/** Digits in one base, perhaps with underscores between them. Nothing, if they are not. */
export function parseDigits(text: string, base: number): number | undefined {
  return DIGITS[base].test(text) ? Number.parseInt(text.replaceAll('_', ''), base) : undefined;
}

/** Such as `0x38`, `$38`, `x"38"`, `0b00111000` or `8'h38`. Nothing for any other word, or a value too large for its size. */
export function parseLiteral(word: string): number | undefined {
  const text = word.toLowerCase();
  const [, size, base, digits] = /^(\d*)'([hdob])(\w+)$/.exec(text) ?? [];
  if (digits !== undefined) {
    const value = parseDigits(digits, VERILOG_BASES[base]);
    return value !== undefined && value < 2 ** Number(size || 32) ? value : undefined;
  }
  const form = FORMS.find(([pattern]) => pattern.test(text));
  return form && parseDigits(text.replace(form[0], '$1'), form[1]);
}
