// What becomes of each stored item when a list gets a new value.
import { type Data, isRecord, own } from '../../model/data.js';
import { matchAlike, matchEqual, type Origins } from '../../model/match-items.js';
import { fieldsOf, type Items, type Shape } from '../../model/tree/shape.js';
import { dataOf, type Entry } from '../../model/tree/tree.js';
import { partShape } from './new-entry.js';

/** One item of the list that is written. */
export interface Item {
  /** Its place among the stored items, unless it is new. */
  readonly old: number | undefined;
  /** Its value. A bad item has none, and stays as it is. */
  readonly value: Data | undefined;
}

type Olds = readonly (Data | undefined)[];

/** `keys` are those of the stored items. Bad items, and later ones with a key that is taken, keep their places. */
function byKey(olds: Olds, keys: Olds, values: readonly Data[], field: string, known: Readonly<Origins> = []): Item[] {
  const holders = new Map<unknown, number>();
  for (const [at, key] of keys.entries()) if (olds[at] !== undefined && !holders.has(key)) holders.set(key, at);
  // `known` counts only the good items. One whose key has gone holds the new key of the value that it became.
  const good = [...holders];
  const newKeys = values.map((value) => isRecord(value) && own(value, field));
  for (const [at, key] of newKeys.entries()) {
    const [oldKey, old] = good[known[at] ?? -1] ?? [];
    if (old === undefined || holders.has(key) || keys.includes(key) || newKeys.includes(oldKey as Data)) continue;
    holders.delete(oldKey);
    holders.set(key, old);
  }
  // A value with the key of a bad item mends that item.
  for (const [at, key] of keys.entries()) if (key !== undefined && !holders.has(key)) holders.set(key, at);
  const items = values.map((value, at) => ({ old: holders.get(newKeys[at]), value }));
  const kept = items.flatMap(({ old }) => old ?? []);
  const ranks = new Map(kept.map((old, rank) => [old, rank + 1]));

  /** The bad items that follow so many kept ones. */
  const following: Item[][] = [[], ...kept.map(() => [])];
  let passed = 0;
  for (const [old, value] of olds.entries()) {
    const holderRank = ranks.get(holders.get(keys[old]) ?? -1);
    const bad = { old, value: undefined };
    if (ranks.has(old)) passed++;
    else if (value === undefined) following[passed]?.push(bad);
    // A repeat must stay behind the item that counts, and go with it, or it would count itself.
    else if (holderRank !== undefined) following[Math.max(passed, holderRank)]?.push(bad);
  }
  const inOrder = items.flatMap((item) => [item, ...(following[ranks.get(item.old ?? -1) ?? -1] ?? [])]);
  return [...(following[0] ?? []), ...inOrder];
}

/** `known` tells the origins where the program's own changes do. `olds` is what each stored item reads as. */
export function arrange(
  stored: Items['items'],
  values: readonly Data[],
  shape: Shape | undefined,
  known: Readonly<Origins> | undefined,
): { olds: Olds; items: Item[] } {
  const item = partShape(shape, '');
  const olds = stored.map((entries) => (item ? item.read(entries) : dataOf(entries)));
  if (item && shape?.key !== undefined) {
    const { key } = shape;
    const keyOf = (entries: readonly Entry[]): Data | undefined =>
      item.fields?.get(key)?.read(fieldsOf(entries, item)(key));
    return { olds, items: byKey(olds, stored.map(keyOf), values, key, known) };
  }
  const origins = [...(known ?? [])];
  matchEqual(olds, values, origins);
  if (!known) matchAlike(olds, values, origins, (field) => item?.fields?.get(field)?.default);
  return { olds, items: values.map((value, at) => ({ old: origins[at], value })) };
}
