// One value as it is stored. docs/secrets.md describes it, and every later version must read it.
import { sameBytes } from '../../../disk/read.js';
import type { Data } from '../../../model/data.js';
import { ConfigError, failure } from '../../../model/problem.js';
import type { Codec } from '../options.js';

const MARK = /^\s*sealed\.v(\d+)\./;
const ENCRYPTED = 'sealed.v1.';
/** For a file with no codec: a secret that would pass for a sealed one is only wrapped. */
const WRAPPED = 'sealed.v0.';
const CHECK_LENGTH = 8;

/** Whether it is meant as a sealed text, although it may be damaged. */
export function isSealedText(text: string | undefined): text is string {
  return text !== undefined && MARK.test(text);
}

export function isEncryptedText(text: string | undefined): text is string {
  return isSealedText(text) && !text.trimStart().startsWith(WRAPPED);
}

/** What a codec has made, as text. */
export function textOfBytes(bytes: Uint8Array): string {
  return ENCRYPTED + Buffer.from(bytes).toString('base64url');
}

/** The encrypted values anywhere in a file's text, each with what its codec has made. */
export function encryptedIn(source: string): Map<string, Buffer> {
  const found = [...source.matchAll(/sealed\.v1\.([\w-]+)/g)];
  return new Map(found.map(([text, body = '']) => [text, Buffer.from(body, 'base64url')]));
}

/** Not every codec notices a wrong key or a changed byte. */
function checkOf(json: Uint8Array): string {
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(json).digest('hex').slice(0, CHECK_LENGTH);
}

/** A codec's own error may quote what it was given, so only the key store's word is passed on. */
function isOfKeyStore(thrown: unknown): thrown is ConfigError {
  return thrown instanceof ConfigError && thrown.code === 'encryption-unavailable';
}

/** Throws an error that quotes nothing. */
export function sealValue(value: Data, codec: Codec | undefined): string {
  const json = Buffer.from(JSON.stringify(value));
  const payload = (): Buffer => Buffer.concat([Buffer.from(checkOf(json)), json]);
  if (!codec) return WRAPPED + payload().toString('base64url');
  try {
    const text = textOfBytes(codec.encode(payload()));
    if (sameBytes(Buffer.from(openText(text, codec)), json)) return text;
  } catch (thrown) {
    if (isOfKeyStore(thrown)) throw thrown;
  }
  throw failure('save-failed', 'the secretCodec cannot encode it, or cannot decode what it encodes');
}

/** Gives the value's JSON, or throws a `ConfigError` that quotes nothing. */
export function openText(text: string, codec: Codec | undefined): string {
  const version = MARK.exec(text)?.[1];
  if (version !== '0' && version !== '1') throw failure('invalid-value', 'a later version of varistore has sealed it');
  if (version === '1' && !codec) throw failure('encryption-unavailable', 'the profile has no secretCodec');
  const body = text.replace(MARK, '').trim();
  const bytes = Buffer.from(body, 'base64url');
  const isIntact = bytes.toString('base64url') === body;
  try {
    const payload = Buffer.from(version === '1' && codec ? codec.decode(bytes) : bytes);
    const json = payload.subarray(CHECK_LENGTH);
    if (isIntact && payload.toString('latin1', 0, CHECK_LENGTH) === checkOf(json)) return json.toString();
  } catch (thrown) {
    if (isOfKeyStore(thrown)) throw thrown;
  }
  throw failure('invalid-value', 'it is damaged, or was sealed with another key');
}
