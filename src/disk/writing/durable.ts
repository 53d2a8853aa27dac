// Small writes that have reached the disk by the time they end.
import fs from 'node:fs';
import path from 'node:path';
import type { Steps } from '../steps.js';
import { attempt, hasCode } from '../system-errors.js';

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    // A write may come up short without an error. The next one then says why.
    const written = fs.writeSync(descriptor, bytes, done, bytes.length - done, done);
    if (written === 0) throw new Error('the disk took only a part of the file');
    done += written;
  }
}

/** Makes these bytes all that an open file holds. */
export function* overwrite(descriptor: number, bytes: Uint8Array): Steps<void> {
  writeAll(descriptor, bytes);
  fs.ftruncateSync(descriptor, bytes.length);
  yield { sync: descriptor };
}

/** As `overwrite`, for a file that is known to be empty. */
export function* fill(descriptor: number, bytes: Uint8Array): Steps<void> {
  writeAll(descriptor, bytes);
  yield { sync: descriptor };
}

/** Never writes over a file, and leaves none if it fails. */
export function* writeNew(file: string, bytes: Uint8Array, mode: number): Steps<void> {
  const descriptor = fs.openSync(file, 'wx', mode);
  try {
    yield* fill(descriptor, bytes);
  } catch (error) {
    attempt(() => fs.unlinkSync(file));
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

export function* syncFolder(folder: string): Steps<void> {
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

export function* makeFolder(folder: string): Steps<void> {
  if (fs.existsSync(folder) || path.dirname(folder) === folder) return;
  yield* makeFolder(path.dirname(folder));
  try {
    // Not `recursive`, which reports a read-only file system as ENOENT.
    fs.mkdirSync(folder);
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  yield* syncFolder(path.dirname(folder));
}
