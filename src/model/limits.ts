import { type ConfigError, failure, type Position } from './problem.js';

export const MAX_BYTES = 16 * 1024 * 1024;
export const MAX_DEPTH = 64;

export function tooLarge(what: string, at?: Position): ConfigError {
  return failure('limit-exceeded', `${what} is larger than the limit of 16 MiB`, at);
}

export function tooDeep(at?: Position): ConfigError {
  return failure('limit-exceeded', `the profile is nested deeper than the limit of ${MAX_DEPTH} levels`, at);
}
