// From the entries of one name to a typed value.
import { detached } from '../../model/data.js';
import { isBare, isNull, opened, ownValue } from '../../model/untyped/bare-text.js';
import { freeData } from '../../model/untyped/free-form.js';
import { isImpliedGroup } from '../../model/tree/name-index.js';
import { nearestName, slipsAllowed } from '../../model/names.js';
import {
  fieldsOf,
  type Items,
  itemsOf,
  entriesByMember,
  type Shape,
  withoutStrangers,
} from '../../model/tree/shape.js';
import type { Keys } from '../../model/problem-details.js';
import { isRounded } from '../../model/spelling.js';
import { areNumbered, countLongList, dataOf, type Entry, unpacked, winnerOf } from '../../model/tree/tree.js';
import { claimKey, hasSingleValue, requireFewItems, splitList } from '../../schema/kinds/collections.js';
import { jsonKind } from '../../schema/kinds/json.js';
import { ofPart, outOfBounds, refuse, refuseType } from '../../schema/refusal.js';
import { defineType, isCollection, partRules, type Rules } from '../../schema/type.js';
import { readLongList } from './read-long-list.js';
import { saysNull, takesNull, withoutNullQuotes } from './read-null.js';
import { readStandard } from './read-standard.js';
import { readUnion } from './read-union.js';

interface Listener {
  readonly warn?: (entry: Entry, text: string) => void;
  /** Told of a bad item of a keyed list or member under `merge`, which is left out. `path` leads to what holds it. */
  readonly skip?: (thrown: unknown, path: Keys) => void;
}

