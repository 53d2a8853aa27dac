// No edit is trusted: the result is parsed again, each change must read back, and nothing else may have moved.
import { isNilMark } from '../model/untyped/bare-text.js';
import type { Change, Refused } from '../model/change.js';
import { allEntries, currentEntries, findAllNamed, isPartial, spelledNumber } from './changed-entries.js';
import { addTo } from '../model/data.js';
import { changedValues } from '../model/tree/changed-values.js';
import { isImpliedGroup, NameIndex, originOf } from '../model/tree/name-index.js';
import { isIndex, joinName } from '../model/names.js';
import { messageOf } from '../model/problem.js';
import { type Entry, winnerOf } from '../model/tree/tree.js';
import { holds } from './planner/holds.js';

interface Parsed {
  readonly entries: readonly Entry[];
}

/** Changes that are made together or not at all: that of one name, and the removal of its old names. */
interface Unit {
  readonly name: string;
  readonly changes: readonly Change[];
}

function unitsOf(changes: readonly Change[]): Unit[] {
  const byName = new Map<string, Change[]>();
  for (const change of changes) addTo(byName, change.hints?.movesTo ?? change.name, change);
  return [...byName].map(([name, together]) => ({ name, changes: together }));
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
    const shape = change.hints?.shape;
    // The groups below a list of objects, such as INI's `[server.auth]`, are the undeclared fields of its items.
    if (shape?.kind === 'list' && shape.item?.fields) {
      const groups = findAllNamed(index, change.name, change.hints).filter(isImpliedGroup);
      const tails = groups.flatMap((group) => group.tails);
      tails.filter(({ children }) => children).forEach(touchAll);
    }
    for (const entry of change.value === undefined ? allEntries(index, change) : currentEntries(index, change)) {
      if (shape?.kind !== 'scalar' || entry.form === 'list') touchAll(entry);
      else touched.set(originOf(entry), 'value');
    }
  }
  return touched;
}

interface Reach {
  /** Whether a long list counts item by item, or as its text. */
  readonly opensLists: boolean;
}

/** Every other value, in order. Items count without their numbers, which shift when one is removed. */
function bystanders(tree: readonly Entry[], changes: readonly Change[], { opensLists }: Reach): string[] {
  const touched = touchedBy(tree, changes);
  const values: string[] = [];
  const visit = (entries: readonly Entry[], prefix: string, parent?: Entry): void => {
    for (const entry of entries) {
      const reach = touched.get(entry);
      if (entry.cancelled || reach === 'all' || isNilMark(entry)) continue;
      const name = parent?.form === 'list' ? prefix : joinName(prefix, entry.key);
      if (entry.text && !reach) values.push(name, entry.text);
      if (entry.longList && !opensLists) values.push(name, entry.longList.source);
      else if (entry.children) visit(entry.children, name, entry);
    }
  };
  visit(tree, '');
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
function shiftsItems({ name, value, hints }: Change): boolean {
  return value === undefined && hints?.movesTo === undefined && name.split('.').some(isIndex);
}

function readsBack(index: NameIndex, change: Change): boolean {
  const { name, value, hints } = change;
  const found = currentEntries(index, change);
  // With no schema, the text 2 is rightly stored as the number 2.0.
  const number = spelledNumber(change);
  if (number !== undefined && winnerOf(found)?.literal === number) return true;
  if (value !== undefined) return holds(found, value, hints?.shape);
  return name.split('.').some(isIndex) || found.every(({ text }) => !text);
}

/** Whether the tree is built as it was, and no value is new but those that the changes are about. */
function changesOnlyTouched(before: Parsed, after: Parsed, changes: readonly Change[]): boolean {
  const changed = changedValues(before.entries, after.entries);
  if (!changed) return false;
  const touched = touchedBy(before.entries, changes);
  return changed.every((each) => each.before.text === each.after.text || touched.has(each.before));
}

function verify(before: Parsed, after: Parsed, changes: readonly Change[]): void {
  const index = NameIndex.of(after.entries);
  if (!changes.every((change) => readsBack(index, change))) throw new Error('it would not read back as it was set');
  const textOf = ({ entries }: Parsed, name: string): string | undefined =>
    winnerOf(NameIndex.of(entries).find(name))?.text;
  const changed = new Set(changes.map(({ name }) => name));
  const lost = changes
    .flatMap(({ hints }) => hints?.namesInside ?? [])
    .find((name) => !changed.has(name) && textOf(before, name) !== textOf(after, name));
  if (lost !== undefined) throw new Error(`writing it would change ${lost}, which lies inside it`);
  const sets = changes.filter(({ value }) => value !== undefined);
  if (sets.length === changes.length && changesOnlyTouched(before, after, sets)) return;
  const leavesOthers = (reach: Reach): boolean =>
    sameValues(bystanders(before.entries, changes, reach), bystanders(after.entries, sets, reach));
  if (!leavesOthers({ opensLists: false }) && !leavesOthers({ opensLists: true })) {
    throw new Error('writing it would change other entries of the file');
  }
}

/** The two steps of an edit. Either may throw. */
export interface Editing<D, Source> {
  /** A document of the same kind that holds nothing. */
  readonly blank: D;
  write(document: D, changes: readonly Change[]): Source;
  /** Parses what was written from this document. */
  read(source: Source, document: D): D;
}

/** So few changes are tried by halves at once. */
const FEW = 8;

function failureOf(run: () => unknown): string | undefined {
  try {
    run();
    return undefined;
  } catch (thrown) {
    return messageOf(thrown);
  }
}

/**
 * Makes as many of the changes as the format can hold. Where they fail together, those that cannot even be written are
 * sorted out, which takes no parse. The others are tried by halves, which finds the culprits in few parses.
 */
export function checkedEdit<D extends Parsed, Source>(
  document: D,
  changes: readonly Change[],
  editing: Editing<D, Source>,
): { document: D; refused: Refused[] } {
  const refused: Refused[] = [];
  const isWritable = (before: D, { name, changes: together }: Unit): boolean => {
    // A blank document tells at once that most can be written, however large the real one is.
    if (failureOf(() => editing.write(editing.blank, together)) === undefined) return true;
    const reason = failureOf(() => editing.write(before, together));
    if (reason !== undefined) refused.push({ name, reason });
    return reason === undefined;
  };
  const attempt = (before: D, units: readonly Unit[], { sortsOut = false } = {}): D => {
    try {
      const together = units.flatMap((unit) => unit.changes);
      const after = editing.read(editing.write(before, together), before);
      verify(before, after, together);
      return after;
    } catch (thrown) {
      const writable = sortsOut ? units.filter((unit) => isWritable(before, unit)) : units;
      if (writable.length < units.length) return writable.length > 0 ? attempt(before, writable) : before;
      const half = units.length >> 1;
      if (half > 0) return attempt(attempt(before, units.slice(0, half)), units.slice(half));
      for (const { name } of units) refused.push({ name, reason: messageOf(thrown) });
      return before;
    }
  };
  const attemptAll = (before: D, some: readonly Change[]): D =>
    some.length > 0 ? attempt(before, unitsOf(some), { sortsOut: some.length > FEW }) : before;
  // Every name means the item that had its number when the save began. So items go last, and from the end.
  const movedTo = new Set(changes.map(({ hints }) => hints?.movesTo));
  const isLate = (change: Change): boolean => shiftsItems(change) && !movedTo.has(change.name);
  const late = changes.filter(isLate).sort((a, b) => b.name.localeCompare(a.name, 'en', { numeric: true }));
  const early = changes.filter((change) => !isLate(change));
  return { document: attemptAll(attemptAll(document, early), late), refused };
}
