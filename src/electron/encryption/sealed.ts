// Encrypted data as it is stored. docs/electron.md describes it, and every later version must read it.
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';
import { failure } from '../../model/problem.js';
import { unavailable } from './key-store.js';

const CIPHER = 'aes-256-gcm';
const MAGIC = Buffer.from('VSE');
const VERSION = 1;
const ID_BYTES = 8;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const HEADER_BYTES = MAGIC.length + 1 + ID_BYTES;

export function newKey(): Buffer {
  return randomBytes(32);
}

export function idOf(key: Buffer): string {
  return createHash('sha256').update(key).digest().toString('hex', 0, ID_BYTES);
}

export function isSealed(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

export function seal(plain: Uint8Array, key: Buffer): Buffer {
  const header = Buffer.concat([MAGIC, Buffer.of(VERSION), Buffer.from(idOf(key), 'hex')]);
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(header);
  return Buffer.concat([header, nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

export function unseal(sealed: Uint8Array, keyFor: (id: string) => Buffer): Buffer {
  const damaged = 'the encrypted data is damaged, or has been changed';
  if (sealed.length < HEADER_BYTES + NONCE_BYTES + TAG_BYTES) throw failure('malformed-profile', damaged);
  const header = Buffer.from(sealed.subarray(0, HEADER_BYTES));
  if (header[MAGIC.length] !== VERSION) throw unavailable('a later version of varistore has encrypted it');
  const key = keyFor(header.toString('hex', HEADER_BYTES - ID_BYTES));
  const start = HEADER_BYTES + NONCE_BYTES;
  const decipher = createDecipheriv(CIPHER, key, sealed.subarray(HEADER_BYTES, start));
  decipher.setAAD(header).setAuthTag(sealed.subarray(-TAG_BYTES));
  try {
    return Buffer.concat([decipher.update(sealed.subarray(start, -TAG_BYTES)), decipher.final()]);
  } catch (cause) {
    throw failure('malformed-profile', damaged, { cause });
  }
}
