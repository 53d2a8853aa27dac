import { type ConfigError, failure, type Position } from './problem.js';

export const MAX_BYTES = 16 * 1024 * 1024;
export const MAX_DEPTH = 64;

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
