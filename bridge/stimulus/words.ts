import { InputError, quoted, type Where } from '../base/errors.js';
import { formatCount, LIMITS } from '../base/limits.js';
import { unknownName } from '../base/names.js';

const STRING = /"(?:[^"\\]|\\.)*"?/su.source;
/** A string, a comment, a bracket, or a word. VHDL's `x"38"` is one word. */
const TOKEN = new RegExp(`x?${STRING}|(?:#|//|;).*|/\\*.*?(?:\\*/|$)|[{}()]|(?:[^\\s"#;{}()/]|/(?![/*]))+`, 'gisu');
/** A file's name may hold any of those marks, so on its line only `#` ends a word, and the others must start one. */
const FILE_TOKEN = new RegExp(`${STRING}|#.*|[^\\s"#]+`, 'gsu');
const NAMES_FILE = /^\s*(?:include|image)\s+[^\s"]/i;
const COMMENT = /^(?:#|\/\/|;)/;

/** The words of one step of a script, taken from the left. */
export class Words {
  /** What follows a `;` that ends the step. */
  afterSemicolon = '';
  /** The step has braces, as a table in C does, and this many are still open. */
  braced = false;
  openBraces = 0;
  private readonly words: string[] = [];
  private next = 0;

  constructor(
    line: string,
    readonly where?: Where,
  ) {
    this.add(line, where);
  }

  get done(): boolean {
    return this.next === this.words.length;
  }

  /** Adds the words of a further line. */
  add(line: string, where: Where | undefined): void {
    const namesFile = NAMES_FILE.test(line);
    for (const word of line.match(namesFile ? FILE_TOKEN : TOKEN) ?? []) {
      const startsName = namesFile && this.words.length === 1 && !word.startsWith('#');
      if (COMMENT.test(word) && !startsName) {
        if (word.startsWith(';')) this.afterSemicolon = word.slice(1);
        return;
      }
      if (!namesFile && /^\/\*.*\*\/$/s.test(word)) continue;
      if (word.includes('\uFFFD'))
        throw new InputError('this line is not UTF-8 or UTF-16. Save the file as UTF-8', where);
      if (namesFile || !/^[{}()]$/.test(word)) this.words.push(word);
      else this.bracket(word);
    }
  }

  fail(message: string): never {
    throw new InputError(message, this.where);
  }

  take(wanted: string): string {
    if (this.done) this.fail(`${quoted(this.words.join(' '))} needs ${wanted}`);
    return this.words[this.next++];
  }

  rest(wanted: string): string[] {
    const words = [this.take(wanted), ...this.words.slice(this.next)];
    this.next = this.words.length;
    return words;
  }

  choice<Choice extends string>(kind: string, choices: readonly Choice[]): Choice {
    const word = this.take(`one of ${choices.join(', ')}`);
    return choices.find((choice) => choice === word.toLowerCase()) ?? this.fail(unknownName(kind, word, choices));
  }

  count(word = this.take('a count'), pattern = /^\d+$/): number {
    if (!pattern.test(word)) this.fail(`${quoted(word)} is not a count. Write a decimal number, such as 3`);
    if (Number(word) > LIMITS.repeatCount) this.fail(`${word} is over the limit of ${formatCount(LIMITS.repeatCount)}`);
    return Number(word);
  }

  /** What is between two double quotes, with its escapes as they were written. */
  quotedText(wanted: string): string {
    const [, inner] = /^"((?:[^"\\]|\\.)*)"$/su.exec(this.take(wanted)) ?? [];
    return inner ?? this.fail(`put ${wanted} between two straight double quotes, as in "Hello"`);
  }

  /** In quotes, or else the rest of the line. A backslash stands for itself, as in a Windows path, but for `\"` and `\\`. */
  fileName(): string {
    if (!this.words[this.next]?.startsWith('"')) return this.rest('a file name').join(' ');
    return this.quotedText('a file name').replace(/\\(["\\])/g, '$1');
  }

  /** Refuses the marks that would hide the lines after this one, before they are taken for something else. */
  checkClosed(): void {
    if (this.words.at(-1)?.startsWith('/*') && !NAMES_FILE.test(this.words.join(' ')))
      this.fail('this comment does not end on its line. Start each line of it with //');
    if (this.openBraces > 0) this.fail('this { is never closed. Add }');
    if (this.openBraces < 0) this.fail('this } has no {. Remove it');
  }

  end(): void {
    if (!this.done) this.fail(`${quoted(this.words[this.next])} is one word too many. Put each step on its own line`);
  }

  private bracket(word: string): void {
    this.braced ||= word === '{';
    if (word === '{') this.openBraces++;
    if (word === '}') this.openBraces--;
  }
}
