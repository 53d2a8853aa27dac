// A parsed copy of a file. Nothing depends on it, so every failure here is ignored.
import fs from 'node:fs';
import path from 'node:path';
import { attempt } from '../disk/system-errors.js';
import type { Problem } from '../model/problem.js';
import type { Entry } from '../model/tree.js';
import { VERSION } from '../model/version.js';

export interface Parsed {
  readonly entries: readonly Entry[];
  readonly problems: readonly Problem[];
}

const ENTRY_KEYS = [
  'key',
  'text',
  'children',
  'form',
  'literal',
  'textOnly',
  'cancelled',
  'implied',
  'isCollection',
  'line',
  'column',
];
const KEPT = ['entries', 'problems', 'code', 'severity', 'message', ...ENTRY_KEYS];
const DIGEST_LENGTH = 64;

function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex');
}

/** One cache file for each profile. It starts with a digest of all that the copy depends on, and of the copy itself. */
export class Cache {
  readonly #file: string;

  constructor(folder: string, profile: string) {
    this.#file = path.join(folder, `${digest(profile).slice(0, 32)}.varistore-cache`);
  }

  /** `reader` tells one way of reading these bytes from another. */
  through(bytes: Uint8Array, reader: string, parse: () => Parsed): Parsed {
    const key = digest(VERSION, reader, bytes);
    const cached = attempt(() => {
      const stored = fs.readFileSync(this.#file);
      const copy = stored.subarray(DIGEST_LENGTH);
      return (
        stored.toString('latin1', 0, DIGEST_LENGTH) === digest(key, copy) && (JSON.parse(copy.toString()) as Parsed)
      );
    });
    if (cached) return cached;
    const parsed = parse();
    attempt(() => {
      const copy = JSON.stringify(parsed, KEPT);
      fs.mkdirSync(path.dirname(this.#file), { recursive: true });
      // No temporary file is needed: a copy that is torn fails its digest.
      fs.writeFileSync(this.#file, digest(key, copy) + copy, { mode: 0o600 });
    });
    return parsed;
  }
}
