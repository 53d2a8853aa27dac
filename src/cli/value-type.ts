// What `set --type` makes of a word.
import { type Data, Configuration, v } from '../index.js';
import { refusal } from './errors.js';

export const VALUE_TYPES = ['string', 'number', 'boolean', 'json'] as const;

export type ValueType = (typeof VALUE_TYPES)[number];

const EXPECTED = {
  number: 'a number as JSON spells it, such as 8080 or -0.5, and no integer past 2^53',
  boolean: 'true or false',
  json: 'valid JSON, with its strings and keys in double quotes, and no integer past 2^53',
};

/** Gives `undefined` for a text that is no JSON, or has a number that is not finite. */
function jsonIn(text: string): Data | undefined {
  try {
    return new Configuration({ value: v.json() }).find('value').toData(JSON.parse(text) as Data);
  } catch {
    return undefined;
  }
}

/** Whether a text of JSON has, at any depth, an integer that a number cannot hold. */
function hasRoundedInteger(text: string): boolean {
  const tokens = text.match(/"(?:[^"\\]|\\.)*"|[\d.eE+-]+/g) ?? [];
  return tokens.some((token) => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)));
}

/** Throws if the text is no value of the type. The message does not quote it, as it may be a secret. */
export function valueOfType(type: ValueType, text: string, name: string): Data {
  if (type === 'string') return text;
  const value = jsonIn(text);
  const isRounded = value !== undefined && hasRoundedInteger(text);
  if (value !== undefined && !isRounded && (type === 'json' || typeof value === type)) return value;
  throw refusal('invalid-value', `with --type ${type}, ${name} must be ${EXPECTED[type]}`, name, {
    rule: 'type',
    type,
  });
}
