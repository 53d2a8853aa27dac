import { isList, isRecord } from './data.js';

/** What is shown in place of a secret's value. */
export const MASK = '[secret]';

function textsIn(value: unknown): string[] {
  if (isList(value) || isRecord(value)) return Object.values(value).flatMap(textsIn);
  if (typeof value === 'number') return [String(value)];
  return typeof value === 'string' && value !== '' ? [value, JSON.stringify(value).slice(1, -1)] : [];
}

/** Takes secret values out of a text that someone else wrote, such as a handler's error. */
export function scrub(text: string, secrets: unknown): string {
  const longestFirst = textsIn(secrets).sort((a, b) => b.length - a.length);
  const parts = longestFirst.reduce((pieces, secret) => pieces.flatMap((piece) => piece.split(secret)), [text]);
  return parts.join(MASK);
}

/** Makes `JSON.stringify` and Node's `console.log` show `shown()` in place of the object. */
export function showAs<T extends object>(object: T, shown: () => unknown): T {
  return Object.defineProperties(object, {
    toJSON: { value: shown },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: shown },
  });
}
