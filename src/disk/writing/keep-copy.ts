import fs from 'node:fs';
import path from 'node:path';
import { PRIVATE, restrictCopy, shareCopy } from './copies.js';
import type { Destination } from './destination.js';
import { syncFolder, writeNew } from './durable.js';
import { readBytes, sameBytes } from '../read.js';
import type { Steps } from '../steps.js';
import { attempt } from '../system-errors.js';

/** Writes a copy beside a file, and never over another. Returns its path. */
export function* keepCopy({ target, isSecret }: Destination, ending: string, bytes: Uint8Array): Steps<string> {
  for (let number = 1; ; number++) {
    const copy = target + ending + (number === 1 ? '' : `-${number}`);
    if (fs.existsSync(copy)) {
      const held = attempt(() => readBytes(copy));
      if (!sameBytes(held, bytes)) continue;
      restrictCopy(copy, target, isSecret);
      return copy;
    }
    yield* writeNew(copy, bytes, PRIVATE);
    shareCopy(copy, target, isSecret);
    yield* syncFolder(path.dirname(target));
    return copy;
  }
}
