// What one reading of an environment found, and whether to believe it at once.
import { ConfigError } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import type { ProfileContext } from '../profile.js';
import { Look } from './look.js';

/** Reads an environment. Throws if all of it is unreadable. */
export type ReadEntries = (look: Look, context: ProfileContext) => Entry[];

export interface Reading {
  readonly look: Look;
  readonly entries: readonly Entry[];
  readonly error?: ConfigError;
}

export function takeReading(readEntries: ReadEntries, context: ProfileContext, lastGood: Reading | undefined): Reading {
  const look = new Look(lastGood?.look.values);
  try {
    return { look, entries: readEntries(look, context) };
  } catch (error) {
    if (error instanceof ConfigError) return { look, entries: [], error };
    throw error;
  }
}

function summaryOf({ look, entries, error }: Reading): string {
  return JSON.stringify([entries, look.problems.map(({ message }) => message), error?.message]);
}

export function sameReading(a: Reading, b: Reading | undefined): boolean {
  return b !== undefined && summaryOf(a) === summaryOf(b);
}

/** Whether it may be of files that are still being written: something is newly wrong, gone or empty. */
export function isDoubtful({ look, entries, error }: Reading, lastGood: Reading | undefined): boolean {
  if (error || look.problems.length > (lastGood?.look.problems.length ?? 0)) return true;
  if (look.isCutOff && !lastGood?.look.isCutOff) return true;
  const before = new Map(lastGood?.entries.map(({ key, text }) => [key, text]));
  const keys = new Set(entries.map(({ key }) => key));
  const isEmptied = ({ key, text }: Entry): boolean => text === '' && before.get(key) !== '';
  return entries.some(isEmptied) || [...before.keys()].some((key) => !keys.has(key));
}
