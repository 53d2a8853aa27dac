import { nearestName, offerName, slipsAllowed } from './names.js';
import { failure } from './problem.js';

/** For plain JavaScript, where a misspelt `secret` or `readonly` would silently do nothing. Other keys are let be. */
export function refuseOptionSlips(options: object, known: readonly string[], owner: string): void {
  for (const key of Object.keys(options)) {
    const meant = known.includes(key) ? undefined : nearestName(key, known, slipsAllowed(key));
    if (meant !== undefined) throw failure('invalid-use', `${owner} has no option ${key}; did you mean ${meant}?`);
  }
}

/** The same, where options are never shared with something else, so that any other key is a mistake. */
export function refuseUnknownOptions(options: object, known: readonly string[], owner: string): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw failure('invalid-use', `${owner} has no option ${unknown}${offerName(unknown, known)}`);
}
