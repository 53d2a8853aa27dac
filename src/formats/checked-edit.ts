// No edit is trusted: the result is parsed again, each change must read back, and nothing else may have moved.
import type { Change, Refused } from '../model/change.js';
import { allEntries, currentEntries, isPartial } from '../model/changed-entries.js';
import { addTo } from '../model/data.js';
import { isImpliedGroup, NameIndex, originOf } from '../model/name-index.js';
import { isIndex, joinName } from '../model/names.js';
import { messageOf } from '../model/problem.js';
import { type Entry, winnerOf } from '../model/tree.js';
import { holds } from './planner/holds.js';

interface Parsed {
  readonly entries: readonly Entry[];
}

/** The entries that the changes may touch: the value of each, and whether all inside it too. */
function touchedBy(entries: readonly Entry[], changes: readonly Change[]): Map<Entry, 'value' | 'all'> {
  const index = NameIndex.of(entries);
  const touched = new Map<Entry, 'value' | 'all'>();
  const touchAll = (entry: Entry): void => {
    const hasOthers = isImpliedGroup(entry) || isPartial(entry);
    touched.set(originOf(entry), hasOthers ? 'value' : 'all');
    if (hasOthers) entry.children?.forEach(touchAll);
  };
  for (const change of changes) {
    // The groups below a list of objects, such as INI's `[server.auth]`, are the undeclared fields of its items.
    if (change.shape?.kind === 'list' && change.shape.item?.fields) {
      const tails = index
        .findAll(change.name, change.exact)
        .filter(isImpliedGroup)
        .flatMap((group) => group.tails);
      tails.filter(({ children }) => children).forEach(touchAll);
    }
    for (const entry of change.value === undefined ? allEntries(index, change) : currentEntries(index, change)) {
      if (change.shape?.kind !== 'scalar' || entry.form === 'list') touchAll(entry);
      else touched.set(originOf(entry), 'value');
    }
  }
  return touched;
}

/** Every other value, in order. Items count without their numbers, which shift when one is removed. */
function bystanders(tree: readonly Entry[], changes: readonly Change[]): string[] {
  const touched = touchedBy(tree, changes);
  const values: string[] = [];
  const visit = (entries: readonly Entry[], prefix: string, inList: boolean): void => {
    for (const entry of entries) {
      const reach = touched.get(entry);
      if (entry.cancelled || reach === 'all') continue;
      const name = inList ? prefix : joinName(prefix, entry.key);
      if (entry.text && !reach) values.push(name, entry.text);
      if (entry.children) visit(entry.children, name, entry.form === 'list');
    }
  };
  visit(tree, '', false);
  return values;
}

function sameValues(before: string[], after: string[]): boolean {
  const equal = (a: string[], b: string[]): boolean => a.length === b.length && a.every((text, at) => text === b[at]);
  // A format of the user's own may write its entries in another order.
  const sorted = (values: string[]): string[] =>
    values.flatMap((name, at) => (at % 2 === 0 ? JSON.stringify([name, values[at + 1]]) : [])).sort();
  return equal(before, after) || equal(sorted(before), sorted(after));
}

/** Whether it may remove an item by its number, so that the next one moves up into its place. */
function shiftsItems({ name, value, movesTo }: Change): boolean {
  return value === undefined && movesTo === undefined && name.split('.').some(isIndex);
}

function readsBack(index: NameIndex, change: Change): boolean {
  const { name, value, shape } = change;
  const found = currentEntries(index, change);
  if (value !== undefined) return holds(found, value, shape);
  return name.split('.').some(isIndex) || found.every(({ text }) => !text);
}

function verify(before: Parsed, after: Parsed, changes: readonly Change[]): void {
  const index = NameIndex.of(after.entries);
  if (!changes.every((change) => readsBack(index, change))) throw new Error('it would not read back as it was set');
  const textOf = ({ entries }: Parsed, name: string): string | undefined =>
    winnerOf(NameIndex.of(entries).find(name))?.text;
  const changed = new Set(changes.map(({ name }) => name));
  const lost = changes
    .flatMap(({ inner = [] }) => inner)
    .find((name) => !changed.has(name) && textOf(before, name) !== textOf(after, name));
  if (lost !== undefined) throw new Error(`writing it would change ${lost}, which lies inside it`);
  const sets = changes.filter(({ value }) => value !== undefined);
  if (!sameValues(bystanders(before.entries, changes), bystanders(after.entries, sets))) {
    throw new Error('writing it would change other entries of the file');
  }
}

/**
 * Makes as many of the changes as the format can hold. `edit` gives the edited document, parsed again, or throws.
 * Where the changes fail together they are tried by halves, which finds the culprits in few parses.
 */
export function checkedEdit<D extends Parsed>(
  document: D,
  changes: readonly Change[],
  edit: (document: D, changes: readonly Change[]) => D,
): { document: D; refused: Refused[] } {
  const refused: Refused[] = [];
  const attempt = (before: D, units: readonly [string, Change[]][]): D => {
    try {
      const together = units.flatMap(([, unit]) => unit);
      const after = edit(before, together);
      verify(before, after, together);
      return after;
    } catch (thrown) {
      const half = units.length >> 1;
      if (half > 0) return attempt(attempt(before, units.slice(0, half)), units.slice(half));
      for (const [name] of units) refused.push({ name, reason: messageOf(thrown) });
      return before;
    }
  };
  const attemptAll = (before: D, some: readonly Change[]): D => {
    const units = new Map<string, Change[]>();
    for (const change of some) addTo(units, change.movesTo ?? change.name, change);
    return units.size > 0 ? attempt(before, [...units]) : before;
  };
  // Every name means the item that had its number when the save began. So items go last, and from the end.
  const movedTo = new Set(changes.map(({ movesTo }) => movesTo));
  const isLate = (change: Change): boolean => shiftsItems(change) && !movedTo.has(change.name);
  const late = changes.filter(isLate).sort((a, b) => b.name.localeCompare(a.name, 'en', { numeric: true }));
  const early = changes.filter((change) => !isLate(change));
  return { document: attemptAll(attemptAll(document, early), late), refused };
}
