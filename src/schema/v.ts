import type { Data } from '../model/data.js';
import { refuseOptionSlips } from '../model/option-slips.js';
import { schemaFrom } from './defaults/from.js';
import type { Defaults, Implied } from './defaults/infer-from.js';
import { inheritedOptions, nullableKind, unionKind } from './kinds/alternatives.js';
import { jsonKind } from './kinds/json.js';
import { listKind, objectKind, recordKind, tupleKind } from './kinds/collections.js';
import { type Conversion, customKind } from './kinds/custom.js';
import { extrasOf } from './extras.js';
import { defineGroup, type Group, type Heading, type Schema } from './group.js';
import type { Given, ObjectOf, Snapshot } from './infer.js';
import { booleanKind, type Bounds, type Choice, enumKind, numberKind, stringKind } from './kinds/scalars.js';
import { standardKind, type StandardSchema } from './kinds/standard.js';
import { defineType, partRules, type Type, type TypeOptions, type Verdict } from './type.js';

/** The options under which a variable always has a value. */
type Present = { readonly default: object | string | number | boolean | null } | { readonly required: true };

/** The options of `v.integer` and `v.number`. */
export interface NumberOptions extends TypeOptions<number>, Bounds {}

/** The options of `v.string`. `min` and `max` count characters. */
export interface StringOptions extends TypeOptions<string>, Bounds {
  /** What the string must match. */
  readonly pattern?: RegExp;
}

/** The options of `v.enum`. */
export interface EnumOptions<T extends Choice> extends TypeOptions<T> {
  /**
   * The choices in words, for a settings screen.
   * @example v.enum(['en', 'de'], { labels: { en: 'English', de: 'Deutsch' } })
   */
  readonly labels?: { readonly [Text in `${T}`]?: string };
}

/** The options of `v.group`. */
export interface GroupOptions<S> extends Heading {
  /** A rule across its fields. No handler ever sees values that break it. */
  readonly check?: (values: Snapshot<S>) => Verdict;
}

/** The options of `v.list`. `min` and `max` count items. */
export interface ListOptions<T> extends TypeOptions<readonly T[]>, Bounds {
  /** Keeps the list as one text, such as `a,b,c`. An item that holds the separator is refused. */
  readonly separator?: string;
  /** What XML calls a new item that has no neighbour to copy. The default is `item`. */
  readonly element?: string;
  /**
   * For a list of objects: the field that names an item. The list is then saved item by item, so it is safe to share.
   * @example v.list(v.object({ host: v.string(), port: v.integer() }), { key: 'host' })
   */
  readonly key?: T extends readonly unknown[] ? never : T extends object ? keyof T & string : never;
}

/** The options of `v.record`. `min` and `max` count entries. */
export interface RecordOptions<T> extends TypeOptions<Readonly<Record<string, T>>>, Bounds, MergeOption {}

type Fields = Readonly<Record<string, Type>>;
type ValueOf<T> = T extends Type<infer V> ? Given<V> : never;
type TupleOf<T extends readonly Type[]> = { readonly [K in keyof T]: ValueOf<T[K]> };

/** `T`, never inferred from the schema around it. Unlike `NoInfer`, it leaves no trace in the type. */
type Stated<T> = [T][T extends unknown ? 0 : never];

/** The option of a record, an object or a json value. */
export interface MergeOption {
  /** The layers combine member by member, at every depth, so a file need give only the members that it changes. */
  readonly merge?: boolean;
}

/** The options of `v.object`. */
export interface ObjectOptions<T> extends Omit<TypeOptions<T>, 'default'>, MergeOption {
  /** The value while no profile gives one. A field that has its own default may be left out. */
  readonly default?: Partial<T>;
}

