// The types of `v.from`. They follow what from.ts does.
import type { Data } from '../../model/data.js';
import type { Group } from '../group.js';
import type { Type } from '../type.js';

type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? never : true) : never;

/** Without literal types, and read-only. */
type Widened<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T extends readonly (infer Item)[]
        ? readonly ItemOf<Item>[]
        : [keyof T] extends [never]
          ? Data
          : { readonly [K in keyof T]: Widened<T[K]> };

/** The one type that all the items have, else any JSON. */
type ItemOf<Item, Wide = Widened<Item>> = [Item] extends [never]
  ? Data
  : [Item] extends [boolean]
    ? boolean
    : true extends IsUnion<Wide>
      ? Data
      : Wide;

/** What cannot be a default. */
type Unfit = undefined | bigint | symbol | Date | RegExp | ReadonlySet<unknown> | ((...parameters: never) => unknown);

/** The schema that an object of defaults implies. */
export type Implied<D> = {
  -readonly [K in keyof D]-?: [D[K]] extends [Type | Group]
    ? D[K]
    : null extends D[K]
      ? Type<Data>
      : [D[K]] extends [string | number | boolean | readonly unknown[]]
        ? Type<ItemOf<D[K]>>
        : [keyof D[K]] extends [never]
          ? Type<Data>
          : Implied<D[K]>;
} & {};

/** Refuses what cannot be a default, in words. */
export type Defaults<D> = {
  readonly [K in keyof D]: D[K] extends Type | Group | readonly unknown[]
    ? D[K]
    : D[K] extends Unfit
      ? 'This cannot be a default: give a type, such as v.string() or v.custom()'
      : D[K] extends object
        ? Defaults<D[K]>
        : D[K];
};
