// Replaces a file so that, whenever the power fails, it is either the old one or the new one.
import fs from 'node:fs';
import path from 'node:path';
import { mayCopy } from './attributes.js';
import { PRIVATE } from './copies.js';
import type { Destination } from './destination.js';
import { fill, makeFolder, overwrite, syncFolder } from './durable.js';
import { isStillSafe, type Replacement, retireCopy, writeInPlace } from './in-place.js';
import { keepCopy } from './keep-copy.js';
import { acquire, type Lock } from './lock.js';
import { sameBytes } from '../read.js';
import type { Steps } from '../steps.js';
import { attempt, hasCode, isRefusal, whileHeld } from '../system-errors.js';

/** How long a write waits for other writers, all told. */
export const TIMEOUT_MS = 10_000;

/** What a write has decided, under the lock. */
export interface Decision<T> {
  /** What the file held. If it holds something else just before the rename, the write decides again. */
  readonly basis: Uint8Array | undefined;
  /** The new content, or nothing to leave the file alone. */
  readonly bytes?: Uint8Array;
  /** Keeps the old content beside the file first, under its name with this ending. */
  readonly keepAs?: string;
  /** What that copy holds, if not the old content as it is. */
  readonly kept?: Uint8Array;
  /** Called the moment that the new content is in place, or it is clear that none is needed, with the path of that copy. */
  readonly landed: (copy?: string) => T;
}

export interface HeldLock {
  readonly deadline: number;
  /** To be called now and then by a decision that waits. */
  readonly refresh: () => void;
}

/** How long a rename waits for a program that has the file open. A blocking save stalls its program for as long. */
const RENAME_MS = 250;
/** The same, where the last write waited in vain. */
const RENAME_AGAIN_MS = 15;

/** The files that were last written in place. */
const unrenamable = new Set<string>();

/** Gives the new file the mode and owner of the old one, as far as the system allows. */
function inherit(lock: Lock, target: string): void {
  const old = fs.statSync(target, { throwIfNoEntry: false });
  if (!old) return;
  // A rename would get past a file's own "read only".
  fs.accessSync(target, fs.constants.W_OK);
  const { descriptor } = lock;
  const fresh = fs.fstatSync(descriptor);
  if (fresh.gid !== old.gid) attempt(() => fs.fchownSync(descriptor, -1, old.gid));
  if (fresh.uid !== old.uid) attempt(() => fs.fchownSync(descriptor, old.uid, -1));
  if (fresh.mode !== old.mode) attempt(() => fs.fchmodSync(descriptor, old.mode & 0o7777));
}

/** Returns false if the lock was lost, or someone who takes no lock has changed the file. */
function* commit(replacement: Replacement): Steps<boolean> {
  const { lock, target, bytes } = replacement;
  if (!lock.isBeside) return yield* writeInPlace(replacement);
  const rename = (): boolean => {
    if (!isStillSafe(replacement)) return false;
    lock.renameTo(target);
    unrenamable.delete(target);
    return true;
  };
  inherit(lock, target);
  yield* mayCopy() ? overwrite(lock.descriptor, bytes) : fill(lock.descriptor, bytes);
  try {
    return yield* whileHeld(rename, { limit: unrenamable.has(target) ? RENAME_AGAIN_MS : RENAME_MS });
  } catch (error) {
    if (!lock.isHeld()) return false;
    if (!isRefusal(error) && !hasCode(error, 'EXDEV')) throw error;
  }
  const isWritten = yield* writeInPlace(replacement);
  if (isWritten) unrenamable.add(target);
  return isWritten;
}

/** Takes the lock, asks `decide` what to write, and writes it durably. */
export function* rewrite<T>(destination: Destination, decide: (lock: HeldLock) => Steps<Decision<T>>): Steps<T> {
  const { target, isSecret } = destination;
  const deadline = performance.now() + TIMEOUT_MS;
  for (;;) {
    const exists = fs.existsSync(target);
    if (!exists) yield* makeFolder(path.dirname(target));
    const lock = yield* acquire(target, isSecret || exists ? PRIVATE : 0o666, deadline);
    let result: T;
    try {
      const { basis, bytes, keepAs, kept, landed } = yield* decide({
        deadline,
        refresh: () => lock.refresh(),
      });
      if (!bytes || sameBytes(bytes, basis)) return landed();
      if (lock.isBeside) yield* retireCopy(destination);
      const copy = keepAs && basis ? yield* keepCopy(destination, keepAs, kept ?? basis) : undefined;
      if (!(yield* commit({ ...destination, lock, basis, bytes }))) continue;
      result = landed(copy);
    } finally {
      lock.release();
    }
    yield* syncFolder(path.dirname(target));
    return result;
  }
}
