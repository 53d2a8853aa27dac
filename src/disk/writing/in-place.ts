// Writes a file itself, where no other can be renamed to it. A copy of the old text stands in for atomicity.
import fs from 'node:fs';
import { PRIVATE } from './copies.js';
import type { Destination } from './destination.js';
import { overwrite, writeNew } from './durable.js';
import { keepCopy } from './keep-copy.js';
import { claimsOn, type Lock } from './lock.js';
import { readBytes, sameBytes } from '../read.js';
import type { Steps } from '../steps.js';
import { attempt, explained, hasCode, whileHeld } from '../system-errors.js';

export const BEFORE_SAVE = '.before-save';

/** The copy that a write in place has left behind, if it was cut off. The file itself may then be damaged. */
export function copyLeftByCrash(target: string): string | undefined {
  const copy = target + BEFORE_SAVE;
  // Asked again, as the writer may have ended meanwhile.
  const isLeft = fs.existsSync(copy) && attempt(() => claimsOn(target).length) === 0 && fs.existsSync(copy);
  return isLeft ? copy : undefined;
}

/** Under the lock, any such copy is a dead writer's. It is kept, under a name that no reader takes for a live one's. */
export function* retireCopy(destination: Destination): Steps<void> {
  const copy = destination.target + BEFORE_SAVE;
  const bytes = attempt(() => readBytes(copy));
  if (!bytes) return;
  yield* keepCopy(destination, '.before-crash', bytes);
  attempt(() => fs.unlinkSync(copy));
}

export interface Replacement extends Destination {
  readonly lock: Lock;
  /** What the file held when the new content was decided. */
  readonly basis: Uint8Array | undefined;
  readonly bytes: Uint8Array;
}

/** False if the lock was lost, or someone who takes no lock has changed the file. */
export function isStillSafe({ target, basis, lock }: Replacement): boolean {
  return sameBytes(readBytes(target), basis) && lock.isHeld();
}

function* create({ target, bytes, isSecret, lock }: Replacement): Steps<boolean> {
  if (!lock.isHeld()) return false;
  try {
    yield* writeNew(target, bytes, isSecret ? PRIVATE : 0o666);
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw error;
  }
}

function* keepOld(replacement: Replacement, old: Uint8Array): Steps<string> {
  const { lock } = replacement;
  if (lock.isBeside) return yield* keepCopy(replacement, BEFORE_SAVE, old);
  const copy = lock.path + BEFORE_SAVE;
  yield* writeNew(copy, old, PRIVATE);
  return copy;
}

/** The copy outlives this only if the file is left damaged, by a crash or because even undoing failed. */
function* writeOver(descriptor: number, replacement: Replacement, old: Uint8Array): Steps<boolean> {
  const { target, bytes, lock } = replacement;
  lock.refresh();
  const copy = yield* keepOld(replacement, old);
  let isWhole = true;
  try {
    if (!(yield* whileHeld(() => isStillSafe(replacement)))) return false;
    // Another file with the same bytes may have been renamed over the one that is open.
    if (fs.fstatSync(descriptor).ino !== fs.statSync(target).ino) return false;
    isWhole = false;
    yield* overwrite(descriptor, bytes);
    isWhole = true;
    return true;
  } catch (error) {
    if (!isWhole && !sameBytes(readBytes(target), old)) yield* overwrite(descriptor, old);
    isWhole = true;
    throw error;
  } finally {
    // A scanner that holds the copy must not fail a save that has landed.
    if (isWhole) attempt(() => fs.unlinkSync(copy));
  }
}

/** Returns false, having written nothing, if it is no longer safe. */
export function* writeInPlace(replacement: Replacement): Steps<boolean> {
  const { target, basis } = replacement;
  if (!basis) return yield* create(replacement);
  let descriptor: number;
  try {
    descriptor = yield* whileHeld(() => fs.openSync(target, 'r+'));
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return false;
    // The same error, so that its code stays at hand.
    if (error instanceof Error) error.message = explained(error);
    throw error;
  }
  try {
    return yield* writeOver(descriptor, replacement, basis);
  } finally {
    fs.closeSync(descriptor);
  }
}
