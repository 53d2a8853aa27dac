// Who may read a copy that we make: nobody who cannot read its original.
import fs from 'node:fs';
import { attempt } from '../system-errors.js';

export const PRIVATE = 0o600;

/** The most that a copy may allow. It gets the original's group where it can, as only then do the same people read it. */
function modeAllowed(copy: string, original: string, isSecret: boolean): number {
  const stats = fs.statSync(original, { throwIfNoEntry: false });
  if (isSecret || !stats) return PRIVATE;
  if (fs.statSync(copy).gid !== stats.gid) attempt(() => fs.chownSync(copy, -1, stats.gid));
  const isSameGroup = fs.statSync(copy).gid === stats.gid;
  return PRIVATE | (stats.mode & (isSameGroup ? 0o666 : 0o600));
}

/** Lets those who read the original read a new copy too, which was private while it was written. */
export function shareCopy(copy: string, original: string, isSecret: boolean): void {
  attempt(() => fs.chmodSync(copy, modeAllowed(copy, original, isSecret)));
}

/** Takes from a copy that exists what its original does not allow. */
export function restrictCopy(copy: string, original: string, isSecret: boolean): void {
  attempt(() => fs.chmodSync(copy, fs.statSync(copy).mode & modeAllowed(copy, original, isSecret)));
}
