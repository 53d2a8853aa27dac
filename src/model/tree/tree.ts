import { addTo, type Data, type DataRecord, detached, fromJson, isList, isScalar, mapRecord } from '../data.js';
import { liftNumbers } from './json-text.js';
import { Tally } from './tally.js';
import { levelsOf, MAX_DEPTH, tooDeep } from '../limits.js';
import { joinName } from '../names.js';
import type { Position } from '../problem.js';

/** One node of the tree that a profile or a format reads. With neither text nor children, it says "absent". */
export interface Entry extends Position {
  /** The next part of the name. It may hold dots. */
  readonly key: string;
  /** The value, as text. */
  readonly text?: string;
  /** The entries inside this one. */
  readonly children?: readonly Entry[];
  /**
   * - `list`: the children are the items of a list.
   * - `element`: as in XML. The children may be a list's items; of repeated keys the first counts, not the last.
   * - `attribute`: a value of an `element` that is never one of its items.
   */
  readonly form?: 'list' | 'element' | 'attribute';
  /** The value, where the format itself says that it is no string, as with JSON's `1.5` and `true`. */
  readonly literal?: number | boolean | null;
  /** The entry can hold only text, so a list, record or object stands in it as JSON. */
  readonly textOnly?: boolean;
  /** The text has no quotes, in a format where quotes make a string. So it may spell null, a number or JSON. */
  readonly bare?: boolean;
  /** Its attributes are about the collection, as the `file` of `appSettings` is, and are no members of it. */
  readonly isCollection?: boolean;
  /** Later entries have cancelled this one. It is not read, but a reset removes it too. */
  readonly cancelled?: boolean;
  /** Values that have no name of their own, but fill an object's fields: the `name` of an XML `add`. */
  readonly implied?: readonly Entry[];
  /** @internal On a long list, whose `children` are made only when they are asked for. A copy of the entry lacks it. */
  readonly longList?: LongList;
}

/** @internal What is known of a long list without its entries. It is the same object for as long as its text is the same. */
export interface LongList {
  readonly source: string;
  /** No name inside it has more levels. */
  readonly levels: number;
  /** How many lists and objects it holds. */
  readonly collections: number;
  /** Its items, if they say all that its entries would: no key repeats, and none has a dot. */
  data(): readonly Data[] | undefined;
}

/**
 * What a profile or a format reads: plain data by name, nested or dotted, or entries that know their place.
 * A list of entries must not change once it has been handed over.
 */
export type Content = DataRecord | readonly Entry[];

/** A long list counts toward the limits of its tree only as far as it is read. */
const unread = new WeakMap<Entry, { readonly tally: Tally; readonly nameLength: number; counted: number }>();

/** The long lists that a variable took, within the limits, when it last tried. */
const taken = new WeakSet<LongList>();

/** @internal Throws if a long list cannot be read within the limits. As `data`, only its lists and objects count. */
export function countLongList(entry: Entry, as: 'data' | 'entries'): void {
  const { longList } = entry;
  const place = unread.get(entry);
  if (!longList || !place) return;
  const { tally, nameLength, counted } = place;
  if (as === 'data') taken.delete(longList);
  tally.attempt(() => {
    tally.entries -= counted;
    if (as === 'data') tally.add(longList.collections, 0, entry);
    else tally.addJson(longList.source, nameLength, entry);
  });
  if (as === 'entries') {
    unread.delete(entry);
    return;
  }
  place.counted = longList.collections;
  taken.add(longList);
}

/** @internal Makes an entry that of a long list. `items` is called when its children are first asked for. */
export function asLongList<E extends Entry>(entry: E, longList: LongList, items: () => Entry['children']): E {
  let children: Entry['children'];
  const open = (): Entry['children'] => {
    countLongList(entry, 'entries');
    return items();
  };
  return Object.defineProperties(entry, {
    longList: { value: longList },
    children: { enumerable: true, get: () => (children ??= open()) },
  });
}

export function entryOf(key: string, value: Data | undefined, at?: Position, depth = 0): Entry {
  if (depth > MAX_DEPTH) throw tooDeep(at);
  // Spelled out, as spreading is slow, and this runs for every member of a record that is kept as JSON.
  const line = at?.line;
  const column = at?.column;
  if (value === undefined) return { key, line, column };
  if (value === null) return { key, line, column, literal: null };
  if (typeof value === 'string') return { key, line, column, text: value };
  if (isScalar(value)) return { key, line, column, text: String(value), literal: value };
  const children = Object.entries(value).map(([name, item]) => entryOf(name, item, at, depth + 1));
  return isList(value) ? { key, line, column, form: 'list', children } : { key, line, column, children };
}

export function entriesOf(content: Content): readonly Entry[] {
  return isList(content) ? content : (entryOf('', content).children ?? []);
}

function requireWithin(entries: readonly Entry[], levels: number): void {
  for (const entry of entries) {
    const { key, form, longList, line, column } = entry;
    if (longList && levelsOf(key) + longList.levels <= levels) continue;
    if (longList) new Tally().addJson(longList.source, 0, entry);
    const { children } = entry;
    // An attribute stands at the level of its element.
    const left = levels - levelsOf(key) + (form === 'attribute' && !children ? 1 : 0);
    if (left < 0) throw tooDeep({ line, column });
    if (children) requireWithin(children, left);
  }
}

/** Throws if a name is too deep. Each key on the way is a level, and so is each dot in one, as it ends a group's name. */
function requireShallow(entries: readonly Entry[]): void {
  requireWithin(entries, MAX_DEPTH);
}

