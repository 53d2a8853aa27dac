// Reads a file that one of our writers may be writing in place, without catching it between the old text and the new.
import fs from 'node:fs';
import { BEFORE_SAVE } from './writing/in-place.js';
import { claimsOn } from './writing/lock.js';
import { readBytes, realPathOf, sameBytes } from './read.js';
import { runNow, type Steps } from './steps.js';
import { attempt } from './system-errors.js';

/** A text is half written only between two system calls, so this is for a writer that has frozen. */
const LIMIT_MS = 250;

/** During such a write, the copy holds the old text and the writer's claim holds the new one. */
function isHalfWritten(target: string, bytes: Uint8Array | undefined): boolean {
  const read = (file: string): Uint8Array | undefined => attempt(() => readBytes(file));
  const claims = attempt(() => claimsOn(target)) ?? [];
  const newTexts = claims.map(read).filter((text) => text?.length);
  const oldText = read(target + BEFORE_SAVE);
  // The write has ended since the file was read.
  if (!oldText) return !fs.existsSync(target + BEFORE_SAVE);
  return newTexts.length > 0 && ![oldText, ...newTexts].some((text) => sameBytes(text, bytes));
}

function* reading(file: string): Steps<Uint8Array | undefined> {
  const target = realPathOf(file);
  const hasCopy = (): boolean => fs.existsSync(target + BEFORE_SAVE);
  const end = performance.now() + LIMIT_MS;
  for (;;) {
    const hadCopy = hasCopy();
    const bytes = readBytes(file);
    if (!hadCopy && !hasCopy()) return bytes;
    if (!isHalfWritten(target, bytes) || performance.now() >= end) return bytes;
    yield { sleep: 1 };
  }
}

/** A file's bytes, or `undefined` if there is no such file. */
export function readWhole(file: string): Uint8Array | undefined {
  return runNow(reading(file));
}
