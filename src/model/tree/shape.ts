// Which entries make up a list, a record or an object. Reading and editing share this, so they cannot disagree.
import { isNull } from '../untyped/bare-text.js';
import type { Data } from '../data.js';
import { isImpliedGroup, NameIndex } from './name-index.js';
import { firstKey, isIndex } from '../names.js';
import { byKey, type Entry, unpacked } from './tree.js';

/** The structure of a variable's type, as far as it decides how a value is laid out in a file. */
export interface Shape {
  /**
   * `any` is for values of no one structure: json, a tuple, a union that has parts, and what only a validator knows.
   * Later versions may add kinds, so treat one that you do not know as `any`.
   */
  readonly kind: 'scalar' | 'list' | 'record' | 'object' | 'any';
  /** For a list or a record: the shape of each item or member. */
  readonly item?: Shape;
  /** For an object: the shape of each declared field. */
  readonly fields?: ReadonlyMap<string, Shape>;
  /** For a list that is kept as one text: what stands between its items. */
  readonly separator?: string;
  /** For a list of objects: the field that names an item. */
  readonly key?: string;
  /** For a list: what XML calls a new item. */
  readonly element?: string;
  /** Values of several JSON types are told apart: `5` from `"5"`, or `null` from `"null"`. */
  readonly mixed?: boolean;
  /** For a record or an object: a member that `read` gives nothing for is skipped, and a save leaves it in place. */
  readonly merge?: boolean;
  /** For json or a tuple: the shape of one member or item. */
  readonly part?: (key: string) => Shape | undefined;
  /** The default, as it would be stored. A field that is left out reads as this. */
  readonly default?: Data;
  /** There is no schema, so a text may stand for a number or a boolean. */
  readonly isUntyped?: boolean;
  /** What these entries hold under this type; `undefined` if nothing valid. */
  read(entries: readonly Entry[]): Data | undefined;
}

export interface Items {
  /** The entries of each item. */
  readonly items: readonly (readonly Entry[])[];
  /**
   * - `wrapped`: the children of one entry.
   * - `repeated`: the entries themselves.
   * - `numbered`: members whose keys are numbers.
   */
  readonly layout: 'wrapped' | 'repeated' | 'numbered';
}

/** Whether it is json, a tuple or a union that has parts. */
export function isFreeForm(shape: Shape | undefined): boolean {
  return shape?.kind === 'any' && shape.mixed === true;
}

function isComposite(shape: Shape | undefined): boolean {
  return isFreeForm(shape) || shape?.kind === 'list' || shape?.kind === 'record' || shape?.kind === 'object';
}

export function childrenOf(entry: Entry): readonly Entry[] {
  return unpacked(entry).children?.filter((child) => !child.cancelled) ?? [];
}

function fieldFor(entry: Entry, item: Shape | undefined): Shape | undefined {
  const key = entry.key.toLowerCase();
  for (const [name, field] of item?.fields ?? []) if (name.toLowerCase() === key) return field;
  return undefined;
}

/** Whether a lone element is itself an item of a list of objects: it has fields, and no child of it has more. */
function isLoneItem(element: Entry, item: Shape | undefined): boolean {
  const isField = (entry: Entry): boolean => {
    const kind = fieldFor(entry, item)?.kind;
    return kind !== undefined && (kind !== 'scalar' || entry.text !== undefined || !entry.children || isNull(entry));
  };
  const fieldsIn = (entry: Entry): number =>
    new Set([...childrenOf(entry), ...(entry.implied ?? [])].filter(isField).map(({ key }) => key)).size;
  const own = fieldsIn(element);
  // An `add` is never part of an item.
  return own > 0 && childrenOf(element).every((child) => isField(child) || (!child.implied && fieldsIn(child) <= own));
}

/**
 * The entries of a name without the dotted keys that only start like it: `hosts.timeout` is no part of the list
 * `hosts`. With no shape, the same goes for any entry that has a value of its own.
 */