const LIKE_JSON_LIST = /^\s*\[\s*(?:["'{]|\d+\s*,)/;

/** Whether a number that the format has read already can be taken, in place of its text. */
function takesNumber({ type, choices }: Rules, literal: number, text: string): boolean {
  if ((type === 'integer' || type === 'number') && !isRounded(text, literal)) return true;
  return choices?.includes(literal) ?? false;
}

function withText(entry: Entry, text: string): Entry {
  return { key: entry.key, line: entry.line, column: entry.column, text, bare: true };
}

/** The items of a list that is kept as one text. They are counted first, as millions of entries would fill the heap. */
function joinedItems(entry: Entry, text: string, separator: string): Items['items'] {
  const parts = splitList(text, separator);
  requireFewItems(parts);
  return parts.map((part) => [withText(entry, part)]);
}

/** Whether two choices of an enum have one text, as `true` and `'true'` do. */
function hasTwinChoices({ choices }: Rules): boolean {
  return choices !== undefined && new Set(choices.map(String)).size < new Set(choices).size;
}

/** An empty entry is absent, unless quotes make it a string. */
function readJson(entries: readonly Entry[], entry: Entry, rules: Rules): unknown {
  const isBlank = entries.length === 1 && isBare(entry) && !entry.children && !entry.text?.trim();
  const data = isBlank ? undefined : freeData(entries);
  return data === undefined ? undefined : rules.accept(data);
}

/** Reads values, and remembers the entry that it last worked on: where a refusal came from. */
export class ValueReader {
  at: Entry | undefined;
  readonly #path: (string | number)[] = [];
  #skipped = 0;

  constructor(private readonly listener: Listener = {}) {}

  private warn(entry: Entry, text: string): void {
    this.listener.warn?.(entry, text);
  }

  /** Gives `undefined` for "absent", and throws a refusal for a bad value. */
  read(found: readonly Entry[], rules: Rules): unknown {
    const entries = rules.item ? withoutStrangers(found, shapeOf(rules)) : found;
    const entry = winnerOf(entries);
    this.at = entry;
    if (!entry) return undefined;
    if (entry.longList) countLongList(entry, 'data');
    const long = entry.longList && entries.length === 1 ? readLongList(entry.longList, rules) : undefined;
    if (long !== undefined) return long;
    if (saysNull(entries, rules)) return takesNull(rules) ? rules.accept(null) : undefined;
    if (rules.type === 'json') return readJson(entries, entry, rules);
    if (rules.type === 'union') return this.#union(entries, entry, rules);
    return rules.nullable ? this.#nullable(entries, entry, rules) : this.#plain(entries, entry, rules);
  }

  #nullable(entries: readonly Entry[], entry: Entry, rules: Rules): unknown {
    const unquoted = hasTwinChoices(rules) ? entry : withoutNullQuotes(entry);
    try {
      const all = unquoted === entry ? entries : entries.map((each) => (each === entry ? unquoted : each));
      return this.#plain(all, unquoted, rules);
    } catch (thrown) {
      // In any place, the word can mean nothing else to a type that refuses it.
      if (entry.text === 'null' && entries.length === 1) return rules.accept(null);
      throw thrown;
    }
  }

  #union(found: readonly Entry[], entry: Entry, rules: Rules): unknown {
    const isSingle = hasSingleValue(rules);
    if (isSingle) this.#warnOfRepeats(found, entry);
    if (isSingle && entry.text === undefined) return undefined;
    const entries = isSingle ? [{ ...entry, children: undefined }] : found;
    const readAs = (form: Rules): unknown =>
      new ValueReader().read(hasSingleValue(form) ? entries : entries.map(opened), form);
    return readUnion(entries, winnerOf(entries) ?? entry, rules, readAs);
  }

  #tuple(found: readonly Entry[], entry: Entry, rules: Rules): unknown {
    const entries = found.map(opened);
    const [only, another] = entries;
    if (!another && !only?.children && !only?.text?.trim()) return undefined;
    const { types = [] } = rules;
    const items = itemsOf(entries)?.items;
    const isBrokenJson = !another && /^\s*[[{]/.test(only?.text ?? '');
    if (!items || isBrokenJson) refuseType(rules);
    if (items.length !== types.length)
      refuse(`must be ${rules.expected}`, outOfBounds('length', types.length, types.length));
    const parts = types.map((type, index) => this.#item(index, items[index] ?? [], type));
    this.at = entry;
    return rules.accept(parts);
  }

  #plain(entries: readonly Entry[], entry: Entry, rules: Rules): unknown {
    if (rules.type === 'tuple') return this.#tuple(entries, entry, rules);
    if (rules.type === 'standard') return readStandard(entries, entry, rules);
    if (!isCollection(rules)) return this.#scalar(entries, entry, rules);
    const parts =
      rules.item && rules.type === 'list'
        ? this.#list(entries, entry, rules, rules.item)
        : this.#members(entries, entry, rules);
    this.at = entry;
    return parts && rules.accept(parts);
  }

  /** Only in a file is that a slip: an option that is given again, or an XML `add`, is meant to override. */
  warnOfOverridden(entries: readonly Entry[], winner: Entry): void {
    const isValue = ({ text, line, form }: Entry): boolean => text !== undefined && line !== undefined && !form;
    const lost = entries.find((entry) => entry !== winner && isValue(entry));
    if (lost) this.warn(lost, 'is given more than once, and only the last counts');
  }

  #warnOfRepeats(entries: readonly Entry[], entry: Entry): void {
    const again = areNumbered(entries) && entries.find((other) => other !== entry && other.text !== undefined);
    if (again) this.warn(again, 'is given more than once, and only the first counts');
    else if (entries.length > 1) this.warnOfOverridden(entries, entry);
  }

  #scalar(entries: readonly Entry[], entry: Entry, rules: Rules): unknown {
    const { literal, children, form } = entry;
    const text = entry.text ?? (form === 'element' && !children ? '' : undefined);
    this.#warnOfRepeats(entries, entry);
    if (text === undefined) return undefined;
    if (hasTwinChoices(rules)) {
      const choice = rules.choices?.find((each) => each === ownValue(entry, text));
      if (choice !== undefined) return rules.accept(choice);
    }
    if (typeof literal === 'number' && takesNumber(rules, literal, text)) return rules.accept(literal);
    const isAbsent = rules.type !== 'string' && text.trim() === '' && !rules.choices?.includes(text);
    return isAbsent ? undefined : rules.accept(rules.parse(detached(text)));
  }

  /** Reads a member or a field, which may be absent. */
  #member(key: string, entries: readonly Entry[], rules: Rules): unknown {
    return this.#within(key, entries, () => {
      const value = this.read(entries, rules);
      if (value === undefined && holdsStructure(entries, rules)) refuseType(rules);
      return value;
    });
  }

  /** As `#member`, but a bad one is skipped. So is a part that has only bad ones. */
  #goodMember(key: string, entries: readonly Entry[], rules: Rules): unknown {
    const before = this.#skipped;
    try {
      const value = this.#member(key, entries, rules);
      const isAllBad = rules.merge && this.#skipped > before && Object.keys(value ?? {}).length === 0;
      return isAllBad ? undefined : value;
    } catch (thrown) {
      this.#skip(thrown);
      return undefined;
    }
  }

  #skip(thrown: unknown): void {
    this.#skipped++;
    this.listener.skip?.(thrown, [...this.#path]);
  }

  /** Reads an item, which must be there. One that has parts may lack them all. */
  #item(index: number, entries: readonly Entry[], rules: Rules): unknown {
    return this.#within(index, entries, () => {
      const value = this.read(entries, rules);
      if (value !== undefined) return value;
      const mayBeEmpty = isCollection(rules) && !entries.some(isNull);
      return mayBeEmpty ? rules.accept({}) : refuseType(rules);
    });
  }

  /** Makes a refusal say which part it is about. */
  #within(key: string | number, entries: readonly Entry[], read: () => unknown): unknown {
    this.#path.push(key);
    try {
      return read();
    } catch (thrown) {
      throw ofPart(thrown, key, entries.length > 0 ? dataOf(entries) : undefined);
    } finally {
      this.#path.pop();
    }
  }

  #list(entries: readonly Entry[], entry: Entry, rules: Rules, item: Rules): unknown[] {
    const { text } = unpacked(entry);
    if (entry.textOnly && LIKE_JSON_LIST.test(text ?? ''))
      refuse('starts like a JSON list, but is not valid JSON', { rule: 'type', type: 'list' });
    const { separator } = rules;
    const isJoined = separator && text !== undefined && entries.length === 1;
    const items = isJoined ? joinedItems(entry, text, separator) : itemsOf(entries, shapeOf(item))?.items;
    const tags = (items ?? []).flat().filter(({ form, implied }) => form === 'element' && !implied);
    const odd = tags.find(({ key }) => key !== tags[0]?.key);
    if (odd) this.warn(odd, 'has elements of more than one name, and all are read as its items');
    if (!items) refuseType(rules);
    if (rules.key !== undefined) return this.#goodItems(items, item, rules.key);
    return items.map((each, index) => this.#item(index, each, item));
  }

  #goodItems(items: Items['items'], item: Rules, key: string): unknown[] {
    const keys = new Set();
    return items.flatMap((entries, index) => {
      try {
        const value = this.#item(index, entries, item);
        this.at = entries[0];
        this.#within(index, entries, () => claimKey(item, key, value, keys));
        return [value];
      } catch (thrown) {
        this.#skip(thrown);
        return [];
      }
    });
  }

  #members(entries: readonly Entry[], entry: Entry, rules: Rules): object | undefined {
    const { text, children, form } = unpacked(entry);
    const isList = form === 'list' && children?.some(({ cancelled }) => !cancelled);
    const isText = text?.trim() && !children && !entry.implied?.[1]?.text;
    if (isList || isText) refuseType(rules);
    const hasParts = entries.some((each) => unpacked(each).children ?? (rules.fields && each.implied));
    if (!hasParts) return text?.trim() ? refuseType(rules) : undefined;
    const { item, fields = new Map<string, Rules>() } = rules;
    const found = entriesByMember(entries, item && shapeOf(item));
    const field = item ? undefined : fieldsOf(entries, shapeOf(rules));
    if (field) this.#warnOfSlips(found, [...fields.keys()]);
    const member = (key: string, same: readonly Entry[], part: Rules): unknown =>
      rules.merge ? this.#goodMember(key, same, part) : this.#member(key, same, part);
    const values = item
      ? [...found].map(([key, same]) => [key, member(detached(key), same, item)] as const)
      : [...fields].map(([key, each]) => [key, member(key, field?.(key) ?? [], each)] as const);
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }

  #warnOfSlips(found: ReadonlyMap<string, readonly Entry[]>, fields: readonly string[]): void {
    for (const [key, [entry]] of found) {
      const meant = fields.includes(key) ? undefined : nearestName(key, fields, slipsAllowed(key));
      // With a colon or a space in it, it may be a line of another syntax, and end in a value.
      if (entry && !/[:\s]/.test(key) && meant !== undefined && meant.toLowerCase() !== key.toLowerCase())
        this.warn(entry, `has no field ${key}; did you mean ${meant}?`);
    }
  }
}

