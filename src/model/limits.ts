import { type ConfigError, failure, type Position } from './problem.js';

export const MAX_BYTES = 16 * 1024 * 1024;
export const MAX_DEPTH = 64;

// Within these, two versions of a profile and the work on them fit in a heap of 1 GiB: see spec/integration/heap/.
export const MAX_ENTRIES = 400_000;
export const MAX_DOTS = 1_000_000;
export const MAX_NAME_CHARACTERS = 32_000_000;
export const MAX_YAML_TOKENS = 1_500_000;
export const MAX_TOML_TOKENS = 750_000;
/** Of one read of a format, and of one variable in it. Later ones are left out. */
export const MAX_PROBLEMS = 1000;
/** Of the warnings about single lines that a built-in format gives in one read. */
export const MAX_WARNINGS = 100;

const COUNTED = {
  entries: MAX_ENTRIES,
  'dots in its keys': MAX_DOTS,
  'characters in its full names': MAX_NAME_CHARACTERS,
  'YAML tokens': MAX_YAML_TOKENS,
  'TOML tokens': MAX_TOML_TOKENS,
};
const excesses = new WeakSet<object>();

/** How many levels a key or a name spans: each dot starts one. The count stops just past the limit. */
export function levelsOf(name: string): number {
  return name.includes('.') ? name.split('.', MAX_DEPTH + 1).length : 1;
}

export function tooLarge(what: string, at?: Position): ConfigError {
  return failure('limit-exceeded', `${what} is larger than the limit of 16 MiB`, at);
}

export function tooDeep(at?: Position): ConfigError {
  return failure('limit-exceeded', `the profile is nested deeper than the limit of ${MAX_DEPTH} levels`, at);
}

export function tooMany(what: keyof typeof COUNTED, at?: Position): ConfigError {
  const most = String(COUNTED[what]).replace(/\B(?=(?:\d{3})+$)/g, ',');
  const place = { line: at?.line, column: at?.column };
  const error = failure('limit-exceeded', `the profile has more than the limit of ${most} ${what}`, place);
  excesses.add(error);
  return error;
}

/** Whether `tooMany` made this error. */
export function isTooMany(thrown: unknown): thrown is ConfigError {
  return excesses.has(thrown as object);
}
