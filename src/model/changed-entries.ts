// The entries of a tree that a change is about.
import type { Change } from './change.js';
import { isImpliedGroup, type NameIndex, originOf } from './name-index.js';
import { withoutStrangers } from './shape.js';
import type { Entry } from './tree.js';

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

function narrowed(found: readonly Entry[], index: NameIndex, { shape, apart = [] }: Change): readonly Entry[] {
  const others = new Set(written(apart.flatMap((name) => index.findAll(name))).map(originOf));
  const own = withoutStrangers(found, shape);
  return others.size > 0 ? without(own, others) : own;
}

/** The entries that hold the value now. */
export function currentEntries(index: NameIndex, change: Change): readonly Entry[] {
  return narrowed(index.find(change.name, change.exact), index, change);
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
  return narrowed(index.findAll(change.name, change.exact), index, change);
}

/** The change as it applies to this tree, in which others may have changed the same collection. */
export function rebased(index: NameIndex, change: Change): Change & { readonly replacesUnreadable?: boolean } {
  return change.rebase ? { ...change, ...change.rebase(storedEntries(index, change)), rebase: undefined } : change;
}
