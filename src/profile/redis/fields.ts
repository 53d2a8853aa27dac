// Between a manager's entries and changes, and the fields of the hash.
import { wholeJson } from '../../formats/planner/rewrite.js';
import type { Change, Refused } from '../../model/change.js';
import { rebased } from '../../model/changed-entries.js';
import { addTo, type Data, fromJson, isScalar, toText } from '../../model/data.js';
import { MAX_BYTES, tooLarge } from '../../model/limits.js';
import { NameIndex } from '../../model/name-index.js';
import { type Entry, entryOf, unpacked } from '../../model/tree.js';
import type { ProfileContext } from '../profile.js';
import { type Edit, type Expected, type Field, REVISION_FIELD } from './layout.js';

type Fields = ReadonlyMap<string, string>;

const COMPOSITE = ['list', 'record', 'object', 'standard'];

function sizeOf(fields: Iterable<Field>): number {
  let bytes = 0;
  for (const [name, text] of fields) bytes += Buffer.byteLength(name) + Buffer.byteLength(text);
  return bytes;
}

/** A validator may take both `5` and `'5'`, so a field of its own is JSON wherever it can be read as that. */
function textOf(value: Data, type: string | undefined): string {
  const text = toText(value);
  return type === 'standard' && fromJson(text) !== undefined ? JSON.stringify(value) : text;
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

/** The fields that answer to a name. The first is the one that is read; the others would be, once it is gone. */
function spellingsOf(name: string, fields: Fields, { names }: ProfileContext): string[] {
  const folded = name.toLowerCase();
  const isAlike = (other: string): boolean => other !== name && other.toLowerCase() === folded;
  const alike = names?.some(isAlike) ? [] : [...fields.keys()].filter(isAlike);
  // With no schema, names that differ only in letter case are variables of their own.
  if (fields.has(name)) return names ? [name, ...alike] : [name];
  return alike.length === 1 ? alike : [name, ...(names ? alike : [])];
}

/** Fields such as `hosts.0`, which spell out a list, record or object that a save replaces whole. */
function partsOf(name: string, fields: Fields, { typeOf }: ProfileContext): string[] {
  if (!COMPOSITE.includes(typeOf(name) ?? '')) return [];
  const prefix = `${name.toLowerCase()}.`;
  return [...fields.keys()].filter((field) => field.toLowerCase().startsWith(prefix) && typeOf(field) === undefined);
}

function objectionTo({ name, value }: Change, text: string): string | undefined {
  if (name === REVISION_FIELD) return 'that field holds the revision of the hash';
  if (value === null) return 'a profile cannot tell null from an absent value';
  return /\p{Cs}/u.test(`${name} ${text}`) ? 'it has half of a surrogate pair, which UTF-8 cannot hold' : undefined;
}

export function editFor(
  changes: readonly Change[],
  fields: Fields,
  context: ProfileContext,
): { edit: Edit; expected: Expected[]; refused: Refused[]; replaced: string[] } {
  const expected: Expected[] = [];
  const replaced: string[] = [];
  let index: NameIndex | undefined;
  const set = new Map<string, string>();
  const remove: string[] = [];
  const refused: Refused[] = [];
  let size = sizeOf(fields);
  let isRefused = false;
  for (const asked of changes) {
    if (asked.hints?.rebase) index ??= NameIndex.of(entriesFor(fields, context));
    const change = index ? rebased(index, asked) : { ...asked, replacesUnreadable: false };
    const { name, value } = change;
    // The removals of a variable's old names come right after its own change, and share its fate.
    if (isRefused && value === undefined && context.typeOf(name) === undefined && context.names) continue;
    const spellings = spellingsOf(name, fields, context);
    const [field = name] = spellings;
    const text =
      value === undefined ? '' : ((index && wholeJson(index, change)) ?? textOf(value, context.typeOf(name)));
    const old = fields.get(field);
    const growth = value === undefined ? 0 : sizeOf([[field, text]]) - sizeOf(old === undefined ? [] : [[field, old]]);
    const isTooLarge = growth > 0 && size + growth > MAX_BYTES;
    const reason = isTooLarge ? tooLarge('the hash with this change').message : objectionTo(change, text);
    isRefused = reason !== undefined;
    if (reason !== undefined) {
      refused.push({ name, reason });
      continue;
    }
    size += growth;
    if (value === undefined) remove.push(...spellings);
    else set.set(field, text);
    const parts = partsOf(name, fields, context);
    remove.push(...parts);
    if (change.replacesUnreadable) replaced.push(name);
    const read = asked.hints?.rebase ? [field, ...parts, ...(change.from === undefined ? [] : [change.from])] : [];
    // Bytes that are not UTF-8 cannot be sent back, so such a field would never be found unchanged.
    const comparable = read.filter((each) => !fields.get(each)?.includes('\uFFFD'));
    for (const each of comparable) expected.push([each, fields.get(each) ?? false]);
  }
  return { edit: { set: [...set], remove: remove.filter((name) => !set.has(name)) }, expected, refused, replaced };
}
