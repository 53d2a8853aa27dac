// Replaces a file so that, whenever the power fails, it is either the old one or the new one.
import fs from 'node:fs';
import path from 'node:path';
import { PRIVATE, restrictCopy, shareCopy } from './copies.js';
import { acquire, type Lock } from './lock.js';
import { readBytes, sameBytes } from './read.js';
import type { Steps } from './steps.js';
import { attempt, hasCode, whileHeld } from './system-errors.js';

/** How long a write waits for other writers, all told. */
export const TIMEOUT_MS = 10_000;

export interface Destination {
  /** A real path. */
  readonly target: string;
  /** Whether a new file, and every copy, is for its owner alone. */
  readonly isSecret: boolean;
}

/** What a write has decided, under the lock. */
export interface Decision<T> {
  /** What the file held. If it holds something else just before the rename, the write decides again. */
  readonly basis: Uint8Array | undefined;
  /** The new content, or nothing to leave the file alone. */
  readonly bytes?: Uint8Array;
  /** Keeps the old content beside the file first, under its name with this ending. */
  readonly keepAs?: string;
  /** Called the moment that the new content is in place, or it is clear that none is needed, with the path of that copy. */
  readonly landed: (copy?: string) => T;
}

export interface HeldLock {
  readonly deadline: number;
  /** To be called now and then by a decision that waits. */
  readonly refresh: () => void;
}

/** Files that cannot be renamed over, so that the next write does not wait to learn it again. */
const mounted = new Set<string>();

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    // A write may come up short without an error. The next one then says why.
    const written = fs.writeSync(descriptor, bytes, done, bytes.length - done, done);
    if (written === 0) throw new Error('the disk took only a part of the file');
    done += written;
  }
}

function* writeInto(file: string, flags: string, bytes: Uint8Array, mode?: number): Steps<void> {
  const descriptor = fs.openSync(file, flags, mode);
  try {
    writeAll(descriptor, bytes);
    fs.ftruncateSync(descriptor, bytes.length);
    yield { sync: descriptor };
  } finally {
    fs.closeSync(descriptor);
  }
}

function* syncFolder(folder: string): Steps<void> {
  // Windows cannot open a folder, and some file systems cannot sync one.
  const descriptor = attempt(() => fs.openSync(folder, 'r'));
  if (descriptor === undefined) return;
  try {
    yield { sync: descriptor };
  } catch (error) {
    if (hasCode(error, 'EIO', 'ENOSPC', 'EDQUOT')) throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

function* makeFolder(folder: string): Steps<void> {
  if (fs.existsSync(folder) || path.dirname(folder) === folder) return;
  yield* makeFolder(path.dirname(folder));
  fs.mkdirSync(folder, { recursive: true });
  yield* syncFolder(path.dirname(folder));
}

/** Writes a copy beside a file, and never over another. Returns its path. */
function* keepCopy({ target, isSecret }: Destination, ending: string, bytes: Uint8Array): Steps<string> {
  for (let number = 1; ; number++) {
    const copy = target + ending + (number === 1 ? '' : `-${number}`);
    if (fs.existsSync(copy)) {
      const held = attempt(() => readBytes(copy));
      if (!sameBytes(held, bytes)) continue;
      restrictCopy(copy, target, isSecret);
      return copy;
    }
    try {
      yield* writeInto(copy, 'wx', bytes, PRIVATE);
      shareCopy(copy, target, isSecret);
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) attempt(() => fs.unlinkSync(copy));
      throw error;
    }
    yield* syncFolder(path.dirname(target));
    return copy;
  }
}

/** The copy outlives this only if the file is left damaged, by a crash or because even undoing failed. */
function* writeInPlace(destination: Destination, old: Uint8Array, bytes: Uint8Array): Steps<void> {
  const { target } = destination;
  const copy = yield* keepCopy(destination, '.before-save', old);
  try {
    yield* writeInto(target, 'r+', bytes);
  } catch (error) {
    if (!sameBytes(readBytes(target), old)) yield* writeInto(target, 'r+', old);
    fs.unlinkSync(copy);
    throw error;
  }
  fs.unlinkSync(copy);
}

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
function* commit(
  lock: Lock,
  destination: Destination,
  basis: Uint8Array | undefined,
  bytes: Uint8Array,
): Steps<boolean> {
  const { target } = destination;
  const isSafe = (): boolean => sameBytes(readBytes(target), basis) && lock.isHeld();
  const rename = (): boolean => {
    if (!isSafe()) return false;
    lock.renameTo(target);
    return true;
  };
  inherit(lock, target);
  writeAll(lock.descriptor, bytes);
  yield { sync: lock.descriptor };
  try {
    return mounted.has(target) ? rename() : yield* whileHeld(rename);
  } catch (error) {
    if (!lock.isHeld()) return false;
    if (!basis || !hasCode(error, 'EBUSY', 'EXDEV')) throw error;
  }
  if (!isSafe()) return false;
  yield* writeInPlace(destination, basis, bytes);
  if (process.platform !== 'win32') mounted.add(target);
  return true;
}

/** Takes the lock, asks `decide` what to write, and writes it durably. */
export function* rewrite<T>(destination: Destination, decide: (lock: HeldLock) => Steps<Decision<T>>): Steps<T> {
  const { target, isSecret } = destination;
  const deadline = performance.now() + TIMEOUT_MS;
  yield* makeFolder(path.dirname(target));
  for (;;) {
    const lock = yield* acquire(target, isSecret || fs.existsSync(target) ? PRIVATE : 0o666, deadline);
    let result: T;
    try {
      const { basis, bytes, keepAs, landed } = yield* decide({
        deadline,
        refresh: () => lock.refresh(),
      });
      if (!bytes || sameBytes(bytes, basis)) return landed();
      const copy = keepAs && basis ? yield* keepCopy(destination, keepAs, basis) : undefined;
      if (!(yield* commit(lock, destination, basis, bytes))) continue;
      result = landed(copy);
    } finally {
      lock.release();
    }
    yield* syncFolder(path.dirname(target));
    return result;
  }
}
