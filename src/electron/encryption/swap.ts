import { lockKey } from '../../disk/writing/lock.js';
import { readBytes, realPathOf, sameBytes } from '../../disk/read.js';
import { Run } from '../../disk/steps.js';
import { isHeld, whileHeld } from '../../disk/system-errors.js';
import { rewrite } from '../../disk/writing/write.js';

/** A file's bytes, once no other program holds it. */
export function readWhenFree(file: string): Promise<Uint8Array | undefined> {
  const steps = whileHeld(() => readBytes(file), { when: isHeld });
  return new Run(lockKey(realPathOf(file)), steps).soon();
}

/** Replaces a secret file durably and under its lock. Gives false, and does nothing, if it no longer holds `old`. */
export function swap(file: string, old: Uint8Array | undefined, bytes: Uint8Array): Run<boolean> {
  const target = realPathOf(file);
  const steps = rewrite({ target, isSecret: true }, function* () {
    const basis = yield* whileHeld(() => readBytes(target));
    const isUnchanged = sameBytes(basis, old);
    return { basis, bytes: isUnchanged ? bytes : undefined, landed: () => isUnchanged };
  });
  return new Run(lockKey(target), steps);
}
