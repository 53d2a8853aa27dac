// A parsed copy of a file. Nothing depends on it, so every failure here is ignored.
import fs from 'node:fs';
import path from 'node:path';
import { attempt } from '../../disk/system-errors.js';
import { sameData } from '../../model/data.js';
import type { Entry } from '../../model/tree/tree.js';
import { VERSION } from '../../model/version.js';
import type { Parsed } from '../parse.js';

const ENTRY_KEYS = [
  'key',
  'text',
  'children',
  'form',
  'literal',
  'textOnly',
  'bare',
  'cancelled',
  'implied',
  'isCollection',
  'line',
  'column',
];
/** Raise it when the copies that exist may be wrong, and none of them is believed any more. */
const REVISION = '3';
const DIGEST_LENGTH = 64;

function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex');
}

/** JSON writes `Infinity` and `NaN` as `null`, and `-0` as `0`. */
function hasOddNumber({ literal, children, implied }: Entry): boolean {
  if (typeof literal === 'number' && (!Number.isFinite(literal) || Object.is(literal, -0))) return true;
  return (children?.some(hasOddNumber) ?? false) || (implied?.some(hasOddNumber) ?? false);
}

/** The copy as JSON, or `undefined` if that would not read back the same, as with a problem whose cause is an error. */
function copyOf({ entries, problems }: Parsed): string | undefined {
  const problemsText = JSON.stringify(problems);
  if (entries.some(hasOddNumber) || !sameData(JSON.parse(problemsText), problems)) return undefined;
  return `{"entries":${JSON.stringify(entries, ENTRY_KEYS)},"problems":${problemsText}}`;
}

/** One cache file for each profile. It starts with a digest of all that the copy depends on, and of the copy itself. */
export class Cache {
  readonly #file: string;

  constructor(folder: string, profile: string) {
    this.#file = path.join(folder, `${digest(profile).slice(0, 32)}.varistore-cache`);
  }

  /** `reader` tells one way of reading these bytes from another. */
  through(bytes: Uint8Array, reader: string, parse: () => Parsed): Parsed {
    const key = digest(VERSION, REVISION, reader, bytes);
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
      const copy = copyOf(parsed);
      if (copy === undefined) return;
      fs.mkdirSync(path.dirname(this.#file), { recursive: true });
      // No temporary file is needed: a copy that is torn fails its digest.
      fs.writeFileSync(this.#file, digest(key, copy) + copy, { mode: 0o600 });
    });
    return parsed;
  }
}
