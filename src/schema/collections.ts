import { isList, isRecord, mapRecord, own, toText } from '../model/data.js';
import { offerName } from '../model/names.js';
import { failure } from '../model/problem.js';
import { inPart, refuse } from './refusal.js';
import { type Bounds, boundsInWords, isInBounds } from './scalars.js';
import { type Kind, type Rules, rulesOf } from './type.js';

type Members = Readonly<Record<string, unknown>>;

function partRules(type: unknown, what: string): Rules {
  const rules = rulesOf(type);
  if (!rules) throw failure('invalid-schema', `${what} must be a type, such as v.string()`);
  return rules;
}

/** The items of a list that is kept as one text. White space as the separator stands for any run of it. */
export function splitList(text: string, separator: string): string[] {
  const parts =
    separator.trim() === '' && separator !== ' ' ? text.split(separator) : text.split(separator.trim() || /\s+/);
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}

export function listKind(itemType: unknown, { min, max, separator }: Bounds & { readonly separator?: string }): Kind {
  const item = partRules(itemType, 'the item of v.list');
  if (separator !== undefined && (separator === '' || item.item || item.fields)) {
    throw failure('invalid-schema', 'a separator must not be empty, and cannot part lists, records or objects');
  }
  const expected = `a list${boundsInWords({ min, max }, ' items')}`;
  const acceptItem = (value: unknown): unknown => {
    const kept = item.accept(value);
    if (separator === undefined) return kept;
    const text = toText(item.encode(kept));
    if (splitList(text, separator)[0] === text) return kept;
    return refuse(`must not hold the list's separator ${JSON.stringify(separator)}, be empty, or have space around it`);
  };
  return {
    type: 'list',
    min,
    max,
    separator,
    item,
    expected,
    accept(value) {
      if (!isList(value) || !isInBounds(value.length, { min, max })) refuse(`must be ${expected}`);
      return Object.freeze(Array.from(value, (part, index) => inPart(index, part, () => acceptItem(part))));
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
      if (!isRecord(value) || !isInBounds(Object.keys(value).length, { min, max })) refuse(`must be ${expected}`);
      return Object.freeze(mapRecord(value, (part, key) => inPart(key, part, () => item.accept(part))));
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
      ? refuse(`must be given, as ${field.expected}`)
      : field.default;
  };
  return {
    type: 'object',
    fields,
    expected,
    accept(value) {
      if (!isRecord(value)) refuse(`must be ${expected}`);
      const stray = Object.keys(value).find((key) => !fields.has(key));
      if (stray !== undefined) refuse(`has no field ${stray}${offerName(stray, names)}`);
      const kept = [...fields].map(([key, field]) => {
        const part = own(value, key);
        return [key, inPart(key, part, () => acceptField(field, part))] as const;
      });
      return Object.freeze(Object.fromEntries(kept.filter(([, part]) => part !== undefined)));
    },
    encode: (value: Members) => mapRecord(value, (part, key) => fields.get(key)?.encode(part) ?? null),
    decode: (data) => (isRecord(data) ? mapRecord(data, (part, key) => fields.get(key)?.decode(part) ?? part) : data),
  };
}
