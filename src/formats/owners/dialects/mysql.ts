import { restOfLine, skipBack } from '../../lines.js';
import { escaped, type Escapes, lowerCase, type Owner, plainHeader, type Reading } from '../owner.js';
import { unescaped } from '../owner.js';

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
  // MySQL trims bytes as Latin-1, in which the last byte of "à" is a space.
  const isCut = new TextEncoder().encode(written.slice(-2)).at(-1) === 0xa0;
  const doubt = isCut ? 'MySQL cuts a byte off the last character of this value; put it in quotes' : undefined;
  return { text: unescaped(text, ESCAPES), end: start + written.length, doubt };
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
    return /["']/.test(written.charAt(0) + text) ? [quoted] : [text, quoted];
  },
  bare: 'true',
  repeatable:
    /^(?:replicate|binlog)[-_].*(?:db|table)$|^plugin[-_]load[-_]add$|^ignore[-_](?:table|database|db[-_]dir)$/,
};
