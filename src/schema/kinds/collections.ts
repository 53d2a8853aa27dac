import { firstGiven, isList, isRecord, mapRecord, own, setOwn, toText } from '../../model/data.js';
import { MAX_ENTRIES } from '../../model/limits.js';
import { offerName } from '../../model/names.js';
import { failure } from '../../model/problem.js';
import { frozenAs } from '../parts/identity.js';
import { inPart, ofPart, outOfBounds, refuse, refuseType, REQUIRED } from '../refusal.js';
import { type Bounds, boundsInWords, isInBounds } from './scalars.js';
import { isCollection, type Kind, partRules, type Rules } from '../type.js';

type Members = Readonly<Record<string, unknown>>;

/** The items of a list that is kept as one text. White space as the separator stands for any run of it. */
export function splitList(text: string, separator: string): string[] {
  const parts =
    separator.trim() === '' && separator !== ' ' ? text.split(separator) : text.split(separator.trim() || /\s+/);
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}

/** For a list that is kept as one text. No format counts its items, as only its type tells that it is a list. */
export function requireFewItems(items: readonly unknown[]): void {
  if (items.length > MAX_ENTRIES)
    refuse(
      `must have at most ${MAX_ENTRIES} items, as it has a separator`,
      outOfBounds('length', undefined, MAX_ENTRIES),
    );
}

export function hasSingleValue(rules: Rules): boolean {
  if (rules.type === 'union') return rules.types?.every(hasSingleValue) ?? false;
  return !isCollection(rules) && !['standard', 'json', 'tuple'].includes(rules.type);
}

function requireKeyField({ fields, nullable }: Rules, key: string): void {
  if (!fields || nullable) throw failure('invalid-schema', 'only a list of v.object can have a key');
  const field = fields.get(key);
  if (!field) throw failure('invalid-schema', `the key ${key} is no field${offerName(key, [...fields.keys()])}`);
  if (!hasSingleValue(field))
    throw failure('invalid-schema', `the key ${key} must be a field with a single value, such as v.string()`);
}

/** Refuses an item of a keyed list that has no key, or one of those that are `taken`. Adds its key to them. */
export function claimKey(item: Rules, key: string, value: unknown, taken: Set<unknown>): void {
  const given = own(value as Members, key);
  const name =
    given === undefined
      ? refuse(`must have its key, ${key}`, { rule: 'required', path: [key] })
      : item.fields?.get(key)?.encode(given);
  if (taken.has(name)) refuse(`has the same ${key} as an earlier item`, { rule: 'key', key });
  taken.add(name);
}

interface ListFacets extends Bounds {
  readonly separator?: string;
  readonly key?: string;
}

export function listKind(itemType: unknown, { min, max, separator, key }: ListFacets): Kind {
  const item = partRules(itemType, 'the item of v.list');
  if (key !== undefined) requireKeyField(item, key);
  if (separator !== undefined && (separator === '' || (item.type !== 'standard' && !hasSingleValue(item)))) {
    throw failure('invalid-schema', 'a separator must not be empty, and cannot part lists, records or objects');
  }
  const expected = `a list${boundsInWords({ min, max }, ' items')}`;
  const acceptItem = (value: unknown, keys: Set<unknown>): unknown => {
    const kept = item.accept(value);
    if (key !== undefined) claimKey(item, key, kept, keys);
    if (separator === undefined) return kept;
    const text = toText(item.encode(kept));
    if (splitList(text, separator)[0] === text) return kept;
    return refuse(
      `must not hold the list's separator ${JSON.stringify(separator)}, be empty, or have space around it`,
      { rule: 'separator', separator },
    );
  };
  return {
    type: 'list',
    min,
    max,
    separator,
    key,
    item,
    expected,
    accept(value) {
      if (!isList(value)) refuseType({ type: 'list', expected });
      if (!isInBounds(value.length, { min, max })) refuse(`must be ${expected}`, outOfBounds('length', min, max));
      if (separator !== undefined) requireFewItems(value);
      const keys = new Set();
      const items = Array.from(value, (part, index) => inPart(index, part, () => acceptItem(part, keys)));
      return frozenAs(items, value);
    },
    encode: (value: readonly unknown[]) => value.map(item.encode),
    decode: (data) => (isList(data) ? data.map(item.decode) : data),
  };
}

