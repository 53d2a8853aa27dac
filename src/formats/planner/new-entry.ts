import { asJson, isNilMark, isNull } from '../../model/untyped/bare-text.js';
import type { Documented } from '../../model/change.js';
import { addTo, type Data, firstGiven, isList, isScalar, type Scalar, toText } from '../../model/data.js';
import { isFreeForm, type Shape } from '../../model/tree/shape.js';
import { dataOf, type Entry } from '../../model/tree/tree.js';
import { IN_TEXT, type ReadsBack, readsBackAs, textOf } from '../text-of.js';

/** Something new to write, not yet in any format's syntax. */
export interface NewEntry {
  readonly key: string;
  /** A `group` is a step of a dotted name; a `record` is a value, which must read back even when it is empty. */
  readonly kind: 'scalar' | 'list' | 'record' | 'group';
  readonly value?: Scalar;
  readonly children: readonly NewEntry[];
  /** The key is the rest of a dotted name, which the format may split into groups. */
  readonly dotted?: boolean;
  /** The group around it has a value too, so it is best an attribute in XML and a dotted key elsewhere. */
  readonly groupHasValue?: boolean;
  /** No type prescribes its structure, so its types must be kept: by JSON itself, or as JSON in a text. */
  readonly opaque?: boolean;
  /** A schema gives it its type, so a text is a string even where it looks like the number that it replaces. */
  readonly isDeclared?: boolean;
  /** Where a text can mean more than one value of its type: whether an entry would read as this one. */
  readonly readsBack?: ReadsBack;
  /** The groups in its dotted key that are one key although they hold dots. */
  readonly dottedGroups?: readonly string[];
  /** Of an object: the fields that it may have. */
  readonly fields?: Shape['fields'];
  /** Of an entry that moves: the digits of its number, and the attribute that named it as an XML `add`. */
  readonly digits?: string;
  readonly label?: string;
  /** The stored entry that it is a copy of or is written in place of, so that a format can keep its form. */
  readonly source?: Entry;
  /** Of a list: what XML calls its items. */
  readonly element?: string;
  /** In a template, what to say about it. */
  readonly note?: string;
}

/** A list that is kept as one text, in the spacing of the `old` one. */
export function joinedEntry(key: string, items: readonly Data[], shape: Shape, old = ''): NewEntry {
  const { separator = '', item } = shape;
  const itemText = (value: Data): string =>
    item?.mixed && isScalar(value) ? textOf(value, readsBackAs(value, item), IN_TEXT) : toText(value);
  const spaced = separator.trim() !== '' && old.includes(`${separator} `);
  const value = items.map(itemText).join(spaced ? `${separator} ` : separator);
  return { key, kind: 'scalar', value, children: [], readsBack: readsBackAs(items, shape) };
}

/** For the parts of a value whose structure no type prescribes. */
const ANY: Shape = { kind: 'any', read: (entries) => dataOf(entries) };

export function partShape(shape: Shape | undefined, key: string): Shape | undefined {
  return shape?.kind === 'any' ? ANY : (shape?.item ?? shape?.fields?.get(key));
}

export function newEntryOf(key: string, value: Data, shape?: Shape): NewEntry {
  const opaque = shape?.kind === 'any';
  const isDeclared = shape !== undefined && !shape.isUntyped;
  if (isScalar(value))
    return { key, kind: 'scalar', value, children: [], opaque, isDeclared, readsBack: readsBackAs(value, shape) };
  if (isList(value) && shape?.separator) return joinedEntry(key, value, shape);
  const children = Object.entries<Data>(value as Record<string, Data>).map(([name, part]) =>
    newEntryOf(name, part, partShape(shape, name)),
  );
  const readsBack = isFreeForm(shape) ? readsBackAs(value, shape) : undefined;
  const { fields, element } = shape ?? {};
  return { key, kind: isList(value) ? 'list' : 'record', children, opaque, readsBack, fields, element };
}

/** A copy of an entry that moves. */
export function copyOfEntry(entry: Entry): NewEntry {
  const { key, text, form } = entry;
  const literal = isNull(entry) ? null : entry.literal;
  const children = (entry.children ?? []).filter((child) => !child.cancelled && !isNilMark(child)).map(copyOfEntry);
  const value = literal === undefined ? text : literal;
  const kind = form === 'list' ? 'list' : entry.children && value === undefined ? 'record' : 'scalar';
  const needsQuotes = entry.bare === false && asJson(text ?? '') !== text;
  const digits = typeof literal === 'number' ? text : undefined;
  return {
    key,
    kind,
    value,
    children,
    groupHasValue: form === 'attribute',
    digits,
    readsBack: needsQuotes ? ({ bare }) => !bare : undefined,
    source: entry,
    label: entry.implied?.[0]?.key.toLowerCase(),
  };
}

/** Whether a new scalar has the value of this stored one, so that it can be written as that is. */
export function hasValueOf({ kind, value }: NewEntry, { text, literal }: Entry): boolean {
  return kind === 'scalar' && Object.is(value, literal === undefined ? text : literal);
}

/** The new entry as JSON, in which numbers keep their digits and a repeated key is a list. */
export function jsonOf({ kind, value = '', digits, children }: NewEntry): string {
  if (kind === 'scalar') return digits ?? JSON.stringify(value);
  if (kind === 'list') return `[${children.map(jsonOf).join()}]`;
  const parts = new Map<string, string[]>();
  for (const child of children) addTo(parts, JSON.stringify(child.key), jsonOf(child));
  const members = [...parts].map(([key, same]) => (same.length > 1 ? `${key}:[${same.join()}]` : `${key}:${same[0]}`));
  return `{${members.join()}}`;
}

/** The new entry as one scalar, for a place that holds only text. A list, record or object becomes JSON. */
export function packed(newEntry: NewEntry): Scalar {
  const { kind, value = '', digits } = newEntry;
  return kind === 'scalar' ? (digits ?? value) : jsonOf(newEntry);
}

/** The text of a new entry in a place that holds only text. `old` is the text that it replaces. */
export function packedText(newEntry: NewEntry, place: Entry, old?: string): string {
  return textOf(packed(newEntry), newEntry.kind === 'scalar' ? newEntry.readsBack : undefined, place, old);
}

/** The new entries of a template. A variable that shows no default gets `blank`. */
export function templateEntries(variables: readonly Documented[], blank: Scalar): NewEntry[] {
  const names = new Set(variables.map(({ name }) => name));
  return variables.map(({ name, note, value, shape }) => ({
    ...newEntryOf(name, firstGiven(value, blank), value === undefined ? undefined : shape),
    dotted: true,
    groupHasValue: name.includes('.') && names.has(name.slice(0, name.lastIndexOf('.'))),
    note,
  }));
}

/** Whether it is written as one value, rather than as its parts. */
export function isOneValue({ kind, opaque }: NewEntry): boolean {
  return kind === 'scalar' || opaque === true;
}
