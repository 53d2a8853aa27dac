// Which of a store's migrations are due, and the record of those that have run, which lies under `__internal__`.
import libraries from './libraries.cjs';
import { INTERNAL, type Path, setAt, valueAt } from './paths.js';
import type { Items } from './values.js';

const VERSION: Path = [INTERNAL, 'migrations', 'version'];
const RANGES: Path = [INTERNAL, 'migrations', 'completedRanges'];

/** One entry of the `migrations` option. */
export interface Step {
  /** A version or a range. */
  readonly key: string;
  /** The version that it runs at: its own, or the lowest of its range. */
  readonly version: string;
}

const isVersion = (text: unknown): text is string =>
  typeof text === 'string' && libraries.semver().valid(text) !== null;

function completedRanges(file: Items): unknown[] {
  const ranges = valueAt(file, RANGES);
  return Array.isArray(ranges) ? ranges : [];
}

/** The version that a file has reached, if it says. */
export function versionOf(file: Items): string | undefined {
  const version = valueAt(file, VERSION);
  return isVersion(version) ? version : undefined;
}

/** Each method is given all that a file holds, with its record. */
export class Migrations {
  readonly target: string;
  readonly #keys: readonly string[];

  constructor(steps: Readonly<Record<string, unknown>>, target: string | undefined) {
    if (!target) throw new Error('`migrations` needs the `projectVersion` option');
    if (!isVersion(target))
      throw new Error(`\`projectVersion\` must be a version such as 1.0.0, not "${String(target)}"`);
    for (const [key, step] of Object.entries(steps)) {
      if (typeof step !== 'function') throw new TypeError(`the migration for ${key} must be a function`);
    }
    this.target = target;
    this.#keys = Object.keys(steps);
  }

  isBehind(file: Items): boolean {
    const reached = versionOf(file);
    return reached === undefined || libraries.semver().lt(reached, this.target);
  }

  /** The steps to run, in order. */
  due(file: Items): Step[] {
    const { compare, minVersion } = libraries.semver();
    return this.#keys
      .filter((key) => this.isDue(key, file))
      .map((key) => ({ key, version: isVersion(key) ? key : (minVersion(key)?.version ?? this.target) }))
      .sort((a, b) => compare(a.version, b.version));
  }

  isDue(key: string, file: Items): boolean {
    const { gt, lte, satisfies } = libraries.semver();
    const reached = versionOf(file);
    if (!this.isBehind(file)) return false;
    if (isVersion(key)) return lte(key, this.target) && (reached === undefined || gt(key, reached));
    const hasRun = completedRanges(file).includes(key) || (reached !== undefined && satisfies(reached, key));
    return satisfies(this.target, key) && !hasRun;
  }

  /** Notes that the step of this version or range has run. The version never goes back. */
  record(key: string, file: Items): void {
    const reached = versionOf(file);
    if (!isVersion(key)) setAt(file, RANGES, [...new Set([...completedRanges(file), key])]);
    else if (reached === undefined || libraries.semver().gte(key, reached)) setAt(file, VERSION, key);
  }
}
