// The types of `Variable.member`.

/** The keys that a value's members may have. Those of a keyed list are the values of its key field. A tuple has none. */
export type MemberKey<V> = V extends readonly unknown[]
  ? number extends V['length']
    ? string | number | boolean
    : never
  : V extends object
    ? keyof V & string
    : never;

/** One member of a value. It may be absent, unless it is a field that an object always has. */
export type MemberOf<V, K> = V extends readonly (infer Item)[]
  ? Item | undefined
  : V extends object
    ? K extends keyof V
      ? V[K] | (string extends keyof V ? undefined : never)
      : undefined
    : undefined;
