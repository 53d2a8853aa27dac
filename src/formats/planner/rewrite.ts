// A value that is written anew, in another place or layout, with all that the schema does not declare taken along.
import { isNull } from '../../model/untyped/bare-text.js';
import type { Change, ItemOrigins } from '../../model/change.js';
import { storedEntries, written } from '../changed-entries.js';
import { type Data, type DataRecord, fromJson, isList, isScalar, own, sameData } from '../../model/data.js';
import { type NameIndex, originOf } from '../../model/tree/name-index.js';
import { childrenOf, fieldsOf, itemsOf, entriesByMember, type Shape } from '../../model/tree/shape.js';
import { type Entry, unpacked, winnerOf } from '../../model/tree/tree.js';
import { arrange } from './arrange.js';
import { holdsBad, isBad } from './bad-members.js';
import { type NewEntry, newEntryOf, copyOfEntry, jsonOf } from './new-entry.js';

type Stored = readonly Entry[];

function copyOf(key: string, entries: Stored): NewEntry {
  const [only, another] = entries;
  if (only && !another) return { ...copyOfEntry(only), key };
  return { key, kind: 'record', children: entries.flatMap(childrenOf).map(copyOfEntry) };
}

export class Rewriter {
  constructor(private readonly origins: ItemOrigins | undefined) {}

  newEntry(key: string, value: Data, shape: Shape | undefined, stored: Stored): NewEntry {
    const source = winnerOf(stored);
    const isPlain = stored.length === 0 || stored.some(isNull) || isScalar(value) || shape?.separator !== undefined;
    if (isPlain || !shape || shape.kind === 'any' || (shape.mixed && shape.read(stored) === null))
      return { ...newEntryOf(key, value, shape), source };
    const children = isList(value) ? this.#items(value, shape, stored) : this.#members(value, shape, stored);
    return { ...newEntryOf(key, isList(value) ? [] : {}, shape), children, source };
  }

  /** An item, member or field. In XML even a scalar may have attributes. */
  #part(key: string, value: Data, shape: Shape | undefined, stored: Stored): NewEntry {
    const newEntry = this.newEntry(key, value, shape, stored);
    const old = winnerOf(stored);
    if (!isScalar(value) || old?.text === undefined) return newEntry;
    return { ...newEntry, children: copyOfEntry(old).children, groupHasValue: old.form === 'attribute' };
  }

  #items(values: readonly Data[], shape: Shape, stored: Stored): NewEntry[] {
    const olds = itemsOf(stored, shape.item)?.items ?? [];
    const { items } = arrange(olds, values, shape, this.origins?.get(values));
    return items.map(({ old, value }, at) => {
      const entries = olds[old ?? -1] ?? [];
      return value === undefined ? copyOf(String(at), entries) : this.#part(String(at), value, shape.item, entries);
    });
  }

  #members(values: DataRecord, shape: Shape, stored: Stored): NewEntry[] {
    // Unpacked once, as the fields are told from the undeclared ones by identity.
    if (shape.fields) return this.#fields(values, shape, stored.map(unpacked));
    const olds = entriesByMember(stored, shape.item);
    const members = Object.entries(values).map(([key, value]) =>
      this.#part(key, value, shape.item, olds.get(key) ?? []),
    );
    const left = shape.merge ? [...olds].filter(([key]) => !Object.hasOwn(values, key)) : [];
    return [...members, ...left.flatMap(([key, old]) => this.#badPart(key, shape.item, old) ?? [])];
  }

  /** What stays of a member that a value with `merge` lacks: all in it that could not be read. */
  #badPart(key: string, shape: Shape | undefined, stored: Stored): NewEntry | undefined {
    if (isBad(stored, shape)) return copyOf(key, stored);
    return holdsBad(stored, shape) ? this.newEntry(key, {}, shape, stored) : undefined;
  }

  /** In the order that they had, and then the new ones. */
  #fields(values: DataRecord, shape: Shape, stored: Stored): NewEntry[] {
    const field = fieldsOf(stored, shape);
    const fieldOf = new Map<Entry, string>();
    const newEntries = new Map<string, NewEntry>();
    for (const [key, part] of shape.fields ?? []) {
      const old = field(key);
      const value = own(values, key);
      for (const entry of written(old)) fieldOf.set(originOf(entry), key);
      const isImplied = old.length === 0 && sameData(part.default, value);
      if (value !== undefined && !isImplied) newEntries.set(key, this.#part(key, value, part, old));
      const bad = value === undefined && shape.merge ? this.#badPart(key, part, old) : undefined;
      if (bad) newEntries.set(key, bad);
    }
    const inPlace = stored.flatMap(childrenOf).flatMap((child) => {
      const key = fieldOf.get(originOf(child));
      if (key === undefined) return copyOfEntry(child);
      const newEntry = newEntries.get(key);
      newEntries.delete(key);
      return newEntry ?? [];
    });
    return [...inPlace, ...newEntries.values()];
  }
}

/** The JSON of all that is to be stored, if the change is of a list, record or object. */
export function wholeJson(index: NameIndex, change: Change): string | undefined {
  const { value } = change;
  const { shape, itemOrigins } = change.hints ?? {};
  if (value === undefined || !(shape?.item ?? shape?.fields)) return undefined;
  // Who takes a value in one piece is given a list as one, whatever its separator.
  const unjoined = { ...shape, separator: undefined } as Shape;
  return jsonOf(new Rewriter(itemOrigins).newEntry('', value, unjoined, storedEntries(index, change)));
}

/** The change for a format that replaces a value whole. */
export function withUndeclared(index: NameIndex, change: Change): Change {
  const json = wholeJson(index, change);
  return json === undefined ? change : { ...change, value: fromJson(json) };
}
