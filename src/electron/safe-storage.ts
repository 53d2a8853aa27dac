/* eslint-disable @typescript-eslint/no-deprecated -- a profile is read synchronously, and the successors are not */
import { app, safeStorage } from 'electron';
import { failure } from '../model/problem.js';
import type { Codec } from '../profile/file/options.js';

function obstacle(): string | undefined {
  if (!app.isReady()) return 'the app is not ready; make the manager after app.whenReady()';
  if (typeof safeStorage.encryptString !== 'function') {
    return 'this Electron has no synchronous safeStorage, which version 46 removed';
  }
  if (process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text') {
    return "this desktop has no key store, and Electron's stand-in for one (basic_text) gives no protection";
  }
  return safeStorage.isEncryptionAvailable() ? undefined : "the system's key store is locked, or has refused this app";
}

function requireKeyStore(): void {
  const reason = obstacle();
  if (reason) throw failure('encryption-unavailable', `the file cannot be encrypted or decrypted: ${reason}`);
}

/**
 * Encrypts a file with a key that the system keeps. While that is not ready or would give no protection, the file is
 * neither read nor written, and the problem `encryption-unavailable` says why.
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
