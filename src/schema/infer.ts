// The types that turn a schema into names and values. Each walks the schema once, so their depth is the schema's.
import type { Group } from './group.js';
import type { Type } from './type.js';

type Key<S> = keyof S & (string | number);
type ChildrenOf<G> = G extends Group<infer Children> ? Children : G;

/** Every variable and group of a schema, as a union. */
type Members<S, Prefix extends string = ''> = {
  [K in Key<S>]: S[K] extends Type<infer T>
    ? { variable: `${Prefix}${K}`; value: T }
    : { group: `${Prefix}${K}`; children: ChildrenOf<S[K]> } | Members<ChildrenOf<S[K]>, `${Prefix}${K}.`>;
}[Key<S>];

/** A conditional type, so that the compiler keeps its result; with no `infer`, which costs more. */
type Field<M, K> = M extends unknown ? M[K & keyof M] & string : never;

/** The same type. The compiler keeps the keys of this one, and works out those of an `as` clause at every use. */
type Keyed<T> = { [K in keyof T]: T[K] } & {};

/** The value of each variable, by dotted name. With no schema, any name may hold text. */
export type Values<S> = S extends undefined
  ? Record<string, string | undefined>
  : string extends keyof S
    ? Record<string, unknown>
    : Keyed<{ [M in Members<S> as Field<M, 'variable'>]: M['value' & keyof M] }>;

/** The dotted names of a schema's variables. */
export type Name<S> = keyof Values<S> & string;

/** The values of a group, nested as in its schema. */
export type Snapshot<S> = {
  readonly [K in keyof S]: S[K] extends Type<infer T> ? T : Snapshot<ChildrenOf<S[K]>>;
} & {};

/** The values of a group where there is no schema. */
export interface TextSnapshot {
  readonly [key: string]: string | TextSnapshot | undefined;
}

/** The snapshot of each group, by dotted name. The empty name is the whole schema. */
export type Sections<S> = S extends undefined
  ? Record<string, TextSnapshot>
  : string extends keyof S
    ? Record<string, Readonly<Record<string, unknown>>>
    : Keyed<{
        [M in Members<S> | { group: ''; children: S } as Field<M, 'group'>]: Snapshot<M['children' & keyof M]>;
      }>;

/** The dotted names of a schema's groups. */
export type SectionName<S> = keyof Sections<S> & string;

/** The names of the variables that hold a `T`. With no schema, any name. */
export type NameOfType<S, T> = S extends undefined
  ? string
  : { [N in Name<S>]: Values<S>[N] extends T | undefined ? N : never }[Name<S>];

/** What can be set: to take a value away, reset the variable. */
export type Given<T> = Exclude<T, undefined>;

type ValueOf<T> = T extends Type<infer V> ? V : never;

/** The value of `v.object`. A field that may be absent is optional. */
export type ObjectOf<Fields> = Flat<
  { readonly [K in keyof Fields as undefined extends ValueOf<Fields[K]> ? never : K]: ValueOf<Fields[K]> } & {
    readonly [K in keyof Fields as undefined extends ValueOf<Fields[K]> ? K : never]?: ValueOf<Fields[K]>;
  }
>;

/** Makes the editor show one object. */
type Flat<T> = { [K in keyof T]: T[K] } & {};

/** A value that may be edited, at every depth. */
export type Draft<T> = T extends readonly unknown[] | Readonly<Record<string, unknown>>
  ? { -readonly [K in keyof T]: Draft<T[K]> }
  : T extends object
    ? T[keyof T] extends Exclude<T[keyof T], (...parameters: never) => unknown>
      ? { -readonly [K in keyof T]: Draft<T[K]> }
      : T
    : T;

/** Values that can be laid over a `T`: any part may be absent. */
export type Overlay<T> = T extends readonly unknown[]
  ? Readonly<T>
  : T extends object
    ? { readonly [K in keyof T]?: Overlay<T[K]> | undefined }
    : T;

/** A component whose method `K` can take a `T`. Unlike a filter on `keyof C`, this also works where `C` is `this`. */
export type HasMethod<K extends PropertyKey, T> = { readonly [M in K]: (value: T) => unknown };

type Intersection<U> = (U extends unknown ? (part: U) => void : never) extends (all: infer I) => void ? I : never;

/** A component that has every method that a table of `mapAll` names, each able to take its variable's type. */
export type HasMethods<Table, V> = object &
  Intersection<
    | { [N in keyof Table]-?: Table[N] extends string ? HasMethod<Table[N], V[N & keyof V]> : object }[keyof Table]
    | object
  >;