/** Whether a type may read the entry's text as a list or an object in JSON. */
function mayHoldJson({ text, textOnly, bare, form }: Entry): boolean {
  return text !== undefined && Boolean(textOnly ?? bare ?? form) && /^\s*[[{]/.test(text);
}

function countAll(entries: readonly Entry[], prefixLength: number, tally: Tally, lists: Entry[]): void {
  let groups: Set<string> | undefined;
  for (const entry of entries) {
    const { key } = entry;
    const nameLength = prefixLength + key.length;
    tally.add(1, nameLength, entry);
    if (key.includes('.')) tally.addDots(key, prefixLength, (groups ??= new Set()), entry);
    if (mayHoldJson(entry)) tally.addJson(entry.text ?? '', nameLength, entry);
    if (entry.longList) {
      unread.set(entry, { tally, nameLength, counted: 0 });
      lists.push(entry);
    } else if (entry.children) countAll(entry.children, nameLength + 1, tally, lists);
  }
}

/** Throws if a profile's tree is too deep, or holds too much. `readsAll`: no long list in it will be left unread. */
export function requireWithinLimits(entries: readonly Entry[], { readsAll = false } = {}): void {
  const lists: Entry[] = [];
  requireShallow(entries);
  countAll(entries, 0, new Tally(), lists);
  if (readsAll) for (const list of lists) countLongList(list, 'entries');
}

function longListsIn(entries: readonly Entry[]): LongList[] {
  return entries.flatMap((entry) => entry.longList ?? longListsIn(entry.children ?? []));
}

/** @internal Throws if an edit leaves no room for the long lists that variables took before it, and those that it wrote. */
export function requireRoomForLists(before: readonly Entry[], after: readonly Entry[]): void {
  const olds = longListsIn(before);
  if (!olds.some((list) => taken.has(list))) return;
  const ignored = new Set(olds.filter((list) => !taken.has(list)).map(({ source }) => source));
  const tree = new Tally();
  countAll(after, 0, tree, []);
  // The tree's own tally goes on to count what is really read.
  const sum = Object.assign(new Tally(), tree);
  for (const { source, collections } of longListsIn(after)) if (!ignored.has(source)) sum.add(collections, 0);
}

/** The entries that count, by key. A key gives several where it repeats. */
export function byKey<E extends Entry>(entries: readonly E[]): Map<string, E[]> {
  const keys = new Map<string, E[]>();
  for (const entry of entries) if (!entry.cancelled) addTo(keys, entry.key, entry);
  return keys;
}

/** The entry that counts among those of one name. */
export function winnerOf<E extends Entry>(entries: readonly E[]): E | undefined {
  if (entries.length < 2) return entries[0];
  const first = entries.find((entry) => entry.form === 'element' && entry.text !== undefined);
  return first ?? entries.findLast((entry) => entry.text !== undefined) ?? entries.at(-1);
}

/** Whether these entries of one key are told apart by number, as repeated XML elements are. */
export function areNumbered(entries: readonly Entry[]): boolean {
  return entries.length > 1 && entries.every((entry) => entry.form === 'element');
}

/** Visits every value under the name that it has where there is no schema. */
export function eachNumbered(
  entries: readonly Entry[],
  visit: (name: string, entry: Entry) => void,
  prefix = '',
): void {
  for (const [key, same] of byKey(entries)) {
    const numbered = areNumbered(same);
    same.forEach((entry, index) => {
      const name = joinName(prefix, numbered ? `${key}.${index}` : key);
      if (entry.text !== undefined) visit(name, entry);
      if (entry.children) eachNumbered(entry.children, visit, name);
    });
  }
}

/** What the entries of one name hold, as plain data. `readText` may find more in a text than a string. */
export function dataOf(entries: readonly Entry[], readText = (text: string): Data => text): Data | undefined {
  if (areNumbered(entries)) return entries.map((entry) => dataOf([entry], readText) ?? '');
  const entry = winnerOf(entries);
  if (entry?.literal !== undefined) return entry.literal;
  if (entry?.text !== undefined) return readText(detached(entry.text));
  if (!entry?.children) return undefined;
  const members = byKey(entry.form === 'list' ? entry.children : entries.flatMap(({ children }) => children ?? []));
  const values = mapRecord(Object.fromEntries(members), (same) =>
    winnerOf(same)?.literal === null ? null : (dataOf(same, readText) ?? ''),
  );
  return entry.form === 'list' ? Object.values(values) : values;
}

/** Puts back the numbers that `liftNumbers` took out. */
function withNumbers(entry: Entry, numbers: readonly string[]): Entry {
  if (entry.children) return { ...entry, children: entry.children.map((child) => withNumbers(child, numbers)) };
  if (typeof entry.literal !== 'number') return entry;
  const text = numbers[entry.literal];
  return { ...entry, text, literal: Number(text) };
}

/** The entry itself or, where it holds a list, record or object as JSON, the tree of that. Numbers keep their digits. */
export function unpacked(entry: Entry): Entry {
  if (!entry.textOnly || !/^\s*[[{]/.test(entry.text ?? '')) return entry;
  const tree = trees.get(entry) ?? treeOfJson(entry);
  trees.set(entry, tree);
  return tree;
}

/** Reading and editing one value ask for its tree many times. */
const trees = new WeakMap<Entry, Entry>();

function treeOfJson(entry: Entry): Entry {
  const { key, text = '' } = entry;
  const data = fromJson(text);
  if (data === undefined) return entry;
  const lifted = liftNumbers(text);
  const tree = entryOf(key, lifted ? fromJson(lifted.json) : data, entry);
  requireShallow(tree.children ?? []);
  return lifted ? withNumbers(tree, lifted.numbers) : tree;
}
