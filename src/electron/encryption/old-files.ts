import { sameBytes } from '../../disk/read.js';
import { failure } from '../../model/problem.js';
import { encryptedIn, textOfBytes } from '../../profile/file/sealed/sealed-text.js';
import { hasSyncStore, keyTagOf, unavailable, unwrap } from './key-store.js';
import { safeStorageCodec } from './safe-storage.js';
import { isSealed, seal } from './sealed.js';
import { readWhenFree, swap } from './swap.js';

/** A file or value that was decrypted ahead of time: its content, or why there is none. */
type Unconverted = { readonly bytes: Uint8Array } & ({ readonly plain: Buffer } | { readonly error: unknown });

function foreign(): Error {
  return failure('malformed-profile', "the file was not encrypted with this app's key store");
}

/** The files and the sealed values that `safeStorageCodec` wrote. */
export class OldFiles {
  readonly #unconverted: Unconverted[] = [];

  /** Never rejects: what is wrong with a file is reported by the profile that reads it. */
  async convert(file: string, key: Buffer): Promise<void> {
    const bytes = await readWhenFree(file).catch(() => undefined);
    if (!bytes?.length || isSealed(bytes)) return;
    const whole = await this.#open(bytes);
    const content = await this.#withNewValues(whole ?? bytes, key);
    const converted = whole ? seal(content, key) : content;
    if (!sameBytes(converted, bytes))
      await swap(file, bytes, converted)
        .soon()
        .catch(() => false);
  }

  /** A sealed text needs no quotes in any format, so another can take its place without parsing the file. */
  async #withNewValues(bytes: Uint8Array, key: Buffer): Promise<Uint8Array> {
    const file = Buffer.from(bytes);
    const encoding = file[0] === 0xff && file[1] === 0xfe && file.length % 2 === 0 ? 'utf16le' : 'latin1';
    let source = file.toString(encoding);
    for (const [text, encoded] of encryptedIn(source)) {
      const plain = isSealed(encoded) ? undefined : await this.#open(encoded);
      if (plain) source = source.replaceAll(text, textOfBytes(seal(plain, key)));
    }
    return Buffer.from(source, encoding);
  }

  /** The outcome is kept for `decode`, as the file may not be writable. */
  async #open(bytes: Uint8Array): Promise<Buffer | undefined> {
    try {
      const plain = (await unwrap(Buffer.from(bytes)))?.bytes;
      if (!plain) throw foreign();
      this.#unconverted.push({ bytes, plain });
      return plain;
    } catch (error) {
      this.#unconverted.push({ bytes, error });
      return undefined;
    }
  }

  decode(bytes: Uint8Array): Uint8Array {
    const known = this.#unconverted.find((each) => sameBytes(each.bytes, bytes));
    if (known && 'error' in known) throw known.error;
    if (known) return known.plain;
    if (hasSyncStore()) return safeStorageCodec().decode(bytes);
    if (keyTagOf(bytes) === undefined) throw foreign();
    throw unavailable('safeStorageCodec wrote it; name it in the option convert of keyStoreCodec');
  }
}
