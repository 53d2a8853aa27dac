// New lines for an owner. Each part is read back as the owner would read it, and refused if that gives anything else.
import { joinName } from '../../model/names.js';
import { spell } from '../../model/spelling.js';
import type { EditContext } from '../format.js';
import { isOneValue, type NewEntry, packedText } from '../planner/new-entry.js';
import type { Old, Owner } from './owner.js';
import { readPair } from './read.js';

export interface Style extends Pick<EditContext, 'canEncode' | 'encoding'> {
  readonly owner: Owner;
  readonly indent: string;
  readonly equals: string;
}

/** One line to write. With no entry it is a group that has no keys. */
export interface Line {
  readonly group: string;
  readonly key: string;
  readonly newEntry?: NewEntry;
  readonly isItem?: boolean;
}

function checked(text: string, { canEncode, encoding }: Style): string {
  if (text.includes('\0')) throw new Error('the file cannot hold a NUL character');
  if (!canEncode(text)) throw new Error(`the file's encoding, ${encoding}, lacks one of its characters`);
  return text;
}

export function writeHeader(name: string, style: Style): string {
  const { writeHeader: write, readHeader, name: owner } = style.owner;
  const header = write?.(name) ?? `[${name}]`;
  if (/[\r\n]/.test(header) || readHeader?.(header)?.text !== name)
    throw new Error(`${owner} cannot have a group of this name`);
  return checked(header, style);
}

export function writeKey(key: string, style: Style): string {
  const { owner } = style;
  const written = owner.writeKey?.(key) ?? key;
  const startsOther = /^[\s[]/.test(written) || owner.comments.includes(written.charAt(0));
  if (startsOther || readPair(owner, `${written}=`, 0, '')?.key !== key)
    throw new Error(`${owner.name} cannot have a key of this name`);
  return checked(written, style);
}

/** `text` is what the value that gives way reads as. */
export function writeValue(newEntry: NewEntry, style: Style, old: Old & { readonly text?: string }): string {
  const { owner } = style;
  const text = packedText(newEntry, { key: '', bare: true }, old.text);
  if (newEntry.value !== undefined && !newEntry.digits && text !== spell(newEntry.value, old.text))
    throw new Error(`${owner.name} has only texts, and this one would read back as another type`);
  let reason = `${owner.name} has no way to write this text, and would read another`;
  for (const spelling of owner.spellings(text, old)) {
    // The key that follows shows whether the value would run on.
    const { valueStart, value } = readPair(owner, `K=${spelling}\nK=\n`, 0, old.indent) ?? {};
    if (valueStart !== 2 || value?.end !== 2 + spelling.length || value.text !== text) continue;
    if (value.doubt === undefined) return checked(spelling, style);
    reason = value.doubt;
  }
  throw new Error(reason);
}

export function writeLine({ key, newEntry, isItem }: Line, style: Style): string[] {
  if (!newEntry) return [];
  const { owner, indent, equals } = style;
  const brackets = isItem && owner.hasBrackets && !owner.repeatable?.test(key) ? '[]' : '';
  const value = writeValue(newEntry, style, { written: '', indent });
  return [indent + writeKey(key, style) + brackets + (/^(?:\n|$)/.test(value) ? equals.trimEnd() : equals) + value];
}

/** The group and the key that the owner would look for a new entry under. `around` is the group that it is added to. */
export function placeOf({ key, dotted }: NewEntry, around: string, owner: Owner): Pick<Line, 'group' | 'key'> {
  const name = joinName(around, key);
  const group = dotted ? (owner.group?.exec(name)?.[0] ?? '') : '';
  return group.length > around.length ? { group, key: name.slice(group.length + 1) } : { group: around, key };
}

function itemsOf({ children }: NewEntry, place: Line, owner: Owner): Line[] {
  if (children.length === 0) throw new Error(`${owner.name} has no empty list; reset the variable instead`);
  if (!children.every(isOneValue)) throw new Error(`${owner.name} has no list of lists or objects`);
  if (children.length > 1 && !owner.hasBrackets && !owner.repeatable?.test(place.key))
    throw new Error(`${owner.name} has one text here and no list; give the list's type a separator`);
  return children.map((newEntry) => ({ ...place, newEntry, isItem: true }));
}

export function linesOf(newEntry: NewEntry, around: string, owner: Owner): Line[] {
  const place = placeOf(newEntry, around, owner);
  if (isOneValue(newEntry)) return [{ ...place, newEntry }];
  if (newEntry.kind === 'list') return itemsOf(newEntry, place, owner);
  const name = joinName(around, newEntry.key);
  const { group } = placeOf({ ...newEntry, key: `${newEntry.key}.key`, dotted: true }, around, owner);
  if (newEntry.children.length === 0 && group !== name)
    throw new Error(`${owner.name} has no empty group here; reset the variable instead`);
  if (newEntry.children.length === 0) return [{ group, key: '' }];
  const start = name.slice(group === '' ? 0 : group.length + 1);
  return newEntry.children.flatMap((child) =>
    linesOf({ ...child, key: joinName(start, child.key), dotted: false }, group, owner),
  );
}