export function recordKind(itemType: unknown, { min, max }: Bounds): Kind {
  const item = partRules(itemType, 'the item of v.record');
  const expected = `a record${boundsInWords({ min, max }, ' entries')}`;
  return {
    type: 'record',
    min,
    max,
    item,
    expected,
    accept(value) {
      if (!isRecord(value)) refuseType({ type: 'record', expected });
      if (!isInBounds(Object.keys(value).length, { min, max }))
        refuse(`must be ${expected}`, outOfBounds('length', min, max));
      const members = mapRecord(value, (part, key) => inPart(key, part, () => item.accept(part)));
      return frozenAs(members, value);
    },
    encode: (value: Members) => mapRecord(value, item.encode),
    decode: (data) => (isRecord(data) ? mapRecord(data, item.decode) : data),
  };
}

export function objectKind(fieldTypes: unknown): Kind {
  if (!isRecord(fieldTypes)) throw failure('invalid-schema', 'v.object needs its fields');
  const fields = new Map(Object.entries(mapRecord(fieldTypes, (type, key) => partRules(type, `the field ${key}`))));
  const names = [...fields.keys()];
  const expected = `an object with the fields ${names.join(', ')}`;
  const acceptField = (field: Rules, value: unknown): unknown => {
    if (value !== undefined) return field.accept(value);
    return field.required && field.default === undefined
      ? refuse(`must be given, as ${field.expected}`, REQUIRED)
      : field.default;
  };
  return {
    type: 'object',
    fields,
    expected,
    accept(value) {
      if (!isRecord(value)) refuseType({ type: 'object', expected });
      const stray = Object.keys(value).find((key) => !fields.has(key));
      if (stray !== undefined)
        refuse(`has no field ${stray}${offerName(stray, names)}`, { rule: 'field', fields: [...names], path: [stray] });
      // A plain loop, as a list may have a hundred thousand of these.
      const kept: Record<string, unknown> = {};
      fields.forEach((field, key) => {
        const given = own(value, key);
        try {
          const part = acceptField(field, given);
          if (part !== undefined) setOwn(kept, key, part);
        } catch (thrown) {
          throw ofPart(thrown, key, given);
        }
      });
      return frozenAs(kept, value);
    },
    encode: (value: Members) => mapRecord(value, (part, key) => fields.get(key)?.encode(part) ?? null),
    decode: (data) =>
      isRecord(data) ? mapRecord(data, (part, key) => firstGiven(fields.get(key)?.decode(part), part)) : data,
  };
}

export function tupleKind(given: unknown): Kind {
  if (!isList(given) || given.length === 0) throw failure('invalid-schema', 'v.tuple needs a list of types');
  const types = given.map((type) => partRules(type, 'each item of v.tuple'));
  const expected = `a list of ${types.length} items: ${types.map((type) => type.expected).join(', then ')}`;
  return {
    type: 'tuple',
    types,
    expected,
    accept(value) {
      if (!isList(value)) refuseType({ type: 'tuple', expected });
      if (value.length !== types.length)
        refuse(`must be ${expected}`, outOfBounds('length', types.length, types.length));
      return Object.freeze(types.map((type, at) => inPart(at, value[at], () => type.accept(value[at]))));
    },
    encode: (value: readonly unknown[]) => types.map((type, at) => type.encode(value[at])),
    decode: (data) => (isList(data) ? data.map((part, at) => types[at]?.decode(part) ?? part) : data),
  };
}
