// The parser, with its errors turned into problems.
import type { AST } from 'toml-eslint-parser' with { 'resolution-mode': 'import' };
import libraries from '../libraries.cjs';
import { malformed, skipBack } from '../lines.js';
import { applySplices } from '../splice.js';
import { type LongString, refuseLongNumber, survey } from './survey.js';

function likelyCause(text: string, offset: number, message: string): string {
  if (/\r(?!\n)/.test(text)) return '; a line must end in LF or CRLF, and not in CR alone';
  if (/[\u00A0\u202F]/.test(text.charAt(offset))) return '; this is a no-break space';
  if (/[\u2018-\u201E]/.test(text.charAt(offset))) return '; quotes must be straight ones';
  if (text.startsWith('```', offset)) return '; this is a code fence of Markdown';
  if (message.includes('escape')) return '; double each backslash, or use single quotes';
  if (text.charAt(skipBack(' \t', text, offset) - 1) === '=' && /\S/.test(text.charAt(offset)))
    return '; a text needs quotes, and true and false are in lower case';
  return offset >= text.trimEnd().length ? '; is the file cut off?' : '';
}

/** Takes TOML 1.1 too, although only 1.0 is written. An error is placed in `text`, at `at` if that is given. */
function parsed(source: string, text: string, at?: number): AST.TOMLTopLevelTable {
  const { parseTOML, ParseError } = libraries.tomlParser();
  try {
    const program = parseTOML(source, { tomlVersion: '1.1' });
    // They take much of the memory, and every node would keep them alive.
    program.tokens = [];
    program.comments = [];
    return program.body[0];
  } catch (error) {
    if (error instanceof RangeError) refuseLongNumber(source, text);
    if (!(error instanceof ParseError)) throw error;
    // The code point may be part of a secret.
    const message = error.message.toLowerCase().replace(/(?<=code point) \S+/, '');
    const offset = at ?? error.index;
    throw malformed(text, offset, `this is not valid TOML: ${message}${likelyCause(text, offset, message)}`);
  }
}

/** Gives the parser only the escapes and control characters of a string, and each of them once. */
function valueOf(text: string, { start, end, quotes }: LongString): string {
  const special = quotes.startsWith('"')
    ? /\\(?:[ \t]*\r?\n[ \t\r\n]*|u\w{4}|U\w{8}|x\w\w|.)|\r\n|\p{Cc}/gsu
    : /\r\n|\p{Cc}/gu;
  const from = start + quotes.length;
  const known = new Map<string, string>();
  return text.slice(from, end - quotes.length).replace(special, (piece, at: number) => {
    if (at === 0 && piece.endsWith('\n')) return '';
    if (!known.has(piece)) {
      const [pair] = parsed(`a=${quotes}.${piece}${quotes}`, text, from + at).body as AST.TOMLKeyValue[];
      known.set(piece, (pair?.value as AST.TOMLStringValue).value.slice(1));
    }
    return known.get(piece) ?? '';
  });
}

export function parseToml(text: string): AST.TOMLTopLevelTable {
  const long = new Map(survey(text).map((string) => [string.end, string]));
  // What the parser cannot take gives way to as many spaces: a byte-order mark, and all of a long string but its end.
  const masks = [...long.values()].map(({ start, end }) => ({ start, end, text: '""'.padStart(end - start) }));
  const table = parsed(applySplices(text, masks).replace(/^\uFEFF/, ' '), text);
  if (long.size === 0) return table;
  libraries.tomlParser().traverseNodes(table, {
    enterNode: () => undefined,
    leaveNode(node) {
      if (node.type === 'TOMLKey') node.range[0] = node.keys[0]?.range[0] ?? node.range[0];
      const string = node.type === 'TOMLValue' || node.type === 'TOMLQuoted' ? long.get(node.range[1]) : undefined;
      if (string) Object.assign(node, { value: valueOf(text, string), range: [string.start, string.end] });
    },
  });
  return table;
}

/** Whether every reader of TOML 1.0 takes this text as a date or a time. */
export function isDate(text: string): boolean {
  const time = String.raw`\d\d:\d\d:[0-5]\d(?:\.\d+)?`;
  const pattern = new RegExp(
    String.raw`^(?:(?!0000)\d{4}-\d\d-\d\d(?:[T ]${time}(?:Z|[-+]\d\d:\d\d)?)?|${time})$`,
    'i',
  );
  if (!pattern.test(text)) return false;
  try {
    parseToml(`date = ${text}`);
    return true;
  } catch {
    return false;
  }
}
