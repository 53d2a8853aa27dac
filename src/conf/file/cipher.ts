// An encrypted file is 16 random bytes, a colon, the encrypted text and, for GCM, a tag of 16 bytes. The random bytes are
// both the initialization vector and the salt of the key.
import type { BinaryLike, CipherGCM, DecipherGCM } from 'node:crypto';
import type { StoreOptions } from '../options.js';

const ALGORITHMS = ['aes-256-cbc', 'aes-256-gcm', 'aes-256-ctr'];
const IV_BYTES = 16;
const TAG_BYTES = 16;
const COLON = Buffer.from(':');

/** Loaded at first need, as it takes as long as the rest of a store's start. */
const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');

/** The file is not encrypted with this key and algorithm, or has been changed since. */
export class DecryptionError extends Error {}

export const looksEncrypted = (bytes: Buffer): boolean => bytes[IV_BYTES] === COLON[0];

export class Cipher {
  readonly #password: BinaryLike;
  readonly #algorithm: string;

  /** Gives nothing for a store that is not encrypted. */
  static of(options: Pick<StoreOptions<never>, 'encryptionKey' | 'encryptionAlgorithm'>): Cipher | undefined {
    const { encryptionKey, encryptionAlgorithm = 'aes-256-cbc' } = options;
    if (!ALGORITHMS.includes(encryptionAlgorithm))
      throw new TypeError(`\`encryptionAlgorithm\` must be one of ${ALGORITHMS.join(', ')}`);
    if (encryptionKey === '') throw new TypeError('`encryptionKey` is empty; leave it out for a plain file');
    return encryptionKey ? new Cipher(encryptionKey as BinaryLike, encryptionAlgorithm) : undefined;
  }

  private constructor(password: BinaryLike, algorithm: string) {
    this.#password = password;
    this.#algorithm = algorithm;
  }

  encrypt(plain: Uint8Array): Buffer {
    const iv = crypto().randomBytes(IV_BYTES);
    // Up to version 14, conf knows only CBC and takes the salt as text. ASCII is the same either way, and leaves 112 bits.
    if (this.#algorithm === 'aes-256-cbc') iv.set(iv.map((byte) => byte & 0x7f));
    const cipher = crypto().createCipheriv(this.#algorithm, this.#key(iv), iv);
    const parts = [iv, COLON, cipher.update(plain), cipher.final()];
    if (this.#hasTag) parts.push((cipher as CipherGCM).getAuthTag());
    return Buffer.concat(parts);
  }

  /**
   * Gives what the bytes may stand for, the likeliest first. Only GCM can tell a wrong key for certain, so the caller
   * takes the first that parses.
   */
  *readings(bytes: Buffer): Generator<Buffer> {
    const iv = bytes.subarray(0, IV_BYTES);
    // Up to version 14, conf took the salt as text.
    for (const salt of looksEncrypted(bytes) ? [iv, iv.toString()] : []) {
      const plain = this.#decrypt(bytes, salt);
      if (plain) yield plain;
    }
    if (this.#algorithm === 'aes-256-cbc') yield bytes;
  }

  get #hasTag(): boolean {
    return this.#algorithm === 'aes-256-gcm';
  }

  #key(salt: BinaryLike): Buffer {
    return crypto().pbkdf2Sync(this.#password, salt, 10_000, 32, 'sha512');
  }

  #decrypt(bytes: Buffer, salt: BinaryLike): Buffer | undefined {
    const decipher = crypto().createDecipheriv(this.#algorithm, this.#key(salt), bytes.subarray(0, IV_BYTES));
    const body = bytes.subarray(IV_BYTES + 1, this.#hasTag ? -TAG_BYTES : undefined);
    try {
      if (this.#hasTag) (decipher as DecipherGCM).setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([decipher.update(body), decipher.final()]);
    } catch {
      return undefined;
    }
  }
}
