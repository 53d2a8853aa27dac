import type { Documented } from '../../model/change.js';
import { addTo, type Data, isList, isScalar, type Scalar, toText } from '../../model/data.js';
import type { Shape } from '../../model/shape.js';
import type { Entry } from '../../model/tree.js';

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
  /** Only a validator knows its structure, so its types must be kept: by JSON itself, or as JSON in a text. */
  readonly opaque?: boolean;
  /** The groups in its dotted key that are one key although they hold dots. */
  readonly dottedGroups?: readonly string[];
  /** Of an object: the fields that it may have. */
  readonly fields?: Shape['fields'];
  /** Of an entry that moves: the digits of its number, and the attribute that named it as an XML `add`. */
  readonly digits?: string;
  readonly label?: string;
  /** In a template, what to say about it. */
  readonly note?: string;
}

export function joinItems(items: readonly Data[], separator: string, old = ''): string {
  const spaced = separator.trim() !== '' && old.includes(`${separator} `);
  return items.map(toText).join(spaced ? `${separator} ` : separator);
}

export function newEntryOf(key: string, value: Data, shape?: Shape): NewEntry {
  const opaque = shape?.kind === 'any';
  if (isScalar(value)) return { key, kind: 'scalar', value, children: [], opaque };
  if (isList(value) && shape?.separator) return newEntryOf(key, joinItems(value, shape.separator));
  const inner = (name: string): Shape | undefined => (opaque ? shape : (shape?.item ?? shape?.fields?.get(name)));
  const children = Object.entries<Data>(value as Record<string, Data>).map(([name, part]) =>
    newEntryOf(name, part, inner(name)),
  );
  return { key, kind: isList(value) ? 'list' : 'record', children, opaque, fields: shape?.fields };
}

/** A copy of an entry that moves. */
export function copyOfEntry(entry: Entry): NewEntry {
  const { key, text, literal, form } = entry;
  const children = (entry.children ?? []).filter(({ cancelled }) => !cancelled).map(copyOfEntry);
  const kind = form === 'list' ? 'list' : entry.children && text === undefined ? 'record' : 'scalar';
  const value = literal === undefined ? text : literal;
  const digits = typeof literal === 'number' ? text : undefined;
  return {
    key,
    kind,
    value,
    children,
    groupHasValue: form === 'attribute',
    digits,
    label: entry.implied?.[0]?.key.toLowerCase(),
  };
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

/** The new entries of a template. A variable that shows no default gets `blank`. */
export function templateEntries(variables: readonly Documented[], blank: Scalar): NewEntry[] {
  const names = new Set(variables.map(({ name }) => name));
  return variables.map(({ name, note, value, shape }) => ({
    ...newEntryOf(name, value ?? blank, shape),
    dotted: true,
    groupHasValue: name.includes('.') && names.has(name.slice(0, name.lastIndexOf('.'))),
    note,
  }));
}
