// New INI lines, in the style of their neighbours.
import type { Scalar } from '../../model/data.js';
import { spell } from '../../model/spelling.js';
import { isOneValue, type NewEntry, packed, packedText } from '../planner/new-entry.js';
import type { EditContext } from '../format.js';
import { AFTER_SPACE, type Dialect, ezc, type Value } from './dialect.js';

export interface Style extends Pick<EditContext, 'canEncode' | 'encoding'> {
  readonly dialect: Dialect;
  readonly indent: string;
  /** What stands between a key and its value. */
  readonly equals: string;
}

const IN_BARE = { key: '', bare: true };
const NEW = { text: '', length: 0, quote: '' };

function checked(text: string, { canEncode, encoding }: Style): string {
  if (/[\r\n\0]/.test(text)) throw new Error('an INI line cannot hold a line end or a NUL character');
  if (!canEncode(text))
    throw new Error(`the file's encoding, ${encoding}, lacks one of its characters, and INI has no escapes`);
  return text;
}

/** A value, quoted if it must be or was. `comment` is what follows it on its line. */
export function writeValue(value: Scalar, style: Style, old: Value & { quote: string } = NEW, comment = ''): string {
  const spellings = style.dialect.spellings(value, old).filter((spelling) => !/[\r\n]/.test(spelling));
  const readsBack = (spelling: string): boolean => {
    const { text, length, isDoubtful } = style.dialect.read((spelling + comment).trimStart(), AFTER_SPACE);
    return length === spelling.length && !isDoubtful && (typeof value !== 'string' || text === value);
  };
  const spelling = spellings.length === 0 ? '\n' : spellings.find(readsBack);
  if (spelling === undefined)
    throw new Error('INI cannot hold a text in which both kinds of quote are followed by ";" or "#"');
  return checked(spelling, style);
}

/** The value of a new entry. Where its type has several forms, quotes make it a string. */
export function writeEntry(
  newEntry: NewEntry,
  style: Style,
  old: Value & { quote: string } = NEW,
  comment = '',
): string {
  const value = packed(newEntry);
  const { kind, readsBack } = newEntry;
  if (!readsBack) return writeValue(value, style, old, comment);
  // With these escapes JSON never needs quotes around it.
  if (kind !== 'scalar') return writeValue(String(value).replace(/(?<=\s)[;#]/g, asEscape), style, NEW, comment);
  if (typeof value === 'string') {
    const isPlain = readsBack({ ...IN_BARE, text: value });
    return writeValue(value, style, { ...old, quote: old.quote || (isPlain ? '' : '"') }, comment);
  }
  const text = packedText(newEntry, IN_BARE, old.text);
  const quote = readsBack({ key: '', text }) ? old.quote : '';
  return writeValue(text === spell(value, old.text) ? value : text, style, { ...old, quote }, comment);
}

function asEscape(mark: string): string {
  return `\\u00${mark.charCodeAt(0).toString(16)}`;
}

export function isPlainKey(key: string): boolean {
  return !/:\s/.test(key) && /^[^\s;#"'=[\]](?:[^=[\]\r\n]*[^\s=[\]])?$/.test(key);
}

export function writeKey(key: string, style: Style): string {
  if (isPlainKey(key)) return checked(key, style);
  const hasEscapes = style.dialect === ezc;
  const quote = key.includes('"') && !hasEscapes ? "'" : '"';
  return writeValue(key, style, { ...NEW, quote });
}

/** The lines of a new entry whose key is spelled `path`. */
export function writeLines(path: string, newEntry: NewEntry, style: Style): string[] {
  if (isOneValue(newEntry)) {
    return [`${style.indent}${path}${style.equals}${writeEntry(newEntry, style)}`.trimEnd()];
  }
  if (newEntry.children.length === 0) return [`${style.indent}${path}[]`];
  const isPlainList = newEntry.kind === 'list' && newEntry.children.every(isOneValue);
  return newEntry.children.flatMap((child) =>
    writeLines(`${path}[${isPlainList ? '' : writeKey(child.key, style)}]`, child, style),
  );
}

/** The section that a dotted name belongs in, and its key there. `B.p` stays beside `B`. */
export function splitSection({ key, groupHasValue }: NewEntry): { section: string; key: string } {
  const last = key.lastIndexOf('.');
  const dot = groupHasValue ? key.lastIndexOf('.', last - 1) : last;
  const section = key.slice(0, Math.max(dot, 0));
  const fitsHeader = isPlainKey(section) && !/\.\s|\s\./.test(section);
  return fitsHeader ? { section, key: key.slice(dot + 1) } : { section: '', key };
}
