// From the fields of the hash to a manager's entries.
import { addTo, fromJson, isScalar } from '../../model/data.js';
import { MAX_BYTES, tooLarge } from '../../model/limits.js';
import { type Entry, entryOf, unpacked } from '../../model/tree/tree.js';
import type { ProfileContext } from '../profile.js';
import type { Field } from './layout.js';

export type Fields = ReadonlyMap<string, string>;

export function sizeOf(fields: Iterable<Field>): number {
  let bytes = 0;
  for (const [name, text] of fields) bytes += Buffer.byteLength(name) + Buffer.byteLength(text);
  return bytes;
}

function entryFor(key: string, text: string, type: string | undefined): Entry {
  const data = type === 'standard' ? fromJson(text) : undefined;
  if (data === undefined) return { key, text, textOnly: true };
  if (!isScalar(data)) return unpacked({ key, text, textOnly: true });
  return typeof data === 'number' ? { key, text, literal: data } : entryOf(key, data);
}

/** Every instance does this for every save, so variables are gathered by group: a dotted key costs far more to index. */
export function entriesFor(fields: Fields, { typeOf }: ProfileContext): Entry[] {
  const entries: Entry[] = [];
  const groups = new Map<string, Entry[]>();
  let characters = 0;
  fields.forEach((text, name) => {
    const type = typeOf(name);
    const dot = name.lastIndexOf('.');
    characters += name.length + text.length;
    // Other fields may be parts of a list or a record, which are told by their dotted keys.
    if (type === undefined || dot < 1) entries.push(entryFor(name, text, type));
    else addTo(groups, name.slice(0, dot), entryFor(name.slice(dot + 1), text, type));
  });
  // No character takes more than three bytes.
  if (characters * 3 > MAX_BYTES && sizeOf(fields) > MAX_BYTES) throw tooLarge('the hash');
  for (const [key, children] of groups) {
    if (typeOf(key) === undefined) entries.push({ key, children });
    else entries.push(...children.map((child) => ({ ...child, key: `${key}.${child.key}` })));
  }
  return entries;
}
