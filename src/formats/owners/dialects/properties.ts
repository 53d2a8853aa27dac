// Java's Properties.
import { skip } from '../../lines.js';
import { escaped, type Escapes, type Owner, type Reading } from '../owner.js';

const ESCAPES: Escapes = { t: '\t', n: '\n', r: '\r', f: '\f' };
const VALUE = /[^\\\r\n]*(?:\\(?:\r\n|.|$)[^\\\r\n]*)*/sy;

function read(written: string): string {
  return written.replace(
    /\\(?:(?:\r\n?|\n)[ \t\f]*|u([\da-fA-F]{4})|(.)|$)/gs,
    (_all, code?: string, letter?: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter ?? ''] ?? letter ?? ''),
  );
}

/** Only ASCII, since one program reads the file as Latin-1 and the next as UTF-8. */
function write(text: string, marks: RegExp): string {
  const asCode = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return escaped(text.replace(marks, '\\$&'), /[\t\n\r\f]/g, ESCAPES).replace(/[^ -~]/g, asCode);
}

function readValue(source: string, start: number): Reading {
  const end = skip(VALUE, source, start);
  const written = source.slice(start, end);
  const isBad = /\\u(?![\da-fA-F]{4})/.test(written.replaceAll('\\\\', '_'));
  const doubt = isBad ? 'Java refuses "\\u" without four hex digits; write a backslash twice' : undefined;
  return { text: read(written), end, doubt };
}

export const properties: Owner = {
  name: 'Java',
  comments: '#!',
  equals: '=',
  key: /(?=[^=:])[^\\=: \t\f\r\n]*(?:\\(?:(?:\r\n?|\n)[ \t\f]*|.)[^\\=: \t\f\r\n]*)*/sy,
  separator: /(?:[ \t\f]|\\(?:\r\n?|\n))*[=:][ \t\f]*|[ \t\f]+/y,
  readKey: read,
  writeKey: (key) => write(key, /[\\=: ]|^[#![]/g),
  readValue,
  spellings: (text) => [write(text, /\\|^[ =:]/g)],
  bare: '',
  keepsBrackets: true,
  sharesKeys: true,
};
