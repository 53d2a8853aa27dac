// From a text to the tokens of its one document, or to a problem that quotes none of it.
import type { CST, ErrorCode, YAMLError } from 'yaml';
import { MAX_DEPTH, tooDeep } from '../../model/limits.js';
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

/** The parser recurses as it closes levels, so it is stopped while they open. */
function tokensOf(text: string): CST.Token[] {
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
  // Its check for repeated keys is quadratic, and types are the reader's business.
  const options = { uniqueKeys: false, schema: 'failsafe', resolveKnownTags: false };
  const [composed] = new (libraries.yaml().Composer)(options).compose(tokens, true, text.length);
  const [error] = composed?.errors ?? [];
  if (error)
    throw malformed(
      text,
      error.pos[0],
      `this is not valid YAML: ${noBreakSpaceAt(text, error.pos[0]) ?? reasonOf(error)}`,
    );
  if (second) throw malformed(text, second.offset, 'a second YAML document starts here, and a profile must be one');
  return { document, tagName: (source) => composed?.directives.tagName(source, () => undefined) };
}
