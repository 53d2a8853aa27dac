// From the bytes of a store's file to its items, and back.
import { isUtf8 } from 'node:buffer';
import { Cipher, DecryptionError, looksEncrypted } from './cipher.js';
import { editJson, parseJson, stringify, withoutMark } from './json-text.js';
import type { StoreOptions } from '../options.js';
import { asItems, copy, isObject, isPlain, type Items } from '../values.js';

/** What a file holds at one moment. */
export interface Contents {
  /** Decrypted. */
  readonly text: string;
  /** Whether the items are all that the file holds. It may also be an array, or have bytes that are not UTF-8. */
  readonly isWhole: boolean;
  /** Whether the items are only arrays, plain objects and primitives. */
  readonly isPlain: boolean;
  /** The items, as a copy that is the caller's own. */
  items(): Items;
  /** Whether `stringify` gives this very text, so that writing the file anew moves nothing. */
  hasOwnLayout(): boolean;
}

export class Serializer {
  /** Whether the file is in a format of the program's own. */
  readonly isCustom: boolean;
  readonly cipher: Cipher | undefined;
  readonly #serialize: (items: Items) => unknown;
  readonly #deserialize: (text: string) => unknown;
  readonly #givesJson: boolean;
  readonly #file: string;

  constructor(options: StoreOptions<Items>, file: string) {
    const { serialize, deserialize } = options;
    this.isCustom = Boolean(serialize ?? deserialize);
    this.cipher = Cipher.of(options);
    this.#serialize = serialize ?? stringify;
    this.#deserialize = deserialize ?? ((text) => parseJson(text, file, { takesComments: !serialize }));
    this.#givesJson = !deserialize;
    this.#file = file;
  }

  /** Throws what `deserialize` throws, or that the file cannot be decrypted. */
  read(bytes: Buffer): Contents {
    const errors: unknown[] = [];
    let doubtful: Contents | undefined;
    for (const plain of this.cipher?.readings(bytes) ?? [bytes]) {
      try {
        const contents = this.readPlain(plain);
        if (contents.isWhole) return contents;
        // A lenient format, such as YAML, also parses what a wrong salt gives.
        doubtful ??= contents;
      } catch (thrown) {
        errors.push(thrown);
      }
    }
    if (!doubtful) throw this.#failure(bytes, errors);
    if (!this.cipher && !isUtf8(bytes))
      process.emitWarning(`${this.#file} is not in UTF-8, so some of its letters are misread; save it as UTF-8`);
    return doubtful;
  }

  readPlain(bytes: Buffer): Contents {
    const text = bytes.toString();
    // As in conf, an encrypted store's `deserialize` is not given a byte-order mark.
    const parse = (): unknown => this.#deserialize(this.cipher ? withoutMark(text) : text);
    const value = parse();
    const hasItems = isObject(value) && !Array.isArray(value);
    const plain = this.#givesJson || isPlain(value);
    return {
      text,
      isWhole: hasItems && isUtf8(bytes),
      isPlain: plain,
      // Only `deserialize` knows how to make the instances of its classes.
      items: () => (hasItems ? asItems(plain ? copy(value) : (parse() as object)) : asItems()),
      hasOwnLayout: () => !hasItems || text === stringify(value),
    };
  }

  /** The plain bytes of a file that holds these items, in the layout that it had `before`. */
  writePlain(items: Items, before: Contents | undefined): Buffer {
    const written = this.#serialize(items);
    if (ArrayBuffer.isView(written)) return Buffer.from(written.buffer, written.byteOffset, written.byteLength);
    if (typeof written !== 'string')
      throw new TypeError(`\`serialize\` must give a string or a Uint8Array, not ${typeof written}`);
    const keepsLayout = before && !this.isCustom && !before.hasOwnLayout();
    return Buffer.from(keepsLayout ? editJson(before.text, written) : written);
  }

  /** Why no reading of these bytes would do. The error of a program's own `deserialize` stays as it is. */
  #failure(bytes: Buffer, errors: readonly unknown[]): unknown {
    const mismatch = `${this.#file} cannot be decrypted with this \`encryptionKey\` and \`encryptionAlgorithm\``;
    if (errors.length === 0) return new DecryptionError(mismatch);
    if (!this.#givesJson || isUtf8(bytes)) return errors[0];
    if (!looksEncrypted(bytes))
      return new SyntaxError(`${this.#file} is damaged, or in UTF-16 or a code page; it must be JSON in UTF-8`);
    return new SyntaxError(this.cipher ? mismatch : `${this.#file} seems to be encrypted; give its \`encryptionKey\``);
  }
}
