// Reads one value. A .env file has no standard, so where its readers differ there is a doubt to report.
import { matchAt, REST_OF_LINE, restOfLine, skip } from '../lines.js';

export interface Value {
  readonly text: string;
  /** The offset after it, and before any comment. */
  readonly end: number;
  /** Empty if it has none. */
  readonly quote: string;
  /** Why another program may read it otherwise. */
  readonly doubt?: string;
}

const AFTER_QUOTE = /[ \t]*(?:[#;\r\n]|$)/y;
const SEMICOLON = /[ \t]*;/y;

const DOUBTS = {
  hash: 'the "#" is read as part of this value, but dotenv and Node end the value there; put the value in quotes, or a space on each side of the "#"',
  semicolon:
    'the ";" is read as the start of a comment, but dotenv and Node may read on; put the value in quotes, or start the comment with "#"',
  inner: 'this value holds the quote that it stands in, where Node ends it; use another kind of quote around it',
  open: 'no closing quote ends this value, so its line is read as it stands',
  carriageReturn: 'the \\r in this value is read as a carriage return, but Node keeps it as it stands',
};

/** The closing quote: the first that ends the value. Others are passed on the first line, or after a backslash. */
function closeOf(text: string, start: number): number | undefined {
  const quote = text.charAt(start);
  const lineEnd = skip(REST_OF_LINE, text, start);
  let isBroken = false;
  let escaped: number | undefined;
  for (let at = text.indexOf(quote, start + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    if (isBroken && at > lineEnd) break;
    const ends = matchAt(AFTER_QUOTE, text, at + 1) !== null;
    if (text[at - 1] !== '\\') {
      if (ends) return at;
      isBroken = true;
    } else if (ends) escaped = at;
  }
  // `'C:\dir\'` ends in a backslash.
  return escaped;
}

function readQuoted(text: string, start: number, close: number): Value {
  const quote = text.charAt(start);
  const inner = text.slice(start + 1, close).replace(/\r\n?/g, '\n');
  const value = { text: inner, end: close + 1, quote, doubt: undefined as string | undefined };
  if (quote === '"') value.text = inner.replaceAll('\\n', '\n').replaceAll('\\r', '\r');
  if (inner.includes(quote)) value.doubt = DOUBTS.inner;
  else if (value.text.includes('\r')) value.doubt = DOUBTS.carriageReturn;
  else if (hasSemicolon(text, value.end)) value.doubt = DOUBTS.semicolon;
  return value;
}

/** As INI does, by which these files were once read, it keeps `#fff` whole and ends at ` ;`. */
function readBare(text: string, start: number): Value {
  const line = restOfLine(text, start);
  const comment = (text.charAt(start - 1) + line).search(/[ \t];|[ \t]#[ \t]|^=#[ \t]/);
  const value = (comment < 0 ? line : line.slice(0, comment)).trimEnd();
  const end = start + value.length;
  const found = { text: value, end, quote: '' };
  if (/^["'`]/.test(value)) return { ...found, doubt: DOUBTS.open };
  if (value.includes('#')) return { ...found, doubt: DOUBTS.hash };
  return hasSemicolon(text, end) ? { ...found, doubt: DOUBTS.semicolon } : found;
}

/** Whether a comment of INI's follows this offset. */
export function hasSemicolon(text: string, offset: number): boolean {
  return matchAt(SEMICOLON, text, offset) !== null;
}

/** `start` is past the `=` and the white space after it. */
export function readValue(text: string, start: number): Value {
  const close = /["'`]/.test(text.charAt(start)) ? closeOf(text, start) : undefined;
  return close === undefined ? readBare(text, start) : readQuoted(text, start, close);
}
