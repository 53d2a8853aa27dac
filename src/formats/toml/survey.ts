// Looks for what would make the parser run out of stack: deep brackets, long strings and long numbers. Or out of
// heap: it keeps several objects for each key, value and comment, which are counted by the signs that part them.
import { MAX_DEPTH, MAX_TOML_TOKENS, tooDeep, tooMany } from '../../model/limits.js';
import { failure } from '../../model/problem.js';
import { positionOf } from '../lines.js';
import type { Span } from '../splice.js';

/** The parser passes each character of a string as an argument of one call. */
const MAX_STRING = 10_000;

export interface LongString extends Span {
  readonly quotes: string;
}

/** For each mark that opens a string or a comment: its escapes, and what ends it. */
const CLOSERS: Record<string, RegExp> = {
  '#': /\n/g,
  "'": /['\n]/g,
  "'''": /'{3,5}/g,
  '"': /\\.|["\n]/g,
  '"""': /\\.|"{3,5}/gs,
};

/** How many tokens a sign stands for, with the keys, values and closing brackets that go with it. */
const TOKENS: Record<string, number> = { '=': 3, '[': 3, '{': 2, ',': 2, '.': 2, '#': 1 };

function closing(text: string, closer: RegExp, from: number): RegExpExecArray | null {
  closer.lastIndex = from;
  let found = closer.exec(text);
  while (found?.[0].startsWith('\\')) found = closer.exec(text);
  return found;
}

/** Throws if brackets are nested too deep, or there are too many tokens. */
export function survey(text: string): LongString[] {
  const token = /"""|'''|["'#[\]{},.]|=(?:[ \t]*[-+]?\d+\.)?/g;
  const long: LongString[] = [];
  let depth = 0;
  let tokens = 0;
  for (let found = token.exec(text); found; found = token.exec(text)) {
    const { 0: mark, index: start } = found;
    const sign = mark.charAt(0);
    tokens += TOKENS[sign] ?? 0;
    if (tokens > MAX_TOML_TOKENS) throw tooMany('TOML tokens', positionOf(text, start));
    if ('=,.'.includes(sign)) continue;
    const closer = CLOSERS[mark];
    if (!closer) {
      depth += '[{'.includes(mark) ? 1 : -1;
      if (depth > MAX_DEPTH) throw tooDeep(positionOf(text, start));
      continue;
    }
    const last = closing(text, closer, token.lastIndex);
    if (!last) break;
    const end = last.index + last[0].length;
    if (end - start > MAX_STRING && last[0] !== '\n') long.push({ start, end, quotes: mark });
    token.lastIndex = end;
  }
  return long;
}

/** For a parser that has run out of stack. `masked` is the text with its long strings blanked out. */
export function refuseLongNumber(masked: string, text: string): void {
  for (const { 0: digits, index } of masked.matchAll(/\d[\w.]*/g)) {
    if (digits.length > MAX_STRING)
      throw failure('limit-exceeded', 'this number has too many digits; put it in quotes', positionOf(text, index));
  }
}
