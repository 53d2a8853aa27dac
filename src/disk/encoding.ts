// Bytes to text and back, such that what was not edited comes back byte for byte.
import { failure, type Problem, warning } from '../model/problem.js';
import { bufferOf, type Charset, charsetNamed, utf16be, utf16le, utf8, windows1252 } from './charsets.js';
import { sameBytes } from './read.js';

/** How one file is encoded. */
export interface Encoding {
  readonly name: string;
  readonly canEncode: (text: string) => boolean;
  readonly encode: (text: string) => Uint8Array;
}

export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
  readonly doubt?: Problem;
}

export interface Hints {
  /** The user's option. Only a byte-order mark beats it. */
  readonly encoding: string | undefined;
  /** The encoding that a file declares, given its first bytes as Latin-1. */
  readonly declared: (head: string) => string | undefined;
}

const NO_MARK = new Uint8Array();
const MARKS = [
  { name: 'utf-8', mark: Buffer.of(0xef, 0xbb, 0xbf) },
  { name: 'utf-32le', mark: Buffer.of(0xff, 0xfe, 0, 0) },
  { name: 'utf-32be', mark: Buffer.of(0, 0, 0xfe, 0xff) },
  { name: 'utf-16le', mark: Buffer.of(0xff, 0xfe) },
  { name: 'utf-16be', mark: Buffer.of(0xfe, 0xff) },
];
const HEAD_BYTES = 8192;

/** Sets such as Shift_JIS have two spellings for some characters. This keeps the file's own. */
function keepingSpellings(charset: Charset, bytes: Uint8Array, text: string): Charset['encode'] {
  const spellings = new Map<string, Uint8Array>();
  const lines = text.split(/(?<=\n)/);
  for (let start = 0, at = 0; start < bytes.length; at++) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    spellings.set(lines[at] ?? '', bytes.subarray(start, end));
    start = end;
  }
  return (edited) => Buffer.concat(edited.split(/(?<=\n)/).map((line) => spellings.get(line) ?? charset.encode(line)));
}

function encodingOf(charset: Charset, mark: Uint8Array, encode = (text: string) => charset.encode(text)): Encoding {
  return {
    name: charset.name,
    canEncode: (text) => charset.decode(charset.encode(text)) === text,
    encode: (text) => (mark.length === 0 ? encode(text) : Buffer.concat([mark, encode(text)])),
  };
}

function decodeAs(charset: Charset, bytes: Uint8Array, mark: Uint8Array = NO_MARK): Decoded {
  const body = bytes.subarray(mark.length);
  const text = charset.decode(body);
  if (text === undefined) {
    throw failure(
      'malformed-profile',
      `the file is not valid ${charset.name}; it is cut off, or needs the encoding option`,
    );
  }
  const comesBack = charset === utf8 || sameBytes(charset.encode(text), body);
  return { text, encoding: encodingOf(charset, mark, comesBack ? undefined : keepingSpellings(charset, body, text)) };
}

/** The encoding of a file that has no content yet. */
export function newEncoding(name = 'utf-8'): Encoding {
  const charset = charsetNamed(name);
  const mark = charset === utf8 ? undefined : MARKS.find((each) => each.name === charset.name)?.mark;
  return encodingOf(charset, mark ?? NO_MARK);
}

/** UTF-16 with no mark shows in its first two characters, which in a profile are ASCII. */
function unmarkedUtf16([a, b, c, d]: Uint8Array): Charset | undefined {
  if (a && c && b === 0 && d === 0) return utf16le;
  return b && d && a === 0 && c === 0 ? utf16be : undefined;
}

export function decode(bytes: Uint8Array, hints: Hints): Decoded {
  const marked = MARKS.find(({ mark }) => mark.equals(bytes.subarray(0, mark.length)));
  if (marked) return decodeAs(charsetNamed(marked.name), bytes, marked.mark);
  const given = unmarkedUtf16(bytes) ?? (hints.encoding === undefined ? undefined : charsetNamed(hints.encoding));
  if (given) return decodeAs(given, bytes);

  const asUtf8 = utf8.decode(bytes);
  const declared = hints.declared(bufferOf(bytes).toString('latin1', 0, HEAD_BYTES));
  // A declaration that can be read as single bytes is not in UTF-16, whatever it says.
  if (declared !== undefined && !/^(?:utf|ucs|unicode)/i.test(declared)) {
    const charset = charsetNamed(declared);
    if (asUtf8 === undefined || asUtf8.length === bytes.length) return decodeAs(charset, bytes);
    const declaredFits = charset.decode(bytes) !== undefined;
    const text = `the file declares ${declared} but looks like UTF-8, and is read as ${declaredFits ? declared : 'UTF-8'}; the encoding option settles it`;
    return { ...decodeAs(declaredFits ? charset : utf8, bytes), doubt: warning('unknown-encoding', text) };
  }
  if (asUtf8 !== undefined) return { text: asUtf8, encoding: encodingOf(utf8, NO_MARK) };
  const text =
    'the file is not UTF-8, and is read as windows-1252; if that is wrong, name its encoding with the encoding option';
  const line = bufferOf(bytes).toString().split('\uFFFD', 1).join().split('\n').length;
  return { ...decodeAs(windows1252, bytes), doubt: warning('unknown-encoding', text, { line }) };
}
