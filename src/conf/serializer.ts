// From the bytes of a store's file to its items, and back.
import { isUtf8 } from 'node:buffer';
import { Cipher } from './cipher.js';
import { editJson, parseJson, stringify } from './json-text.js';
import type { StoreOptions } from './options.js';
import { asItems, copy, isObject, isPlain, type Items } from './values.js';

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

  constructor(options: StoreOptions<Items>, file: string) {
    const { serialize, deserialize } = options;
    this.isCustom = Boolean(serialize ?? deserialize);
    this.cipher = Cipher.of(options);
    this.#serialize = serialize ?? stringify;
    this.#deserialize = deserialize ?? ((text) => parseJson(text, file, { takesComments: !serialize }));
    this.#givesJson = !deserialize;
  }

  /** Throws what `deserialize` throws, or that the file cannot be decrypted. */
  read(bytes: Buffer): Contents {
    const errors: unknown[] = [];
    for (const plain of this.cipher?.readings(bytes) ?? [bytes]) {
      try {
        return this.readPlain(plain);
      } catch (thrown) {
        errors.push(thrown);
      }
    }
    throw errors[0];
  }

  readPlain(bytes: Buffer): Contents {
    const text = bytes.toString();
    const value = this.#deserialize(text);
    const hasItems = isObject(value) && !Array.isArray(value);
    const plain = this.#givesJson || isPlain(value);
    return {
      text,
      isWhole: hasItems && isUtf8(bytes),
      isPlain: plain,
      // Only `deserialize` knows how to make the instances of its classes.
      items: () => (hasItems ? asItems(plain ? copy(value) : (this.#deserialize(text) as object)) : asItems()),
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
}
