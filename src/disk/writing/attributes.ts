// Node can neither read nor set the attributes of a file on Windows, such as "hidden", but a copy has them too.
import fs from 'node:fs';
import { MAX_BYTES } from '../../model/limits.js';
import { readBytes } from '../read.js';
import { attempt, hasCode } from '../system-errors.js';

/** How often a copy is made again that another writer has cleared away. */
const MAX_TRIES = 10;

function isWorthCopying(file: string): boolean {
  const stats = attempt(() => fs.statSync(file));
  if (!stats?.isFile() || stats.size > MAX_BYTES) return false;
  return (stats.mode & fs.constants.S_IWUSR) !== 0;
}

/** Whether what `createLike` makes may hold the model's bytes. */
export function mayCopy(): boolean {
  return process.platform === 'win32';
}

/** Makes and opens a file that is to replace `model`, with its attributes. */
export function createLike(model: string, file: string, mode: number): number {
  const wantsCopy = mayCopy() && isWorthCopying(model);
  for (let tries = 0; wantsCopy && tries < MAX_TRIES; tries++) {
    try {
      fs.copyFileSync(model, file, fs.constants.COPYFILE_EXCL);
      // A copy has its model's time, by which other writers take it for a dead claim.
      fs.utimesSync(file, new Date(), new Date());
      return fs.openSync(file, 'r+');
    } catch (error) {
      attempt(() => fs.unlinkSync(file));
      if (hasCode(error, 'ENOENT')) continue;
      // Throws while another program holds the model, which is worth waiting for. Else it just cannot be copied.
      readBytes(model);
      break;
    }
  }
  return fs.openSync(file, 'wx', mode);
}
