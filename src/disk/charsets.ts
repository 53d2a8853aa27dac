// Character sets. Those that most files use need no library.
import { failure, messageOf } from '../model/problem.js';
import libraries from './libraries.cjs';

export interface Charset {
  readonly name: string;
  /** Gives `undefined` for bytes that are not valid. */
  decode(bytes: Uint8Array): string | undefined;
  /** Writes some stand-in for a character that the set lacks. */
  encode(text: string): Uint8Array;
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export const utf8: Charset = {
  name: 'utf-8',
  decode(bytes) {
    const text = bufferOf(bytes).toString('utf8');
    return !text.includes('\uFFFD') || Buffer.from(text).equals(bytes) ? text : undefined;
  },
  encode: (text) => Buffer.from(text),
};

function utf16(name: string, inOrder: (bytes: Buffer) => Buffer): Charset {
  return {
    name,
    decode: (bytes) => (bytes.length % 2 === 0 ? inOrder(Buffer.from(bytes)).toString('utf16le') : undefined),
    encode: (text) => inOrder(Buffer.from(text, 'utf16le')),
  };
}

export const utf16le = utf16('utf-16le', (bytes) => bytes);
export const utf16be = utf16('utf-16be', (bytes) => bytes.swap16());

const latin1: Charset = {
  name: 'iso-8859-1',
  decode: (bytes) => bufferOf(bytes).toString('latin1'),
  encode: (text) => Buffer.from(text, 'latin1'),
};

/** Bytes 0x80 to 0x9F. The five that have no character stand for themselves, so that every byte comes back. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

export const windows1252 = {
  name: 'windows-1252',
  decode: (bytes: Uint8Array): string =>
    bufferOf(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9F]/g, (byte) => WINDOWS.charAt(byte.charCodeAt(0) - 0x80)),
  encode(text: string): Uint8Array {
    const toByte = (character: string): string =>
      WINDOWS.includes(character) ? String.fromCharCode(0x80 + WINDOWS.indexOf(character)) : '?';
    return latin1.encode(text.replace(/[\x80-\x9F\u0100-\uFFFF]/g, toByte));
  },
} satisfies Charset;

const BUILT_IN = new Map<string, Charset>(
  Object.entries({
    utf8,
    utf16: utf16le,
    utf16le,
    unicode: utf16le,
    ucs2: utf16le,
    utf16be,
    latin1,
    iso88591: latin1,
    windows1252,
    cp1252: windows1252,
  }),
);

/** Asks for the codec, since iconv's own `encodingExists` also says no where a table cannot be loaded. */
function iconvKnows(name: string): boolean {
  try {
    libraries.iconv().getCodec(name);
    return true;
  } catch (cause) {
    const reason = messageOf(cause);
    if (reason.startsWith('Encoding not recognized')) return false;
    const [firstLine] = reason.split('\n');
    throw failure('unreadable-profile', `the code for the encoding "${name}" cannot be loaded: ${firstLine}`, {
      cause,
    });
  }
}

/** Gives `undefined` for a name that is no encoding. */
export function findCharset(name: string): Charset | undefined {
  const builtIn = BUILT_IN.get(name.toLowerCase().replace(/[^a-z\d]/g, ''));
  if (builtIn) return builtIn;
  if (!iconvKnows(name)) return undefined;
  const iconv = libraries.iconv();
  return {
    name,
    decode(bytes) {
      const text = iconv.decode(bufferOf(bytes), name, { stripBOM: false });
      return text.includes('\uFFFD') && !iconv.encode(text, name).equals(bytes) ? undefined : text;
    },
    encode: (text) => iconv.encode(text, name, { addBOM: false }),
  };
}

export function charsetNamed(name: string): Charset {
  const charset = findCharset(name);
  if (charset) return charset;
  throw failure('malformed-profile', `the encoding "${name}" is unknown; name the right one with the encoding option`);
}
