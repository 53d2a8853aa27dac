// Which item is which. Every set copies its value, so an item that was read is known again by what it was copied from.
import { isList, isRecord } from '../../model/data.js';
import { shared } from '../../model/shared.js';

const originals = shared('originals', () => new WeakMap<object, object>());

/** The same for an item and for all that was made from it. */
export function identityOf(item: unknown): unknown {
  return originals.get(item as object) ?? item;
}

/** Records that `item` is a later state of `earlier`. */
export function inheritIdentity(item: unknown, earlier: unknown): void {
  if (item && earlier && typeof item === 'object' && typeof earlier === 'object')
    originals.set(item, identityOf(earlier) as object);
}

/** Freezes the copy that a type keeps. Only a frozen value can be one that was read. */
export function frozenAs<T extends object>(copy: T, given: object): Readonly<T> {
  if (Object.isFrozen(given)) inheritIdentity(copy, given);
  return Object.freeze(copy);
}

/** The lists, records and objects that are items of some list in a value, in order. */
export function itemsWithin(value: unknown): unknown[] {
  const isCollection = (part: unknown): boolean => isList(part) || isRecord(part);
  if (!isCollection(value)) return [];
  const parts = Object.values(value as object).filter(isCollection) as unknown[];
  return parts.flatMap((part) => (isList(value) ? [part, ...itemsWithin(part)] : itemsWithin(part)));
}
