import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** Lends the path of a file that does not exist yet, in a private folder that is removed afterwards. */
export function withScratchFile<T>(name: string, work: (file: string) => T): T {
  const folder = mkdtempSync(path.join(tmpdir(), 'varistore-'));
  try {
    return work(path.join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
