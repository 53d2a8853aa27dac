// From dotted keys to groups, for the formats that write one inside another.
import type { NewEntry } from './new-entry.js';

/** The dot at which to split a dotted key that stands in `group`, or -1 to keep it whole. */
export type Cutter = (key: string, newEntry: NewEntry, group: string) => number;

/** The group that a new entry goes into and its key there, unless its key stays whole. */
function splitKey(newEntry: NewEntry, cut: Cutter, around: string): { head: string; rest: string } | undefined {
  const { key, dotted, dottedGroups } = newEntry;
  const firstDot = dotted ? cut(key, newEntry, around) : -1;
  if (firstDot <= 0) return undefined;
  const dot = dottedGroups?.find((group) => key.startsWith(`${group}.`))?.length ?? firstDot;
  const rest = key.slice(dot + 1);
  return rest === '' ? undefined : { head: key.slice(0, dot), rest };
}

/** Turns dotted keys into groups, where `cut` says. Those that start alike share their group. */
export function nest(newEntries: readonly NewEntry[], cut: Cutter, around = ''): NewEntry[] {
  const nested: NewEntry[] = [];
  const groups = new Map<string, { readonly at: number; readonly inside: NewEntry[] }>();
  for (const newEntry of newEntries) {
    const split = splitKey(newEntry, cut, around);
    const key = split?.head ?? newEntry.key;
    const group = groups.get(key);
    if (split && group) {
      group.inside.push({ ...newEntry, key: split.rest });
    } else if (split) {
      groups.set(key, { at: nested.length, inside: [{ ...newEntry, key: split.rest }] });
      nested.push({ key, kind: 'group', children: [] });
    } else if (group && nested[group.at]?.kind === 'group') {
      // The group turns out to have a value of its own.
      nested[group.at] = newEntry;
    } else {
      if (newEntry.dotted) groups.set(key, { at: nested.length, inside: [] });
      nested.push(newEntry);
    }
  }
  for (const { at, inside } of groups.values()) {
    const newEntry = nested[at];
    if (newEntry && inside.length > 0)
      nested[at] = { ...newEntry, children: [...newEntry.children, ...nest(inside, cut, newEntry.key)] };
  }
  return nested;
}
