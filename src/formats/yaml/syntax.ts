// From a text to the tokens of its one document, or to a problem that quotes none of it.
import type { CST, Document, ErrorCode, YAMLError } from 'yaml';
import { MAX_DEPTH, MAX_ENTRIES, MAX_YAML_TOKENS, tooDeep, tooMany } from '../../model/limits.js';
import libraries from '../libraries.cjs';
import { malformed, positionOf } from '../lines.js';
import { noBreakSpaceAt } from './doubts.js';

const NEEDS_QUOTES = 'a text with ": " in it needs quotes, and the keys of one mapping need the same indentation';

/** The parser's own messages may quote the text. */
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_DIRECTIVE: 'a line that starts with % is not a valid directive',
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts no known escape; use single quotes, or double it',
  BAD_INDENT: 'the indentation is wrong, or a bracket is not closed',
  BAD_SCALAR_START: 'a text that starts with this character needs quotes',
  BLOCK_AS_IMPLICIT_KEY: NEEDS_QUOTES,
  MULTILINE_IMPLICIT_KEY: 'a key needs a colon and a space after it, and the indentation of its neighbours',
  TAB_AS_INDENT: 'a tab is used for indentation, where only spaces are allowed',
  UNEXPECTED_TOKEN: 'this is not expected here; check the indentation, and quote a text that starts with a sign',
};

function reasonOf({ code, message }: YAMLError): string {
  if (message.startsWith('Implicit map keys')) return 'a key needs a colon and a space after it';
  if (code === 'MISSING_CHAR') return message.charAt(0).toLowerCase() + message.slice(1);
  return REASONS[code] ?? code.replaceAll('_', ' ').toLowerCase();
}

/** The lexer alone is quick and keeps nothing. A text of several lines counts for each, as the parser splits it. */
function requireFewTokens(text: string): void {
  if (text.length <= MAX_ENTRIES) return;
  const { Lexer, CST } = libraries.yaml();
  let [tokens, members, commas] = [0, 0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme !== CST.SCALAR) tokens++;
    // The parser builds a text in double quotes letter by letter, which takes the memory of a token for every four.
    if (lexeme.startsWith('"')) tokens += lexeme.length >> 2;
    for (let at = lexeme.indexOf('\n', 2); at > 0; at = lexeme.indexOf('\n', at + 1)) tokens++;
    if (lexeme === ':' || lexeme === '-') members++;
    else if (lexeme === ',' || lexeme === '[') commas++;
    if (tokens > MAX_YAML_TOKENS) throw tooMany('YAML tokens');
    if (members > MAX_ENTRIES || commas > MAX_ENTRIES) throw tooMany('entries');
  }
}

/** Only the first error is told, and the composer would make an object with a stack trace of each. */
function composedOf(tokens: readonly CST.Token[], length: number): Document.Parsed | undefined {
  // Its check for repeated keys is quadratic, and types are the reader's business.
  const options = { uniqueKeys: false, schema: 'failsafe', resolveKnownTags: false };
  const composer = new (libraries.yaml().Composer)(options);
  const inside = composer as unknown as { onError: (at: unknown, code: string, text: string, warns?: boolean) => void };
  const { onError } = inside;
  let errors = 0;
  inside.onError = (at, code, text, warns) => {
    if (!warns && errors++ === 0) onError(at, code, text);
  };
  const firstError = tokens.find(({ type }) => type === 'error');
  const [composed] = composer.compose(
    tokens.filter((token) => token.type !== 'error' || token === firstError),
    true,
    length,
  );
  return composed;
}

/** The parser recurses as it closes levels, so it is stopped while they open. */
function tokensOf(text: string): CST.Token[] {
  requireFewTokens(text);
  const { Lexer, Parser } = libraries.yaml();
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    const { offset } = parser;
    tokens.push(...parser.next(lexeme));
    // The document and a scalar lie on the stack too.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(positionOf(text, offset));
  }
  return [...tokens, ...parser.end()];
}

export interface Syntax {
  readonly document: CST.Document | undefined;
  /** The full name of a tag as it is written. */
  readonly tagName: (source: string) => string | null | undefined;
}

export function parseSyntax(text: string): Syntax {
  // The parser does not know a lone carriage return as a line end.
  const tokens = tokensOf(text.replace(/\r(?!\n)/g, '\n'));
  const [document, second] = tokens.filter((token) => token.type === 'document');
  const composed = composedOf(tokens, text.length);
  const [error] = composed?.errors ?? [];
  if (error)
    throw malformed(
      text,
      error.pos[0],
      `this is not valid YAML: ${noBreakSpaceAt(text, error.pos[0]) ?? reasonOf(error)}`,
    );
  if (second) throw malformed(text, second.offset, 'a second YAML document starts here, and a profile must be one');
  // The composed values are let go, as they would double the memory of a read.
  const directives = composed?.directives;
  return { document, tagName: (source) => directives?.tagName(source, () => undefined) };
}
