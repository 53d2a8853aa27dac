// Spells names and values so that the dotenv package and Node's own parser both read what was set.
import { fromJson, isScalar } from '../../model/data.js';
import type { EditContext } from '../format.js';
import { type NewEntry, packedText } from '../planner/new-entry.js';
import { IN_TEXT } from '../text-of.js';
import { isPlainKey } from './read.js';
import { readValue } from './value.js';

/** What a value replaces, and what stands around it. */
export interface Place {
  readonly text?: string;
  readonly quote: string;
  /** Whether its line ends are written as `\n`. */
  readonly escapesLines: boolean;
  /** Whether white space follows the `=`. */
  readonly afterSpace: boolean;
  /** The rest of its line. */
  readonly comment: string;
  /** Whether it is the entry of a list, record or object, whose JSON comes as one text. */
  readonly holdsJson?: boolean;
}

const NEW: Place = { quote: '', escapesLines: false, afterSpace: false, comment: '' };
/** What a shell too takes without quotes. */
const PLAIN = /^[\p{L}\p{N}_@%+=:,./-]*$/u;
/** What a shell would expand between double quotes. */
const EXPANDS = /[$`\\]/;

function quoted(text: string, quote: string, place: Place): string | undefined {
  // dotenv takes a last backslash for an escape, if a later quote of the file suits it.
  if (text.includes(quote) || text.endsWith('\\')) return undefined;
  if (quote !== '"') return quote + text + quote;
  if (/\\[nr]/.test(text)) return undefined;
  return `"${place.escapesLines ? text.replaceAll('\n', '\\n') : text}"`;
}

function bare(text: string, { afterSpace, comment }: Place): string | undefined {
  if (/[\n\u2028\u2029]|^\s/.test(text) || (text === '' && afterSpace)) return undefined;
  const read = readValue(`${afterSpace ? ' ' : '='}${text}${comment}`, 1);
  return read.text === text && read.quote === '' && read.doubt === undefined ? text : undefined;
}

function spell(text: string, place: Place): string {
  if (/[\r\0]/.test(text)) throw new Error('a .env file cannot hold a carriage return or a NUL character');
  const keepsQuote = place.quote === '' ? PLAIN.test(text) : place.quote !== '"' || !EXPANDS.test(text);
  for (const quote of [...(keepsQuote ? [place.quote] : []), "'", '"', '`', '']) {
    const spelling = quote === '' ? bare(text, place) : quoted(text, quote, place);
    if (spelling !== undefined) return spelling;
  }
  const cause = text.endsWith('\\') ? 'ends in a backslash' : 'has no kind of quote left to stand in';
  throw new Error(`a .env file cannot hold a text that needs quotes and ${cause}`);
}

/** The line ends in it are `\n`. */
export function writeValue(newEntry: NewEntry, { canEncode, encoding }: EditContext, place = NEW): string {
  const text = packedText(newEntry, IN_TEXT, place.text);
  // With this escape, JSON always fits in single quotes.
  const isJson = newEntry.kind !== 'scalar' || (place.holdsJson && !isScalar(fromJson(text) ?? ''));
  const spelling = spell(isJson ? text.replaceAll("'", '\\u0027') : text, place);
  if (canEncode(spelling)) return spelling;
  throw new Error(`the file's encoding, ${encoding}, lacks one of its characters, and a .env file has no escapes`);
}

export function writeKey(key: string): string {
  if (isPlainKey(key)) return key;
  throw new Error('a .env file cannot hold this name, as dotenv reads only letters, digits, "_", "." and "-"');
}
