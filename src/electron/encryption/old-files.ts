import { sameBytes } from '../../disk/read.js';
import { failure } from '../../model/problem.js';
import { hasSyncStore, keyTagOf, unavailable, unwrap } from './key-store.js';
import { safeStorageCodec } from './safe-storage.js';
import { isSealed, seal } from './sealed.js';
import { readWhenFree, swap } from './swap.js';

/** A file that was decrypted ahead of time, and is still as it was: its content, or why there is none. */
type Unconverted = { readonly bytes: Uint8Array } & ({ readonly plain: Buffer } | { readonly error: unknown });

function foreign(): Error {
  return failure('malformed-profile', "the file was not encrypted with this app's key store");
}

/** The files that `safeStorageCodec` wrote. */
export class OldFiles {
  readonly #unconverted: Unconverted[] = [];

  /** Never rejects: what is wrong with a file is reported by the profile that reads it. */
  async convert(file: string, key: Buffer): Promise<void> {
    const bytes = await readWhenFree(file).catch(() => undefined);
    if (!bytes?.length || isSealed(bytes)) return;
    try {
      const plain = (await unwrap(Buffer.from(bytes)))?.bytes;
      if (!plain) throw foreign();
      const isConverted = await swap(file, bytes, seal(plain, key))
        .soon()
        .catch(() => false);
      if (!isConverted) this.#unconverted.push({ bytes, plain });
    } catch (error) {
      this.#unconverted.push({ bytes, error });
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
