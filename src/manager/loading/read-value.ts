// From the entries of one name to a typed value.
import { type Data, fromJson } from '../../model/data.js';
import { isImpliedGroup } from '../../model/name-index.js';
import { nearestName, slipsAllowed } from '../../model/names.js';
import { fieldsOf, type Items, itemsOf, membersOf, type Shape, withoutStrangers } from '../../model/shape.js';
import { isRounded } from '../../model/spelling.js';
import { areNumbered, dataOf, type Entry, unpacked, winnerOf } from '../../model/tree.js';
import { claimKey, splitList } from '../../schema/kinds/collections.js';
import { inPart, refuse } from '../../schema/refusal.js';
import type { Rules } from '../../schema/type.js';

interface Listener {
  readonly warn?: (entry: Entry, text: string) => void;
  /** Told of a bad item of a keyed list, which is left out. `path` leads from the variable to the list. */
  readonly skip?: (thrown: unknown, path: string) => void;
}

/** Reads values, and remembers the entry that it last worked on: where a refusal came from. */
export class ValueReader {
  at: Entry | undefined;
  readonly #path: (string | number)[] = [];

  constructor(private readonly listener: Listener = {}) {}

  private warn(entry: Entry, text: string): void {
    this.listener.warn?.(entry, text);
  }

  /** Gives `undefined` for "absent", and throws a refusal for a bad value. */
  read(found: readonly Entry[], rules: Rules): unknown {
    const entries = rules.item ? withoutStrangers(found, shapeOf(rules)) : found;
    const entry = winnerOf(entries);
    this.at = entry;
    if (!entry || (entry.literal === null && entries.length === 1)) return undefined;
    if (rules.type === 'standard') return this.#standard(entries, entry, rules);
    if (!rules.item && !rules.fields) return this.#scalar(entries, entry, rules);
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

  #scalar(entries: readonly Entry[], entry: Entry, rules: Rules): unknown {
    const { literal, children, form } = entry;
    const text = entry.text ?? (form === 'element' && !children ? '' : undefined);
    const again = areNumbered(entries) && entries.find((other) => other !== entry && other.text !== undefined);
    if (again) this.warn(again, 'is given more than once, and only the first counts');
    else if (entries.length > 1) this.warnOfOverridden(entries, entry);
    if (text === undefined) return undefined;
    if (
      typeof literal === 'number' &&
      (rules.type === 'integer' || rules.type === 'number') &&
      !isRounded(text, literal)
    ) {
      return rules.accept(literal);
    }
    if (typeof literal === 'number' && rules.choices?.includes(literal)) return rules.accept(literal);
    const isAbsent = rules.type !== 'string' && text.trim() === '' && !rules.choices?.includes(text);
    return isAbsent ? undefined : rules.accept(rules.parse(text));
  }

