import fs from 'node:fs';
import path from 'node:path';
import { MAX_BYTES, tooLarge } from '../model/limits.js';
import { ConfigError, failure } from '../model/problem.js';
import { attempt, explained, hasCode } from './system-errors.js';

const MAX_LINKS = 40;

/** A file's bytes, or `undefined` if there is no such file. */
export function readBytes(file: string): Uint8Array | undefined {
  try {
    // Asked first, since opening a pipe would wait for ever.
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (!stats.isFile()) {
      throw failure(
        'unreadable-profile',
        `this is a ${stats.isDirectory() ? 'folder' : 'pipe or a device'}, not a file`,
      );
    }
    if (stats.size > MAX_BYTES) throw tooLarge('the file');
    return fs.readFileSync(file);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    if (error instanceof ConfigError) throw error;
    throw failure('unreadable-profile', `the file cannot be read: ${explained(error)}`, { cause: error });
  }
}

export function sameBytes(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? Buffer.compare(a, b) === 0 : a === b;
}

/** The file that a path leads to through its links, even if that file or its folder does not exist yet. */
export function realPathOf(file: string, links = 0): string {
  const real = attempt(() => fs.realpathSync.native(file));
  if (real !== undefined) return real;
  if (path.dirname(file) === file) return file;
  const folder = realPathOf(path.dirname(file), links);
  const target = links < MAX_LINKS ? attempt(() => fs.readlinkSync(file)) : undefined;
  return target === undefined
    ? path.join(folder, path.basename(file))
    : realPathOf(path.resolve(folder, target), links + 1);
}
