// The entries of a tree that a change is about.
import type { Change, ChangeHints } from '../model/change.js';
import { isImpliedGroup, type NameIndex, originOf } from '../model/tree/name-index.js';
import { withoutStrangers } from '../model/tree/shape.js';
import type { Entry } from '../model/tree/tree.js';

/** Whether this stands for an entry less some of what is inside it. The entry itself must then stay. */
export function isPartial(entry: Entry): boolean {
  return 'isPartial' in entry;
}

function without(entries: readonly Entry[], others: ReadonlySet<Entry>): readonly Entry[] {
  const kept = entries.flatMap((entry) => {
    if (others.has(originOf(entry))) return [];
    const children = entry.children && without(entry.children, others);
    if (children === entry.children) return entry;
    if (!isImpliedGroup(entry)) return { ...entry, children, origin: entry, isPartial: true };
    return children?.length ? { ...entry, children, tails: children } : [];
  });
  return kept.length === entries.length && kept.every((entry, at) => entry === entries[at]) ? entries : kept;
}

/** The entries that stand in the text for these: a group that dotted keys imply has none of its own. */
export function written(entries: readonly Entry[]): Entry[] {
  return entries.flatMap((entry) => (isImpliedGroup(entry) ? entry.tails : entry));
}

/** Stands for the whole tree, which a variable with the empty name is. Only what is inside it can be removed. */
function wholeOf(index: NameIndex): readonly Entry[] {
  const whole = { key: '', children: index.roots, isPartial: true };
  return [whole];
}

/** The entries of a name, in the letter case that the change calls for. */
export function findNamed(index: NameIndex, name: string, hints: ChangeHints | undefined): readonly Entry[] {
  if (name === '' && hints?.shape) return wholeOf(index);
  return hints?.exactCase ? index.findExact(name) : index.find(name);
}

/** As `findNamed`, with the entries that would answer to the name once those are gone. */
export function findAllNamed(index: NameIndex, name: string, hints: ChangeHints | undefined): readonly Entry[] {
  if (name === '' && hints?.shape) return wholeOf(index);
  return hints?.exactCase ? index.findAllExact(name) : index.findAll(name);
}

/** The entries in the text that lie inside the value, and are no part of it. */
export function excludedEntries(index: NameIndex, { hints }: Change): Entry[] {
  const found = hints?.excludedNames?.flatMap((name) => index.findAll(name)) ?? [];
  return written(found).map(originOf);
}

function narrowed(found: readonly Entry[], index: NameIndex, change: Change): readonly Entry[] {
  const others = new Set(excludedEntries(index, change));
  const own = withoutStrangers(found, change.hints?.shape);
  return others.size > 0 ? without(own, others) : own;
}

/** The entries that hold the value now. */
export function currentEntries(index: NameIndex, change: Change): readonly Entry[] {
  return narrowed(findNamed(index, change.name, change.hints), index, change);
}

/** The entries under the name that the value moves from. */
export function movedEntries(index: NameIndex, change: Change): readonly Entry[] {
  return change.from === undefined ? [] : narrowed(index.find(change.from), index, change);
}

/** The entries that the value is read from: those of its name, else those of its old one. */
export function storedEntries(index: NameIndex, change: Change): readonly Entry[] {
  const current = currentEntries(index, change);
  return current.length > 0 ? current : movedEntries(index, change);
}

/** Every entry that could answer to the name once the others are gone. */
export function allEntries(index: NameIndex, change: Change): readonly Entry[] {
  return narrowed(findAllNamed(index, change.name, change.hints), index, change);
}

/** The change as it applies to this tree, in which others may have changed the same collection. */
export function rebased(index: NameIndex, change: Change): Change & { readonly replacesUnreadable?: boolean } {
  const { hints } = change;
  if (!hints?.rebase) return change;
  const { value, itemOrigins, replacesUnreadable } = hints.rebase(storedEntries(index, change));
  return { ...change, value, replacesUnreadable, hints: { ...hints, itemOrigins, rebase: undefined } };
}

/** With no schema every value is a text: the number that it spells, which may be stored in another spelling. */
export function spelledNumber({ value, hints }: Change): number | undefined {
  const number = hints?.shape?.isUntyped && typeof value === 'string' ? Number(value) : NaN;
  return Number.isFinite(number) && String(number) === value ? number : undefined;
}