export function withoutStrangers(entries: readonly Entry[], shape: Shape | undefined): readonly Entry[] {
  if (!entries.some(isImpliedGroup)) return entries;
  const real = entries.filter((entry) => !isImpliedGroup(entry));
  if (!shape) return real.some(({ text }) => text !== undefined) ? real : entries;
  if (shape.kind !== 'list') return entries;
  return entries.flatMap((entry) => {
    if (!isImpliedGroup(entry)) return entry;
    const tails = entry.tails.filter(({ key }) => isIndex(firstKey(key)));
    return tails.length > 0 ? { ...entry, tails, children: tails } : [];
  });
}

/** As `entriesByMember`, but a number ends at its dot even in the name of a group: `[L.0.auth]` is part of `[L.0]`. */
function numberedMembers(entries: readonly Entry[], item: Shape | undefined): Map<string, readonly Entry[]> {
  const members = entriesByMember(entries, item);
  if (!isComposite(item) || [...members.keys()].every(isIndex)) return members;
  const index = new NameIndex(entries.flatMap(childrenOf));
  return new Map([...members.keys()].map(firstKey).map((key) => [key, index.findExact(key)]));
}

/** The items that the entries of one name hold, or `undefined` if they are no list. */
export function itemsOf(entries: readonly Entry[], item?: Shape): Items | undefined {
  const layout = (kind: Items['layout'], items: readonly Entry[]): Items => ({
    layout: kind,
    items: items.map((entry) => [entry]),
  });
  const last = unpacked(entries.at(-1) ?? { key: '' });
  if (last.form === 'list') return layout('wrapped', childrenOf(last));
  if (entries.every((entry) => entry.form !== 'element' && entry.text === undefined)) {
    const members = [...numberedMembers(entries, item)];
    if (members.every(([key]) => isIndex(key))) {
      return { layout: 'numbered', items: members.sort(([a], [b]) => Number(a) - Number(b)).map(([, same]) => same) };
    }
    return item?.kind === 'object' ? layout('repeated', entries) : undefined;
  }
  if (entries.length > 1 || isLoneItem(last, item)) return layout('repeated', entries);
  const inside = childrenOf(last).filter((child) => child.form !== 'attribute');
  return last.text && inside.length === 0 ? layout('repeated', entries) : layout('wrapped', inside);
}

/** The members of a record, by key. A key is never split, unless it is a dotted name that runs on into the item. */
export function entriesByMember(entries: readonly Entry[], item?: Shape): Map<string, readonly Entry[]> {
  const children = entries.flatMap((entry) =>
    childrenOf(entry).filter(({ form }) => !entry.isCollection || form !== 'attribute'),
  );
  const members: Map<string, readonly Entry[]> = byKey(children);
  if (!isComposite(item) || !entries.some(isImpliedGroup)) return members;
  const index = new NameIndex(children);
  const keys = [...members].map(([key, same]) => (same.some((entry) => entry.children) ? key : firstKey(key)));
  return new Map(keys.map((key) => [key, index.findExact(key)]));
}

/** Finds the entries of each of an object's fields. */
export function fieldsOf(entries: readonly Entry[], shape: Shape): (name: string) => readonly Entry[] {
  const index = new NameIndex(entries.flatMap(childrenOf));
  // An object that stands in an entry as JSON has all its fields there.
  const implied = entries.flatMap((entry) => (entry.implied && unpacked(entry).implied) ?? []);
  const names = [...(shape.fields?.keys() ?? [])];
  return (name) => {
    const folded = name.toLowerCase();
    const hasTwin = names.some((other) => other !== name && other.toLowerCase() === folded);
    const named = hasTwin ? index.findExact(name) : index.find(name);
    const found = withoutStrangers(named, shape.fields?.get(name));
    return found.length > 0 ? found : implied.filter((entry) => entry.key === folded || entry.key === name);
  };
}

/** The entries of each member of a record, or of each declared field of an object. */
export function entriesByPart(entries: readonly Entry[], shape: Shape | undefined): Map<string, readonly Entry[]> {
  if (!shape?.fields) return entriesByMember(entries, shape?.item);
  const field = fieldsOf(entries, shape);
  return new Map([...shape.fields.keys()].map((key) => [key, field(key)]));
}