  /** Reads an item, a member or a field. */
  #part(key: string | number, entries: readonly Entry[], rules: Rules, mustExist = false): unknown {
    this.#path.push(key);
    try {
      return inPart(key, entries.length > 0 ? dataOf(entries) : undefined, () => {
        const value = this.read(entries, rules);
        if (value !== undefined) return value;
        if (mustExist && (rules.fields ?? rules.item) && entries[0]?.literal !== null) return rules.accept({});
        return mustExist || holdsStructure(entries, rules) ? refuse(`must be ${rules.expected}`) : undefined;
      });
    } finally {
      this.#path.pop();
    }
  }

  #list(entries: readonly Entry[], entry: Entry, rules: Rules, item: Rules): unknown[] {
    const { text } = unpacked(entry);
    if (entry.textOnly && /^\s*\[\s*(?:["'{]|\d+\s*,)/.test(text ?? ''))
      refuse('starts like a JSON list, but is not valid JSON');
    const parts =
      rules.separator && text !== undefined && entries.length === 1 ? splitList(text, rules.separator) : undefined;
    const items =
      parts?.map((part) => [{ ...entry, text: part, literal: undefined, children: undefined }]) ??
      itemsOf(entries, shapeOf(item))?.items;
    const tags = (items ?? []).flat().filter(({ form, implied }) => form === 'element' && !implied);
    const odd = tags.find(({ key }) => key !== tags[0]?.key);
    if (odd) this.warn(odd, 'has elements of more than one name, and all are read as its items');
    if (!items) refuse(`must be ${rules.expected}`);
    if (rules.key !== undefined) return this.#goodItems(items, item, rules.key);
    return items.map((each, index) => this.#part(index, each, item, true));
  }

  #goodItems(items: Items['items'], item: Rules, key: string): unknown[] {
    const keys = new Set();
    return items.flatMap((entries, index) => {
      try {
        const value = this.#part(index, entries, item, true);
        this.at = entries[0];
        inPart(index, dataOf(entries), () => claimKey(item, key, value, keys));
        return [value];
      } catch (thrown) {
        this.listener.skip?.(thrown, this.#path.map((step) => `.${step}`).join(''));
        return [];
      }
    });
  }

  #members(entries: readonly Entry[], entry: Entry, rules: Rules): object | undefined {
    const { text, children, form } = unpacked(entry);
    const isList = form === 'list' && children?.some(({ cancelled }) => !cancelled);
    if (isList || (text?.trim() && !children && !entry.implied?.[1]?.text)) refuse(`must be ${rules.expected}`);
    if (!entries.some((each) => unpacked(each).children ?? (rules.fields && each.implied))) {
      return text?.trim() ? refuse(`must be ${rules.expected}`) : undefined;
    }
    const { item, fields = new Map<string, Rules>() } = rules;
    const found = membersOf(entries, item && shapeOf(item));
    const field = item ? undefined : fieldsOf(entries, shapeOf(rules));
    if (field) this.#warnOfSlips(found, [...fields.keys()]);
    const values = item
      ? [...found].map(([key, same]) => [key, this.#part(key, same, item)] as const)
      : [...fields].map(([key, each]) => [key, this.#part(key, field?.(key) ?? [], each)] as const);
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

  /** Tries the text as written, then as JSON. What is wrong is told of the reading that came closest. */
  #standard(entries: readonly Entry[], entry: Entry, rules: Rules): unknown {
    const asJson = (text: string): Data => {
      const data = fromJson(text);
      return data === undefined || (typeof data === 'number' && isRounded(text, data)) ? text : data;
    };
    const written = dataOf(entries);
    if (written === undefined) return undefined;
    const rounds = (each: Entry): boolean =>
      (typeof each.literal === 'number' && isRounded(each.text ?? '', each.literal)) ||
      (each.children?.some(rounds) ?? false);
    const inner = entry.form === 'element' && entry.text === undefined ? itemsOf(entries)?.items : undefined;
    const readings = [
      ...(entries.some(rounds) ? [] : [written]),
      ...(entry.literal === undefined ? [] : [entry.text]),
      ...(entry.children && !entries.some(rounds) ? [rules.retype?.(written, asJson)] : []),
      ...(inner ? [inner.map((each) => dataOf(each)), inner.map((each) => dataOf(each, asJson))] : []),
    ];
    for (const reading of readings) {
      try {
        return rules.accept(reading);
      } catch {
        // The last reading, below, tells why.
      }
    }
    if (entries.some(rounds)) refuse('holds an integer past 2^53, which cannot be held exactly');
    return entry.text?.trim() === '' ? undefined : rules.accept(dataOf(entries, asJson));
  }
}

/** Whether a group or a list stands where a scalar is declared. Attributes alone are only an element with no text. */
export function holdsStructure(entries: readonly Entry[], rules: Rules): boolean {
  const isStructure = (entry: Entry): boolean =>
    entry.text === undefined &&
    !isImpliedGroup(entry) &&
    (entry.form === 'element'
      ? entry.children?.some(
          ({ form, key }) => form !== 'attribute' || key === 'value' || entry.implied?.[0]?.key === 'name',
        ) === true
      : entry.children !== undefined);
  return !rules.item && !rules.fields && entries.some(isStructure);
}

const shapes = new WeakMap<Rules, Shape>();

/** A type as the formats see it. */
export function shapeOf(rules: Rules): Shape {
  let shape = shapes.get(rules);
  if (!shape) {
    const { type, item, fields, separator, key } = rules;
    shape = {
      kind: type === 'list' || type === 'record' || type === 'object' ? type : type === 'standard' ? 'any' : 'scalar',
      item: item && shapeOf(item),
      fields: fields && new Map([...fields].map(([name, field]) => [name, shapeOf(field)])),
      separator,
      key,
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
