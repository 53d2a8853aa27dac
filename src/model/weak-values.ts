/** A map that holds each value only for as long as someone else does. */
export class WeakValues<K, V extends object> {
  readonly #values = new Map<K, WeakRef<V>>();
  readonly #collected = new FinalizationRegistry<K>((key) => {
    // The key may have a new value by now.
    if (!this.get(key)) this.#values.delete(key);
  });

  get(key: K): V | undefined {
    return this.#values.get(key)?.deref();
  }

  /** The value of this key, which is made if there is none. */
  obtain(key: K, make: () => V): V {
    const known = this.get(key);
    if (known) return known;
    const value = make();
    this.#values.set(key, new WeakRef(value));
    this.#collected.register(value, key);
    return value;
  }
}
