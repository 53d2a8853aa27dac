// A Date or a URL cannot be frozen. A program gets a copy, so that changing it in place alters no default and no layer.
import { type Data, isList, isRecord, sameData } from '../model/data.js';
import { partsOf, type Rules } from './type.js';

/** What each copy held when it was made. */
const atFirst = new WeakMap<object, Data>();

function mayHoldInstances(rules: Rules): boolean {
  return rules.type === 'custom' || rules.type === 'standard' || partsOf(rules).some(mayHoldInstances);
}

function holdsInstance(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return !(isList(value) || isRecord(value)) || Object.values(value).some(holdsInstance);
}

/** The value itself if it cannot be changed, else a copy. */
export function handedOut(rules: Rules, value: unknown): unknown {
  if (typeof value !== 'object' || !mayHoldInstances(rules) || !holdsInstance(value)) return value;
  try {
    const copy = rules.accept(value) as object;
    atFirst.set(copy, rules.encode(value));
    return copy;
  } catch {
    // A check that looks at the world outside may no longer pass, and the value must still be given.
    return value;
  }
}

/** Whether two values are equal, and neither has been changed in place since it was handed out. */
export function areEqualAndIntact(rules: Rules, a: object | null, b: object | null): boolean {
  if (a === null || b === null) return a === b;
  try {
    const data = rules.encode(a);
    return [rules.encode(b), atFirst.get(a) ?? data, atFirst.get(b) ?? data].every((other) => sameData(data, other));
  } catch {
    // Changed into something that has no text, as an invalid Date is.
    return false;
  }
}
