// New JSON, in the style of its neighbours.
import type { Cutter } from '../planner/nest.js';
import type { NewEntry } from '../planner/new-entry.js';

export interface Style {
  /** One step of indentation, or `undefined` where all stands on one line. */
  readonly unit: string | undefined;
  /** What stands between a key and its value. */
  readonly colon: string;
  readonly canEncode: (text: string) => boolean;
}

/** Nests at every dot, but keeps `B.p` whole where `B` has a value, which an object cannot have too. */
export const cutKey: Cutter = (key, { groupHasValue }) => {
  const dot = key.indexOf('.');
  return groupHasValue && dot === key.lastIndexOf('.') ? -1 : dot;
};

export function writeString(value: string, { canEncode }: Pick<Style, 'canEncode'>): string {
  const asEscapes = (character: string): string =>
    character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const isSafe = (character: string): boolean => canEncode(character) && !'\u2028\u2029'.includes(character);
  return JSON.stringify(value).replace(/[^ -~]/gu, (character) =>
    isSafe(character) ? character : asEscapes(character),
  );
}

/** A new entry's value. Lines after its first are indented by `indent`, and end in `\n`. */
export function writeValue(newEntry: NewEntry, indent: string, style: Style): string {
  const { kind, value = null, children } = newEntry;
  if (kind === 'scalar')
    return typeof value === 'string' ? writeString(value, style) : (newEntry.digits ?? JSON.stringify(value));
  const { unit, colon } = style;
  const inner = indent + (unit ?? '');
  const [open, close] = kind === 'list' ? '[]' : '{}';
  const parts = children.map((child) => (kind === 'list' ? writeValue : writeMember)(child, inner, style));
  if (unit === undefined || parts.length === 0) return `${open}${parts.join(colon === ':' ? ',' : ', ')}${close}`;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

export function writeMember(newEntry: NewEntry, indent: string, style: Style): string {
  return writeString(newEntry.key, style) + style.colon + writeValue(newEntry, indent, style);
}
