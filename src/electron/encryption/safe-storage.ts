/* eslint-disable @typescript-eslint/no-deprecated -- a profile is read synchronously, and the successors are not */
import { app, safeStorage } from 'electron';
import type { Codec } from '../../profile/file/options.js';
import { hasSyncStore, syncObstacle, unavailable } from './key-store.js';

function obstacle(): string | undefined {
  if (!app.isReady()) return 'the app is not ready; make the manager after app.whenReady()';
  if (!hasSyncStore())
    return 'this Electron has no synchronous safeStorage, which version 46 removed; use keyStoreCodec';
  return syncObstacle();
}

function requireKeyStore(): void {
  const reason = obstacle();
  if (reason) throw unavailable(reason);
}

/**
 * Encrypts a file with a key that the system keeps. While that is not ready or would give no protection, the file is
 * neither read nor written, and the problem `encryption-unavailable` says why. It ends with Electron 45;
 * `keyStoreCodec` succeeds it, and converts its files.
 * @example appProfiles({ codec: safeStorageCodec() })
 */
export function safeStorageCodec(): Codec {
  // Through Base64, since safeStorage takes text and a file may be in any encoding.
  return {
    decode(bytes) {
      requireKeyStore();
      return Buffer.from(safeStorage.decryptString(Buffer.from(bytes)), 'base64');
    },
    encode(bytes) {
      requireKeyStore();
      return safeStorage.encryptString(Buffer.from(bytes).toString('base64'));
    },
  };
}