/** The makers of types. Each gives `T` if there is a `default` or the variable is `required`, else `T | undefined`. */
export interface Types {
  /**
   * Text.
   * @example v.string({ default: 'en', pattern: /^[a-z]{2}$/ })
   */
  string(options: StringOptions & Present): Type<string>;
  /** Text, which may be absent. */
  string(options?: StringOptions): Type<string | undefined>;
  /**
   * A whole number.
   * @example v.integer({ default: 6, min: 1, max: 50 })
   */
  integer(options: NumberOptions & Present): Type<number>;
  /** A whole number, which may be absent. */
  integer(options?: NumberOptions): Type<number | undefined>;
  /** A finite number. */
  number(options: NumberOptions & Present): Type<number>;
  /** A finite number, which may be absent. */
  number(options?: NumberOptions): Type<number | undefined>;
  /** True or false. A file may also say yes/no, on/off or 1/0. */
  boolean(options: TypeOptions<boolean> & Present): Type<boolean>;
  /** True or false, which may be absent. */
  boolean(options?: TypeOptions<boolean>): Type<boolean | undefined>;
  /**
   * One of some choices.
   * @example v.enum(['light', 'dark'], { default: 'light' })
   */
  enum<const T extends Choice>(choices: readonly T[], options: EnumOptions<NoInfer<T>> & Present): Type<T>;
  /** One of some choices, which may be absent. */
  enum<const T extends Choice>(choices: readonly T[], options?: EnumOptions<NoInfer<T>>): Type<T | undefined>;
  /**
   * A frozen list, which is one variable.
   * @example v.list(v.string(), { default: [] })
   */
  list<T>(item: Type<T>, options: ListOptions<NoInfer<Given<T>>> & Present): Type<readonly Given<T>[]>;
  /** A frozen list, which may be absent. */
  list<T>(item: Type<T>, options?: ListOptions<NoInfer<Given<T>>>): Type<readonly Given<T>[] | undefined>;
  /**
   * A frozen dictionary with any keys, which is one variable.
   * @example v.record(v.integer(), { default: {} })
   */
  record<T>(
    item: Type<T>,
    options: RecordOptions<NoInfer<Given<T>>> & Present,
  ): Type<Readonly<Record<string, Given<T>>>>;
  /** A frozen dictionary, which may be absent. */
  record<T>(
    item: Type<T>,
    options?: RecordOptions<NoInfer<Given<T>>>,
  ): Type<Readonly<Record<string, Given<T>>> | undefined>;
  /**
   * A frozen object with known fields, which is one variable.
   * @example v.object({ host: v.string({ required: true }), port: v.integer({ default: 80 }) })
   */
  object<F extends Fields>(fields: F, options: ObjectOptions<NoInfer<ObjectOf<F>>> & Present): Type<ObjectOf<F>>;
  /** A frozen object, which may be absent. */
  object<F extends Fields>(fields: F, options?: ObjectOptions<NoInfer<ObjectOf<F>>>): Type<ObjectOf<F> | undefined>;
  /**
   * A type whose value may also be `null`, which beats the layers below as any value does.
   * @example v.nullable(v.string(), { default: null })
   */
  nullable<T>(type: Type<T>, options: TypeOptions<NoInfer<Given<T> | null>> & Present): Type<Given<T> | null>;
  /** The same, which may be absent unless the type in it has a default. */
  nullable<T>(type: Type<T>, options?: TypeOptions<NoInfer<Given<T> | null>>): Type<T | null>;
  /**
   * A value of the first of these types that takes it.
   * @example v.union([v.integer(), v.enum(['auto'])], { default: 'auto' })
   */
  union<const T extends readonly Type[]>(
    types: T,
    options: TypeOptions<NoInfer<ValueOf<T[number]>>> & Present,
  ): Type<ValueOf<T[number]>>;
  /** A union, which may be absent. */
  union<const T extends readonly Type[]>(
    types: T,
    options?: TypeOptions<NoInfer<ValueOf<T[number]>>>,
  ): Type<ValueOf<T[number]> | undefined>;
  /**
   * A frozen list with one item of each of these types.
   * @example v.tuple([v.integer(), v.integer()], { default: [0, 0] })
   */
  tuple<const T extends readonly Type[]>(
    types: T,
    options: TypeOptions<NoInfer<TupleOf<T>>> & Present,
  ): Type<TupleOf<T>>;
  /** A tuple, which may be absent. */
  tuple<const T extends readonly Type[]>(
    types: T,
    options?: TypeOptions<NoInfer<TupleOf<T>>>,
  ): Type<TupleOf<T> | undefined>;
  /**
   * Any JSON value, frozen. `T` is your word for its type, and is not checked at run time.
   * @example v.json<{ tabs: string[] }>({ default: { tabs: [] } })
   */
  json<T = Data>(options: TypeOptions<NoInfer<T>> & MergeOption & Present): Type<Stated<T>>;
  /** Any JSON value, which may be absent. */
  json<T = Data>(options?: TypeOptions<NoInfer<T>> & MergeOption): Type<Stated<T> | undefined>;
  /**
   * A type of your own, kept as text.
   * @example v.custom({ parse: (text) => new URL(text), format: (url) => url.href, required: true })
   */
  custom<T>(options: Conversion<T> & TypeOptions<NoInfer<T>> & Present): Type<T>;
  /** A type of your own, which may be absent. */
  custom<T>(options: Conversion<T> & TypeOptions<NoInfer<T>>): Type<T | undefined>;
  /**
   * Whatever a synchronous Standard Schema validator takes. A file's text is tried as written, then as JSON.
   * @example v.standard(z.email(), { required: true })
   */
  standard<T>(schema: StandardSchema<T>, options: TypeOptions<NoInfer<Given<T>>> & Present): Type<Given<T>>;
  /** Whatever a validator takes, which may be absent. */
  standard<T>(schema: StandardSchema<T>, options?: TypeOptions<NoInfer<Given<T>>>): Type<T | undefined>;
  /**
   * A group with a title, or a rule across its fields.
   * @example v.group({ low, high }, { check: ({ low, high }) => (low > high ? 'low is above high' : undefined) })
   */
  group<S extends Schema>(children: S, options?: GroupOptions<S>): Group<S>;
  /**
   * The schema that a plain object of defaults implies. An object is a group, and a type may stand for any member.
   * @example v.from({ Window: { width: 800, title: 'Notes' }, theme: v.enum(['light', 'dark']) })
   */
  from<D extends object>(defaults: D & NoInfer<Defaults<D>>): Implied<D>;
}

