// The values of a store: whatever its `deserialize` gives, which by default is JSON. This file runs in a page too.

/** What a store's file holds, by key. */
export type Items = Record<string, unknown>;

export function isObject(value: unknown): value is Items {
  return typeof value === 'object' && value !== null;
}

/** Whether it is an array or a plain object, from any realm. */
export function isContainer(value: unknown): value is Items {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether it holds no instance of a class, so that `copy` shares nothing with it. */
export function isPlain(value: unknown): boolean {
  return !isObject(value) || (isContainer(value) && Object.values(value).every(isPlain));
}

/** Assigns a property, also one that is called `__proto__`. */
export function assign(target: Items, key: string | number, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A deep copy of the arrays and plain objects in a value. */
export function copy<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copy) as T;
  if (!isContainer(value)) return value;
  const copied: Items = {};
  for (const key of Object.keys(value)) assign(copied, key, copy(value[key]));
  return copied as T;
}

/** A shallow copy with no prototype, as the top of a store has none. */
export function asItems(value: object = {}): Items {
  return Object.assign(Object.create(null) as Items, value);
}

/** Puts `null` in the gaps of the arrays in a value. */
export function fillGaps(value: unknown): void {
  if (Array.isArray(value)) for (let at = 0; at < value.length; at++) if (!(at in value)) value[at] = null;
  if (isContainer(value)) Object.values(value).forEach(fillGaps);
}

export function freeze<T>(value: T): T {
  if (isContainer(value)) Object.values(Object.freeze(value)).forEach(freeze);
  return value;
}

/** Throws unless a value can be stored. Inside it, functions and `undefined` are left out, as `JSON.stringify` does. */
export function requireStorable(key: string, value: unknown, { takesBigInt }: { readonly takesBigInt: boolean }): void {
  const refusal = (what: string): TypeError => new TypeError(`\`${key}\` cannot be set to ${what}, which JSON lacks`);
  const type = typeof value;
  if (type === 'undefined' || type === 'function' || type === 'symbol') throw refusal(`a value of type \`${type}\``);

  const around = new Set<unknown>();
  const visit = (part: unknown): void => {
    if (typeof part === 'bigint' && !takesBigInt && !('toJSON' in BigInt.prototype))
      throw refusal('a value of type `bigint`');
    if (!isContainer(part)) return;
    if (around.has(part)) throw refusal('a circular structure');
    around.add(part);
    Object.values(part).forEach(visit);
    around.delete(part);
  };
  visit(value);
}

export function requireCallback(callback: unknown): void {
  if (typeof callback !== 'function') throw new TypeError(`a callback must be a function, not ${typeof callback}`);
}

/** The keys and values that the arguments of a `set` give. */
export function entriesToSet(key: unknown, value: unknown): [key: string, value: unknown][] {
  if (isObject(key)) return Object.entries(key);
  if (typeof key !== 'string')
    throw new TypeError(`set takes a key or an object, not ${key === null ? 'null' : typeof key}`);
  if (value === undefined) throw new TypeError('to take a value away, use `delete()`');
  return [[key, value]];
}
