// Most saves and edits leave a tree's build as it is. Then only what differs needs to be checked and typed again.
import { joinName } from '../names.js';
import type { Entry } from './tree.js';

/** An entry that has another value or place in a tree of the same build. */
export interface ChangedValue {
  readonly name: string;
  readonly before: Entry;
  readonly after: Entry;
}

function isBuiltAlike(a: Entry, b: Entry): boolean {
  return (
    a.key === b.key &&
    a.form === b.form &&
    a.longList === b.longList &&
    a.cancelled === b.cancelled &&
    a.textOnly === b.textOnly &&
    a.isCollection === b.isCollection &&
    (a.text === undefined) === (b.text === undefined)
  );
}

function saysAlike(a: Entry, b: Entry): boolean {
  const isSameValue = a.text === b.text && Object.is(a.literal, b.literal) && a.bare === b.bare;
  if (!isSameValue || a.line !== b.line || a.column !== b.column) return false;
  return a.implied && b.implied ? changedValues(a.implied, b.implied)?.length === 0 : a.implied === b.implied;
}

/** The entries that differ, or `undefined` if any has come, gone, or changed its key or kind. */
export function changedValues(old: readonly Entry[], fresh: readonly Entry[]): ChangedValue[] | undefined {
  const changed: ChangedValue[] = [];
  const compare = (olds: Entry['children'], news: Entry['children'], prefix: string): boolean => {
    if (!olds || olds.length !== news?.length) return olds === news;
    return olds.every((before, at) => {
      const after = news[at];
      // An entry that is in both may have been changed in place, by a profile that hands out its own.
      if (!after || after === before || !isBuiltAlike(before, after)) return false;
      if (!saysAlike(before, after)) changed.push({ name: joinName(prefix, after.key), before, after });
      if (after.longList) return true;
      return after.children ? compare(before.children, after.children, joinName(prefix, after.key)) : !before.children;
    });
  };
  return compare(old, fresh, '') ? changed : undefined;
}
