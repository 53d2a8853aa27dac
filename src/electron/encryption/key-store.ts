// The system's key store, through whichever safeStorage this Electron has: 42 added the asynchronous one, and 46
// removed the other. Each reads what the other wrote.
/* eslint-disable @typescript-eslint/no-deprecated -- before version 42 there is nothing else */
import { safeStorage } from 'electron';
import { type ConfigError, failure, messageOf } from '../../model/problem.js';

const LOCKED = "the system's key store is locked, or has refused this app";

export interface Unwrapped {
  readonly bytes: Buffer;
  /** Whether the key store has a newer key of its own by now. */
  readonly isStale: boolean;
}

export function unavailable(reason: string, cause?: unknown): ConfigError {
  return failure('encryption-unavailable', `the file cannot be encrypted or decrypted: ${reason}`, { cause });
}

export function hasSyncStore(): boolean {
  return typeof safeStorage.encryptString === 'function';
}

function hasAsyncStore(): boolean {
  return typeof safeStorage.encryptStringAsync === 'function';
}

export function syncObstacle(): string | undefined {
  if (process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text') {
    return "this desktop has no key store, and Electron's stand-in for one (basic_text) gives no protection";
  }
  return safeStorage.isEncryptionAvailable() ? undefined : LOCKED;
}

/** Chromium starts what it encrypts with the name of its key, such as `v11`. */
export function keyTagOf(wrapped: Uint8Array): string | undefined {
  return /^v\d\d/.exec(String.fromCharCode(...wrapped.subarray(0, 3)))?.[0];
}

async function requireStore(): Promise<void> {
  const obstacle = hasAsyncStore() ? undefined : syncObstacle();
  if (obstacle) throw unavailable(obstacle);
  if (hasAsyncStore() && !(await safeStorage.isAsyncEncryptionAvailable())) throw unavailable(LOCKED);
}

/** Encrypts bytes by way of Base64, since safeStorage takes text. Throws if that would give no protection. */
export async function wrap(bytes: Buffer): Promise<Buffer> {
  await requireStore();
  const text = bytes.toString('base64');
  let wrapped: Buffer;
  try {
    wrapped = hasAsyncStore() ? await safeStorage.encryptStringAsync(text) : safeStorage.encryptString(text);
  } catch (cause) {
    throw unavailable(LOCKED, cause);
  }
  // The asynchronous safeStorage calls itself available even so. Only the tag tells of the key that everyone has.
  if (process.platform === 'linux' && keyTagOf(wrapped) === 'v10') {
    throw unavailable("this desktop's key store is locked or absent, and Electron's fallback gives no protection");
  }
  return wrapped;
}

/** Gives nothing if the bytes are not from `wrap` with this key store, and throws if it cannot tell for now. */
export async function unwrap(wrapped: Buffer): Promise<Unwrapped | undefined> {
  await requireStore();
  try {
    const { result, shouldReEncrypt } = hasAsyncStore()
      ? await safeStorage.decryptStringAsync(wrapped)
      : { result: safeStorage.decryptString(wrapped), shouldReEncrypt: false };
    const bytes = Buffer.from(result, 'base64');
    return bytes.toString('base64') === result ? { bytes, isStale: shouldReEncrypt } : undefined;
  } catch (cause) {
    // The error has no code.
    if (messageOf(cause).includes('temporarily unavailable')) throw unavailable(LOCKED, cause);
    return undefined;
  }
}
