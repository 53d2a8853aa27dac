// How people spell booleans and numbers. Types read these spellings, and formats write in the one that they find.
import type { Scalar } from './data.js';

const BOOLEANS = [
  ['false', 'true'],
  ['no', 'yes'],
  ['off', 'on'],
  ['0', '1'],
] as const;

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const HEX = /^[-+]?0x[\da-f]+$/i;
const DECIMAL_COMMA = /^[-+]?\d*,\d+$/;
const THOUSANDS = /^[-+]?[1-9]\d{0,2}([,.])\d{3}$/;

function pairOf(word: string): readonly string[] | undefined {
  return BOOLEANS.find(([no, yes]) => no === word || yes === word);
}

export function readBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  const pair = pairOf(word);
  return pair && pair[1] === word;
}

/** The comma or point in a number such as `1,000`, which may mark thousands as well as decimals. */
export function doubtfulMark(text: string): string | undefined {
  return THOUSANDS.exec(text.trim())?.[1];
}

export function readNumber(text: string): number | undefined {
  const plain = text.trim().replace('\u2212', '-');
  if (DECIMAL.test(plain)) return Number(plain);
  if (HEX.test(plain)) return Number(plain.replace(/^[-+]/, '')) * (plain.startsWith('-') ? -1 : 1);
  if (DECIMAL_COMMA.test(plain) && !doubtfulMark(plain)) return Number(plain.replace(',', '.'));
  return undefined;
}

/** Whether the text is a whole number that reading it as `value` has rounded. */
export function isRounded(text: string, value: number): boolean {
  const digits = text.trim().replace(/^[-+]/, '');
  return !Number.isSafeInteger(value) && /^(?:\d+|0x[\da-f]+)$/i.test(digits) && digits !== String(Math.abs(value));
}

function spellBoolean(value: boolean, old: string): string {
  const word = pairOf(old.toLowerCase())?.[Number(value)];
  if (word === undefined) return String(value);
  if (old === old.toLowerCase()) return word;
  return old === old.toUpperCase() ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1);
}

function spellNumber(value: number, old: string): string {
  if (HEX.test(old) && Number.isSafeInteger(value) && value >= 0) {
    const [prefix, oldDigits] = [/0x/i.exec(old)?.[0] ?? '0x', old.replace(/^.*x/i, '')];
    const digits = value.toString(16).padStart(oldDigits.startsWith('0') ? oldDigits.length : 0, '0');
    return prefix + (/[a-f]/.test(oldDigits) ? digits : digits.toUpperCase());
  }
  const withComma = String(value).replace('.', ',');
  const keepsComma = DECIMAL_COMMA.test(old) && !doubtfulMark(old) && readNumber(withComma) === value;
  return keepsComma ? withComma : String(value);
}

/** A value as text, in the spelling of the text that it replaces. */
export function spell(value: Scalar, old = ''): string {
  if (typeof value === 'boolean') return spellBoolean(value, old.trim());
  return typeof value === 'number' ? spellNumber(value, old.trim()) : String(value);
}
