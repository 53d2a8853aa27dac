import { type Data, isList, isScalar, mapRecord, sameData } from '../../model/data.js';
import { itemsOf, entriesByMember, type Shape } from '../../model/tree/shape.js';
import { readBoolean, readNumber } from '../../model/spelling.js';
import { dataOf, type Entry, winnerOf } from '../../model/tree/tree.js';
import { holdsBad, withoutEmptyParts } from './bad-members.js';

/** A value as it is read, which gives each field that is left out its default. */
function withDefaults(value: Data, shape: Shape | undefined): Data {
  const { item, fields } = shape ?? {};
  if (isScalar(value) || (!item && !fields)) return value;
  if (isList(value)) return value.map((each) => withDefaults(each, item));
  const defaults = [...(fields ?? [])].flatMap(([key, field]) =>
    field.default === undefined ? [] : [[key, field.default] as const],
  );
  const given = mapRecord(value, (part, key) => withDefaults(part, item ?? fields?.get(key)));
  return { ...Object.fromEntries(defaults), ...given };
}

function holdsTyped(entries: readonly Entry[], value: Data, shape: Shape): boolean {
  const read = shape.read(entries);
  if (sameData(read, value) || sameData(read, withDefaults(value, shape))) return true;
  if (!shape.merge || read === undefined) return false;
  return sameData(withoutEmptyParts(read, shape), withoutEmptyParts(value, shape)) && holdsBad(entries, shape);
}

/** Whether entries read as this value: under its type or, where there is none, under the value's own structure. */
export function holds(entries: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
  if (shape) return holdsTyped(entries, value, shape);
  if (entries.length === 0) return false;
  if (sameData(dataOf(entries), value)) return true;
  if (isScalar(value)) {
    const text = winnerOf(entries)?.text;
    if (text === undefined || typeof value === 'string') return text === value;
    return value === null
      ? text === 'null'
      : value === (typeof value === 'number' ? readNumber(text) : readBoolean(text));
  }
  const parts = isList(value) ? itemsOf(entries)?.items.entries() : entriesByMember(entries);
  const found = new Map([...(parts ?? [])].map(([key, part]) => [String(key), part]));
  const wanted = Object.entries<Data>(value as Record<string, Data>);
  return found.size === wanted.length && wanted.every(([key, part]) => holds(found.get(key) ?? [], part, undefined));
}
