// A long list that plainly has its declared type is read from its data, with no entry made for any item. Whatever would
// be converted, skipped or warned of is left to the usual reading, so the result is always the same.
import { isList, isRecord } from '../../model/data.js';
import { nearestName, slipsAllowed } from '../../model/names.js';
import type { LongList } from '../../model/tree/tree.js';
import type { Rules } from '../../schema/type.js';

/** Past this, a number may have been rounded. */
const EXACT = 1e15;

class PlainReader {
  /** For each type of object, the keys that are none of its fields, nor like one. */
  readonly #strangers = new Map<Rules, Set<string>>();

  /** The data without its undeclared fields, or `undefined` if it is not plainly of the type. */
  read(data: unknown, rules: Rules): unknown {
    const { type, item } = rules;
    if (data === null) return rules.nullable === true || type === 'json' ? null : undefined;
    if (type === 'string' || type === 'boolean') return typeof data === type ? data : undefined;
    if (type === 'integer' || type === 'number')
      return typeof data === 'number' && Math.abs(data) < EXACT ? data : undefined;
    if (type === 'enum') return rules.choices?.includes(data as string) ? data : undefined;
    if (type === 'json') return data;
    if (type === 'list' && item && isList(data)) {
      const items = data.map((each) => this.read(each, item));
      return items.includes(undefined) ? undefined : items;
    }
    return isRecord(data) && (type === 'object' || type === 'record') ? this.#members(data, rules) : undefined;
  }

  #members(data: Readonly<Record<string, unknown>>, rules: Rules): unknown {
    const members: Record<string, unknown> = {};
    for (const key of Object.keys(data)) {
      const part = rules.item ?? rules.fields?.get(key);
      if (!part && this.#isStranger(key, rules)) continue;
      const member = part && key !== '__proto__' ? this.read(data[key], part) : undefined;
      if (member === undefined) return undefined;
      members[key] = member;
    }
    return members;
  }

  #isStranger(key: string, rules: Rules): boolean {
    const known = this.#strangers.get(rules) ?? new Set();
    if (known.has(key)) return true;
    const fields = [...(rules.fields?.keys() ?? [])];
    const folded = key.toLowerCase();
    if (fields.some((field) => field.toLowerCase() === folded)) return false;
    if (key === '' || nearestName(key, fields, slipsAllowed(key)) !== undefined) return false;
    this.#strangers.set(rules, known.add(key));
    return true;
  }
}

/** A dotted field may be spelled as nested keys, which only entries can find. */
function hasDottedField({ item, fields }: Rules): boolean {
  if (item) return hasDottedField(item);
  return [...(fields ?? [])].some(([key, field]) => key.includes('.') || hasDottedField(field));
}

/** So that a list which a save or an edit has left alone is not typed again. */
const lastRead = new WeakMap<LongList, { readonly rules: Rules; readonly value: unknown }>();

function typed(list: LongList, rules: Rules): unknown {
  const data = hasDottedField(rules) ? undefined : list.data();
  const plain = data && new PlainReader().read(data, rules);
  try {
    return plain === undefined ? undefined : rules.accept(plain);
  } catch {
    return undefined;
  }
}

/** The value, or `undefined` if the list's entries must be read. */
export function readLongList(list: LongList, rules: Rules): unknown {
  const last = lastRead.get(list);
  if (last?.rules === rules) return last.value;
  const value = typed(list, rules);
  lastRead.set(list, { rules, value });
  return value;
}
