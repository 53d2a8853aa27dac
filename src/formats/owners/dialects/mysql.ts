import { skipBack } from '../../lines.js';
import { escaped, type Escapes, lowerCase, type Owner, plainHeader, type Reading } from '../owner.js';
import { restOfLine, unescaped } from '../owner.js';

const ESCAPES: Escapes = { n: '\n', t: '\t', r: '\r', b: '\b', s: ' ', '"': '"', "'": "'", '\\': '\\' };

/** Any "#" outside quotes starts a comment. */
function commentIn(line: string): number {
  let quote = '';
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    if (quote === '' && character === '#') return at;
    if (quote === '' && `"'`.includes(character)) quote = character;
    else if (character === quote) quote = '';
    else if (quote !== '' && character === '\\') at++;
  }
  return line.length;
}

function readValue(source: string, start: number): Reading {
  const line = restOfLine(source, start);
  const written = line.slice(0, skipBack(' \t\v\f', line, commentIn(line)));
  const text = /^(["']).*\1$/s.test(written) ? written.slice(1, -1) : written;
  return { text: unescaped(text, ESCAPES), end: start + written.length };
}

export const mysql: Owner = {
  name: 'MySQL',
  // "!" starts a directive, such as `!includedir`.
  comments: '#;!',
  equals: ' = ',
  readHeader: plainHeader,
  group: /^[^.]*(?:\.\d+)?(?=\.)/,
  needsGroup: true,
  key: /[\w.-]+/y,
  separator: /[ \t]*=[ \t\v\f]*/y,
  foldKey: (key) => lowerCase(key).replaceAll('-', '_'),
  foldGroup: lowerCase,
  readValue,
  spellings(text, { written }) {
    const quoted = `"${escaped(text, /[\n\t\r\b"\\]/g, ESCAPES)}"`;
    // The server reads bytes as Latin-1, in which the last of some UTF-8 characters is a space.
    return /^["']/.test(written) || /["']|[^ -~]$/.test(text) ? [quoted] : [text, quoted];
  },
  bare: 'true',
  repeatable:
    /^(?:replicate|binlog)[-_].*(?:db|table)$|^plugin[-_]load[-_]add$|^ignore[-_](?:table|database|db[-_]dir)$/,
};
