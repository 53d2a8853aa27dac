// What a scalar means, and how a value is spelled so that readers of YAML 1.1 and 1.2 agree on it.
import { spell } from '../../model/spelling.js';

const NUMBER = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|0o[0-7]+|0x[\da-fA-F]+)$/;

/** What a text without quotes is in YAML 1.2, unless it is a string. */
export function literalOf(text: string): number | boolean | null | undefined {
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return null;
  if (/^(?:true|True|TRUE)$/.test(text)) return true;
  if (/^(?:false|False|FALSE)$/.test(text)) return false;
  if (/^[-+]?\.(?:inf|Inf|INF)$/.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (/^\.(?:nan|NaN|NAN)$/.test(text)) return NaN;
  return NUMBER.test(text) ? Number(text) : undefined;
}

/** What some reader takes for another type: words, numbers in any base or with separators, and dates. */
const OTHER_TYPES = [
  /^(?:~|null|true|false|yes|no|on|off|y|n|<<|=|[-+]?\.(?:inf|nan))$/i,
  /^[-+]?(?:0[box][\da-f_]+|(?=[\d._])[\d_:]*(?:\.[\d_]*)?(?:e[-+]?\d+)?)$/i,
  /^\d{4}-\d\d?-\d\d?(?:$|[Tt ])/,
];

/** Signs that mean something at the start, at the end, or beside a space. */
const SYNTAX = /^(?:$|[\s,[\]{}#&*!|>'"%@`?:]|-(?:\s|$)|---|\.\.\.)|:\s|\s#|[\s:]$/;

/** Characters that only an escape can give: controls, the line ends of YAML 1.1, and halves of pairs. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\uFEFF\uFFFE\uFFFF]/u;

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

/** Where a scalar is to stand. */
export interface Place {
  readonly inFlow: boolean;
  readonly canEncode: (text: string) => boolean;
}

export function isPrintable(text: string, { canEncode }: Pick<Place, 'canEncode'>): boolean {
  return !UNPRINTABLE.test(text) && canEncode(text);
}

function escaped(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return digits.length > 4 ? `\\U${digits.padStart(8, '0')}` : `\\u${digits.padStart(4, '0')}`;
}

/** `quote` is the first character of the text that it replaces, whose quotes it keeps if it can. */
export function writeString(text: string, place: Place, quote = ''): string {
  if (quote !== '"' && isPrintable(text, place)) {
    if (quote === "'") return `'${text.replaceAll("'", "''")}'`;
    const breaksFlow = place.inFlow && /[,[\]{}:?]/.test(text);
    if (!breaksFlow && !SYNTAX.test(text) && !OTHER_TYPES.some((type) => type.test(text))) return text;
  }
  const written = (each: string): string => ESCAPES[each] ?? (isPrintable(each, place) ? each : escaped(each));
  return `"${text.replace(/["\\]|[^ -~]/gu, written)}"`;
}

/** A reader with types may need the point that the old number has. */
export function withPointOf(old: string, text: string): string {
  return /^[-+]?\d+\.\d+$/.test(old) && /^(?:0|-?[1-9]\d{0,14})$/.test(text) ? `${text}.0` : text;
}

/** A number or a boolean, in the spelling of the text without quotes that it replaces. */
export function writeLiteral(value: number | boolean, old = ''): string {
  if (typeof value === 'boolean') return spell(value, old);
  if (/^0o[0-7]+$/.test(old) && Number.isSafeInteger(value) && value >= 0) return `0o${value.toString(8)}`;
  const isNumber = typeof literalOf(old) === 'number';
  // YAML 1.1 takes an exponent only after a point.
  const text = spell(value, isNumber ? old : '').replace(/^(-?\d)e(?=[-+])/, '$1.0e');
  return withPointOf(old, text);
}
