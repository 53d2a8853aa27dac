// Keys and scalars as TOML 1.0 spells them, and in the spelling of another where they can be.
import { originOf } from '../../model/tree/name-index.js';
import { entryOf } from '../../model/tree/tree.js';
import type { EditContext } from '../format.js';
import { hasValueOf, type NewEntry } from '../planner/new-entry.js';
import type { TomlNode } from './node.js';
import { isDate } from './parse.js';

type Charset = Pick<EditContext, 'canEncode'>;

const ESCAPES: Record<string, string> = { '\b': 'b', '\t': 't', '\n': 'n', '\f': 'f', '\r': 'r', '"': '"', '\\': '\\' };
const RADIXES: Record<string, number> = { '0x': 16, '0o': 8, '0b': 2 };
const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const FLOAT = /^-?(?:(?:0|[1-9]\d*)(?=[.eE])(?:\.\d+)?(?:[eE][-+]?\d+)?|inf|nan)$/;

function escapeOf(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return `\\${ESCAPES[character] ?? (digits.length > 4 ? `U${digits.padStart(8, '0')}` : `u${digits.padStart(4, '0')}`)}`;
}

/** Escapes what no string can hold as it is, except for the control characters in `spared`. */
function escaped(text: string, spared: string, { canEncode }: Charset): string {
  const isSafe = (character: string): boolean =>
    spared.includes(character) || (!/[\p{Cc}\u2028\u2029\uFEFF]/u.test(character) && canEncode(character));
  return text.replace(/[^ -~]/gu, (character) => (isSafe(character) ? character : escapeOf(character)));
}

/** In the quotes of the string `old`, if the text fits them. */
function writeString(text: string, charset: Charset, old = ''): string {
  if (/\p{Cs}/u.test(text)) throw new Error('TOML cannot hold half of a surrogate pair');
  const isLong = /^(?:"""|''')/.test(old);
  // A line end right after the opening quotes is no part of the string.
  const lead = isLong && (/^.{3}\r?\n/.test(old) || text.startsWith('\n')) ? '\n' : '';
  if (old.startsWith("'")) {
    const quotes = isLong ? "'''" : "'";
    const fits = !text.includes(quotes) && escaped(text, isLong ? '\t\n' : '\t', charset) === text;
    if (fits) return quotes + lead + text + quotes;
  }
  if (!isLong) return `"${escaped(text.replace(/["\\]/g, escapeOf), '', charset)}"`;
  return `"""${lead}${escaped(text.replace(/\\|"(?=""|$)/g, escapeOf), '\t\n', charset)}"""`;
}

export function writeKey(key: string, charset: Charset): string {
  return /^[\w-]+$/.test(key) ? key : writeString(key, charset);
}

/** Puts underscores between digits, as far apart as the last ones of `old`. */
function grouped(digits: string, old: string): string {
  const size = /_([^_]+)$/.exec(old)?.[1]?.length;
  return size ? digits.replace(new RegExp(`\\B(?=(?:\\w{${size}})+$)`, 'g'), '_') : digits;
}

function writeInteger(value: number, old: string): string {
  const radix = RADIXES[old.slice(0, 2)];
  // Only a decimal number can have a sign.
  if (!radix || value < 0) return grouped(String(value), radix ? '' : old);
  const oldDigits = old.slice(2).replaceAll('_', '');
  const digits = value.toString(radix).padStart(oldDigits.startsWith('0') ? oldDigits.length : 0, '0');
  return old.slice(0, 2) + grouped(/[a-f]/.test(oldDigits) ? digits : digits.toUpperCase(), old.slice(2));
}

function writeFloat(value: number, old: string): string {
  const mark = /^[^x]*?(e\+?)/i.exec(old)?.[1];
  if (mark) return value.toExponential().replace(/e\+|e(?=-)/, (found) => (found === 'e' ? mark.charAt(0) : mark));
  if (String(value).includes('e')) return String(value);
  const [whole = '', fraction = '0'] = String(value).split('.');
  return `${grouped(whole, /^[-+\d_]*/.exec(old)?.[0] ?? '')}.${fraction}`;
}

/** A whole number past 2^53 is written as the float that it is. */
function writeNumber(value: number, like: TomlNode | undefined): string {
  const old = like?.kind === 'integer' || like?.kind === 'float' ? (like.source ?? '') : '';
  const write = Number.isSafeInteger(value) && like?.kind !== 'float' ? writeInteger : writeFloat;
  return (old.startsWith('+') && value >= 0 ? '+' : '') + write(value, old);
}

/** A text as a number, boolean or date, if `like` is one and it reads back as that text. */
function unquoted(text: string, like: TomlNode | undefined): string | undefined {
  if (like?.kind === 'boolean') return text === 'true' || text === 'false' ? text : undefined;
  if (like?.kind !== 'integer' && like?.kind !== 'float') return undefined;
  if (FLOAT.test(text)) return text;
  if (!INTEGER.test(text) || BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) return undefined;
  return like.kind === 'integer' && Number.isSafeInteger(Number(text)) ? writeNumber(Number(text), like) : text;
}

/** In the spelling of the entry that it comes from, or else of `near`: the value that it replaces, or a neighbour. */
export function writeScalar(newEntry: NewEntry, charset: Charset, near?: TomlNode): string {
  const { value, source } = newEntry;
  const old = source && (originOf(source) as TomlNode);
  if (old?.source !== undefined && hasValueOf(newEntry, old)) return old.source.replaceAll('\r\n', '\n');
  const like = old?.source === undefined ? near : old;
  if (value === null || value === undefined) throw new Error('TOML has no null');
  if (typeof value === 'number') return writeNumber(value, like);
  if (typeof value === 'boolean' || (like?.kind === 'date' && isDate(value))) return String(value);
  return writeString(value, charset, like?.kind === 'string' ? like.source : '');
}

/** As `writeScalar`, and in the TOML type that the node has, where the value allows that. */
export function rewriteScalar(newEntry: NewEntry, charset: Charset, node: TomlNode): string {
  const { value, opaque, readsBack } = newEntry;
  if (value === null || value === undefined || opaque) return writeScalar(newEntry, charset, node);
  const text = String(value);
  if (node.kind === 'string' && (readsBack?.(entryOf('', text)) ?? true))
    return writeString(text, charset, node.source);
  const bare = typeof value === 'string' && !readsBack ? unquoted(value, node) : undefined;
  return bare ?? writeScalar(newEntry, charset, node);
}