type Options = TypeOptions<never> & Bounds;

/** Declares the variables of a schema. */
export const v: Types = {
  string: (options: StringOptions = {}) => defineType(stringKind(options), options),
  integer: (options: NumberOptions = {}) => defineType(numberKind('integer', options), options),
  number: (options: NumberOptions = {}) => defineType(numberKind('number', options), options),
  boolean: (options?: TypeOptions<boolean>) => defineType(booleanKind(), options),
  enum: (choices: readonly Choice[], options?: object) => defineType(enumKind(choices), options),
  list: (item: Type, options: object = {}) => defineType(listKind(item, options), options),
  record: (item: Type, options: object = {}) => defineType(recordKind(item, options), options),
  object: (fields: Fields, options?: object) => defineType(objectKind(fields), options),
  nullable(type: Type, options?: object) {
    const inner = partRules(type, 'the first argument of v.nullable');
    return defineType(nullableKind(inner), { ...inheritedOptions(inner), ...options });
  },
  union: (types: readonly Type[], options?: object) => defineType(unionKind(types), options),
  tuple: (types: readonly Type[], options?: object) => defineType(tupleKind(types), options),
  json: (options?: object) => defineType(jsonKind(), options),
  custom: <T>(options: Conversion<T>) => defineType(customKind(options), options as Options),
  standard: (schema: StandardSchema, options?: object) => defineType(standardKind(schema), options),
  group(children, options = {}) {
    refuseOptionSlips(options, ['check', 'title', 'description'], 'v.group');
    const { check, title, description } = options;
    const heading = { ...extrasOf({ title }, 'v.group'), ...(description !== undefined && { description }) };
    return defineGroup({ children, check, heading });
  },
  from: (defaults) => schemaFrom(defaults) as never,
};
