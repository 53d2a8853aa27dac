// Walks over a JSON text. Strict JSON, which most files are, is checked by the engine and needs no library.
import type { JSONVisitor } from 'jsonc-parser';
import { endOfString } from '../../model/tree/json-text.js';
import libraries from '../libraries.cjs';
import { skip } from '../lines.js';

/** What is told of a text, in its order and with offsets into it. */
export interface Visitor {
  onObjectBegin(at: number): void;
  onObjectEnd(at: number): void;
  onArrayBegin(at: number): void;
  onArrayEnd(at: number): void;
  onObjectProperty(key: string, at: number, length: number): void;
  onLiteralValue(value: string | number | boolean | null, at: number, length: number): void;
  onSeparator(character: string, at: number): void;
  /** `name` is that of jsonc-parser, such as "CloseBraceExpected". */
  onError(name: string, at: number): void;
}

const BLANK = /[ \t\r\n]*/y;
const WORD = /[\w.+-]+/y;
/** A string with no escape, as most are. */
const PLAIN_STRING = /"[^"\\]*"/y;

function isStrict(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Visits the string that starts here, and returns where it ends. */
function visitString(text: string, at: number, visitor: Visitor): number {
  const plainEnd = skip(PLAIN_STRING, text, at);
  const end = plainEnd > at ? plainEnd : endOfString(text, at);
  const value = plainEnd > at ? text.slice(at + 1, end - 1) : (JSON.parse(text.slice(at, end)) as string);
  const isKey = text[end] === ':' || text[skip(BLANK, text, end)] === ':';
  if (isKey) visitor.onObjectProperty(value, at, end - at);
  else visitor.onLiteralValue(value, at, end - at);
  return end;
}

function visitStrict(text: string, visitor: Visitor): void {
  for (let at = 0, end; at < text.length; at = end) {
    const mark = text.charAt(at);
    end = at + 1;
    if (mark <= ' ') end = skip(BLANK, text, at);
    else if (mark === '"') end = visitString(text, at, visitor);
    else if (mark === ',' || mark === ':') visitor.onSeparator(mark, at);
    else if (mark === '{') visitor.onObjectBegin(at);
    else if (mark === '}') visitor.onObjectEnd(at);
    else if (mark === '[') visitor.onArrayBegin(at);
    else if (mark === ']') visitor.onArrayEnd(at);
    else {
      end = skip(WORD, text, at);
      visitor.onLiteralValue(JSON.parse(text.slice(at, end)) as number | boolean | null, at, end - at);
    }
  }
}

/** Comments and trailing commas are allowed, and so is a text with no value. */
export function scan(text: string, visitor: Visitor): void {
  if (isStrict(text)) {
    visitStrict(text, visitor);
    return;
  }
  const { visit, printParseErrorCode } = libraries.jsoncParser();
  const onError: JSONVisitor['onError'] = (code, at) => visitor.onError(printParseErrorCode(code), at);
  visit(text, { ...visitor, onError }, { allowTrailingComma: true, allowEmptyContent: true });
}
