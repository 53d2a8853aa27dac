export type Scalar = string | number | boolean | null;

/** A value as it is stored and sent: whatever JSON can hold. */
export type Data = Scalar | readonly Data[] | DataRecord;

/** Stored values by key. */
export interface DataRecord {
  readonly [key: string]: Data;
}

/** `Array.isArray`, which also narrows a read-only array. */
export const isList = Array.isArray as (value: unknown) => value is readonly unknown[];

/** Whether this is a plain object, from this realm or another. */
export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isScalar(value: Data): value is Scalar {
  return typeof value !== 'object' || value === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/** Reads an own property, so that `constructor` and `__proto__` are keys like any other. */
export function own<T>(record: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}

/** As `??`, but `null` is a value. */
export function firstGiven<T>(value: T | undefined, otherwise: T): T {
  return value === undefined ? otherwise : value;
}

/** From about so many keys, V8 takes quadratic time to lay an object out, unless it starts with no prototype. */
const MANY_KEYS = 128;

/** As `Object.fromEntries`. */
export function recordOf<T>(entries: readonly (readonly [string, T])[]): Record<string, T> {
  if (entries.length < MANY_KEYS) return Object.fromEntries(entries);
  const record = Object.create(null) as Record<string, T>;
  for (const [key, value] of entries) record[key] = value;
  return Object.setPrototypeOf(record, Object.prototype) as Record<string, T>;
}

export function mapRecord<T, U>(
  record: Readonly<Record<string, T>>,
  map: (value: T, key: string) => U,
): Record<string, U> {
  return recordOf(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** Compares arrays and plain objects by content, and all else by identity. */
export function sameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isList(a)) return isList(b) && a.length === b.length && a.every((item, index) => sameData(item, b[index]));
  if (!isRecord(a) || !isRecord(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && sameData(a[key], b[key]))
  );
}

/** Copies arrays and plain objects at every depth, and passes each copy through `finish`. */
export function deepCopy<T>(value: T, finish: (copy: object) => object = (copy) => copy): T {
  if (isList(value)) return finish(value.map((item) => deepCopy(item, finish))) as T;
  if (isRecord(value)) return finish(mapRecord(value, (item) => deepCopy(item, finish))) as T;
  return value;
}

export function frozenCopy<T>(value: T): T {
  return deepCopy(value, Object.freeze);
}

/** A value as one text: a string as it is, all else as JSON. */
export function toText(value: Data): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** What a text says as JSON, or `undefined` if it is not JSON. */
export function fromJson(text: string): Data | undefined {
  try {
    return JSON.parse(text) as Data;
  } catch {
    return undefined;
  }
}

/** Adds to the list under `key`. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Assigns a property, also one that is called `__proto__`. */
export function setOwn(record: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * An equal string that keeps no other alive. V8 makes a cut of 13 or more characters a view of the whole text, so
 * whatever is taken from a file and may outlive that version of it goes through here.
 */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}
