import path from 'node:path';
import { app } from 'electron';
import { isList } from '../../model/data.js';
import { refuseUnknownOptions } from '../../model/option-slips.js';
import { ConfigError, failure, messageOf } from '../../model/problem.js';
import type { Codec } from '../../profile/file/options.js';
import { settingsFolder } from '../app-profiles.js';
import { ensureStored, type Keys, openKeys } from './key-file.js';
import { unavailable } from './key-store.js';
import { OldFiles } from './old-files.js';
import { isSealed, seal, unseal } from './sealed.js';
import { requireElectron } from '../version.js';

const KEY_FILE = 'varistore.key';

/** The options of `keyStoreCodec`. */
export interface KeyStoreOptions {
  /**
   * Files that `safeStorageCodec` may have written, or sealed values in, to be converted. Paths start from the `settings` folder of `userData`.
   * @example ['settings.json']
   */
  readonly convert?: readonly string[];
}

function checkUse(options: KeyStoreOptions): void {
  requireElectron('keyStoreCodec');
  refuseUnknownOptions(options, ['convert'], 'keyStoreCodec');
  const files: unknown = options.convert ?? [];
  if (!isList(files) || files.some((file) => typeof file !== 'string')) {
    throw failure('invalid-use', "convert must be a list of paths, such as ['settings.json']");
  }
  // Waiting here would hang a top-level await: the app is not ready until its ES module has run.
  if (!app.isReady()) throw failure('invalid-use', 'the app is not ready; call keyStoreCodec after app.whenReady()');
}

function refusing(keyFile: string, cause: unknown): Codec {
  const isOfKeyStore = cause instanceof ConfigError && cause.code === 'encryption-unavailable';
  const refuse = (): never => {
    throw isOfKeyStore ? cause : unavailable(`the key file ${keyFile} cannot be used: ${messageOf(cause)}`, cause);
  };
  return { decode: refuse, encode: refuse };
}

function keyFor(id: string, { opened, locked }: Keys): Buffer {
  const key = opened.get(id);
  if (key) return key;
  if (locked.has(id)) throw locked.get(id);
  throw failure(
    'malformed-profile',
    `it was encrypted with a key that ${KEY_FILE} lacks, or the key store cannot open`,
  );
}

/**
 * Encrypts with a key that the system's key store protects. Only getting that key is awaited, so reads stay synchronous.
 * If it cannot be had, files are neither read nor written, and the problem `encryption-unavailable` says why.
 * Call it once the app is ready.
 * @example appProfiles({ codec: await keyStoreCodec() })
 */
export async function keyStoreCodec(options: KeyStoreOptions = {}): Promise<Codec> {
  checkUse(options);
  const folder = settingsFolder();
  const keyFile = path.join(folder, KEY_FILE);
  let keys: Keys;
  try {
    keys = await openKeys(keyFile);
  } catch (cause) {
    return refusing(keyFile, cause);
  }
  const old = new OldFiles();
  for (const file of options.convert ?? []) await old.convert(path.resolve(folder, file), keys.current);
  return {
    decode: (bytes) => (isSealed(bytes) ? unseal(bytes, (id) => keyFor(id, keys)) : old.decode(bytes)),
    encode(bytes) {
      ensureStored(keyFile, keys.stored);
      return seal(bytes, keys.current);
    },
  };
}
