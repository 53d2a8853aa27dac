// The types of keys and values. A store's own options are in options.ts.
import type { JSONSchema } from 'json-schema-typed' with { 'resolution-mode': 'import' };

/** A JSON Schema for each key at the top of a store. */
export type Schema<T> = { [Key in keyof T]?: JSONSchema };

/** The keywords of a JSON Schema, for a store as a whole. */
export type RootSchema = Exclude<JSONSchema, boolean> & Record<string, unknown>;

/** Objects that a path does not lead into. */
type Leaf =
  | readonly unknown[]
  | Date
  | RegExp
  | { readonly href: string; toJSON(): string }
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | PromiseLike<unknown>
  | ArrayBuffer
  | ArrayBufferView;

/** The paths below a key. `Levels` ends the descent into a type that holds itself. */
type PathsBelow<Key extends string, Value, Levels extends string> = [Value] extends [Leaf]
  ? never
  : [Value] extends [object]
    ? `${Key}.${DotPath<Value, Levels>}`
    : never;

/** Every key of `T`, and every dotted path into its objects, ten levels deep. */
export type DotPath<T, Levels extends string = '..........'> = Levels extends `.${infer Left}`
  ? { [Key in keyof T & string]: Key | PathsBelow<Key, Required<T>[Key], Left> }[keyof T & string]
  : never;

/** The type at a dotted path. It may be `undefined` if an object on the way is optional. */
export type ValueAt<T, Key> = Key extends keyof T
  ? T[Key]
  : Key extends `${infer First extends keyof T & string}.${infer Rest}`
    ? ValueAt<NonNullable<T[First]>, Rest> | Extract<T[First], undefined>
    : never;

export type Defined<T> = Exclude<T, undefined>;

/** Some values of a store, by key or by dotted path. */
export type SomeOf<T> = Partial<T> & { [Key in Exclude<DotPath<T>, keyof T>]?: ValueAt<T, Key> };

export type ItemOf<T> = Extract<T, readonly unknown[]> extends readonly (infer Item)[] ? Item : unknown;

/** Told of a change. A value is `undefined` where the key is not set. */
export type ChangeCallback<T> = (newValue?: T, oldValue?: T) => void;
