/** One value for all copies of the library in this thread. A release that changes its shape must change its name. */
export function shared<T>(name: string, make: () => T): T {
  const key = Symbol.for(`varistore.${name}`);
  const value = (Reflect.get(globalThis, key) as T | undefined) ?? make();
  Reflect.defineProperty(globalThis, key, { value });
  return value;
}
