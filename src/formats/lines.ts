// Offsets, lines and the white space around them.
import { type ConfigError, failure } from '../model/problem.js';

/** Turns offsets into lines and columns. It is quickest when asked in the order of the text. */
export class Lines {
  line = 1;
  column = 1;
  readonly #text: string;
  readonly #ends = /\r\n?|\n/g;
  #start = 0;
  /** Where the next line starts. */
  #next: number;

  constructor(text: string) {
    this.#text = text;
    this.#next = this.#after(0);
  }

  /** Moves `line` and `column` to an offset. */
  seek(offset: number): this {
    if (offset < this.#start) {
      this.line = 1;
      this.#start = 0;
      this.#next = this.#after(0);
    }
    while (offset >= this.#next) {
      this.line++;
      this.#start = this.#next;
      this.#next = this.#after(this.#start);
    }
    this.column = offset - this.#start + 1;
    return this;
  }

  /** Moves past a span that starts on the current line, and is known to hold so many line ends. */
  pass(end: number, lineEnds: number): void {
    if (lineEnds === 0) return;
    this.line += lineEnds;
    this.#start = end;
    while (!'\r\n'.includes(this.#text.charAt(this.#start - 1))) this.#start--;
    this.#next = this.#after(end);
  }

  #after(start: number): number {
    this.#ends.lastIndex = start;
    return this.#ends.test(this.#text) ? this.#ends.lastIndex : Infinity;
  }
}

export function positionOf(text: string, offset: number): { line: number; column: number } {
  const { line, column } = new Lines(text).seek(offset);
  return { line, column };
}

/** `reason` must not quote the text, any part of which may be a secret. */
export function malformed(text: string, offset: number, reason: string): ConfigError {
  return failure('malformed-profile', reason, positionOf(text, offset));
}

export function requireText(text: string): void {
  const nul = text.indexOf('\0');
  if (nul >= 0) throw malformed(text, nul, 'this NUL character shows that the file is damaged, or is no text');
}

/** Matches a sticky pattern at an offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The offset after what a sticky pattern matches here, or the same offset if it does not match. */
export function skip(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : offset;
}

/** The offset before the run of these characters that ends here. */
export function skipBack(characters: string, text: string, offset: number): number {
  let at = offset;
  while (at > 0 && characters.includes(text.charAt(at - 1))) at--;
  return at;
}

export const SPACES = /[ \t]*/y;
export const INDENT = /[^\S\r\n]*/y;
export const REST_OF_LINE = /[^\r\n]*/y;
export const LINE_END = /\r\n?|\n/y;

export function restOfLine(text: string, start: number): string {
  return text.slice(start, skip(REST_OF_LINE, text, start));
}

/** The white space before an offset, if nothing else stands there on its line. */
export function indentAt(text: string, offset: number): string | undefined {
  const start = skipBack(' \t', text, offset);
  return start === 0 || '\r\n'.includes(text.charAt(start - 1)) ? text.slice(start, offset) : undefined;
}

/** The line end in use near an offset. */
export function lineEndNear(text: string, offset: number): string {
  const anyLineEnd = /\r\n?|\n/g;
  anyLineEnd.lastIndex = offset;
  return (anyLineEnd.exec(text) ?? anyLineEnd.exec(text))?.[0] ?? '\n';
}

/** Whether the text has a last line with no line end. */
export function lacksLineEnd(text: string): boolean {
  return text !== '' && !'\r\n'.includes(text.charAt(text.length - 1));
}

/** A key and its value in a format of lines, by their offsets. */
export interface RowOffsets {
  readonly start: number;
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly valueStart: number;
  readonly valueEnd: number;
  /** Where its last line end starts, and where the next line does. */
  readonly end: number;
  readonly next: number;
}
