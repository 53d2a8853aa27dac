// With `merge`, a member that cannot be read is no part of the value, and yet stays where it is stored.
import { type Data, isRecord } from '../../model/data.js';
import { entriesByPart, type Shape } from '../../model/tree/shape.js';
import type { Entry } from '../../model/tree/tree.js';
import { partShape } from './new-entry.js';

/** Whether a member of a value with `merge` cannot be read. */
export function isBad(entries: readonly Entry[], part: Shape | undefined): boolean {
  return entries.length > 0 && part?.read(entries) === undefined;
}

/** Whether a value with `merge` has a bad member, at any depth. */
export function holdsBad(entries: readonly Entry[], shape: Shape | undefined): boolean {
  if (!shape?.merge) return false;
  return [...entriesByPart(entries, shape)].some(([key, same]) => {
    const part = partShape(shape, key);
    return isBad(same, part) || holdsBad(same, part);
  });
}

/** A part that has only bad members reads as absent, so it cannot be told from an empty one. */
export function withoutEmptyParts(value: Data | undefined, shape: Shape | undefined): Data | undefined {
  if (!shape?.merge || !isRecord(value)) return value;
  const members = Object.entries(value).flatMap(([key, member]) => {
    const kept = withoutEmptyParts(member, partShape(shape, key));
    return kept === undefined ? [] : [[key, kept] as const];
  });
  return members.length > 0 ? Object.fromEntries(members) : undefined;
}