/** Attributes alone are only an element with no text, unless they show that a value was meant. */
function isStructure(entry: Entry): boolean {
  const { text, form, children, implied } = entry;
  if (text !== undefined || !children || isImpliedGroup(entry) || isNull(entry)) return false;
  if (form !== 'element') return true;
  const isNamedAdd = implied?.[0]?.key === 'name';
  return children.some((child) => isNamedAdd || child.form !== 'attribute' || child.key === 'value');
}

/** Whether a group or a list stands where a scalar is declared. */
export function holdsStructure(entries: readonly Entry[], rules: Rules): boolean {
  return !isCollection(rules) && entries.some(isStructure);
}

function kindOf(rules: Rules): Shape['kind'] {
  const { type } = rules;
  if (type === 'list' || type === 'record' || type === 'object') return type;
  return hasSingleValue(rules) ? 'scalar' : 'any';
}

function isMixed(rules: Rules): boolean {
  return rules.nullable === true || rules.type === 'json' || rules.types !== undefined || hasTwinChoices(rules);
}

/** The parts of a json value are json, but the check on the whole does not apply to them. */
export const JSON_PART = partRules(defineType(jsonKind()), 'json');

function partShapes({ type, types }: Rules): Shape['part'] {
  if (type === 'json') return () => shapeOf(JSON_PART);
  const items = type === 'tuple' ? types?.map(shapeOf) : undefined;
  return items && ((key) => items[Number(key)]);
}

const shapes = new WeakMap<Rules, Shape>();

/** A type as the formats see it. */
export function shapeOf(rules: Rules): Shape {
  let shape = shapes.get(rules);
  if (!shape) {
    const { item, fields, separator, key } = rules;
    shape = {
      kind: kindOf(rules),
      item: item && shapeOf(item),
      fields: fields && new Map([...fields].map(([name, field]) => [name, shapeOf(field)])),
      separator,
      key,
      element: rules.extras.element,
      mixed: isMixed(rules) || undefined,
      merge: (rules.merge && rules.type !== 'json') || undefined,
      part: partShapes(rules),
      default: rules.default === undefined ? undefined : rules.encode(rules.default),
      read(entries) {
        try {
          const value = new ValueReader().read(entries, rules);
          return value === undefined ? undefined : rules.encode(value);
        } catch {
          return undefined;
        }
      },
    };
    shapes.set(rules, shape);
  }
  return shape;
}
