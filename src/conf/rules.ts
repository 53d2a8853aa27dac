// What the options say of a store's items: their keys, their defaults and their JSON Schema.
import type { ErrorObject, ValidateFunction } from 'ajv';
import libraries from './libraries.cjs';
import type { StoreOptions } from './options.js';
import { INTERNAL, partOf, type Path, pathOf, placeAt, setAt, valueAt } from './paths.js';
import { asItems, copy, fillGaps, isObject, type Items, requireStorable } from './values.js';

/** The items break the schema. Programs tell this error by the start of its message. */
export class SchemaViolation extends Error {
  constructor(errors: readonly ErrorObject[]) {
    const lines = errors.map(({ instancePath, params, message }) => {
      const extra = (params.additionalProperty ?? params.unevaluatedProperty) as string | undefined;
      const place = extra === undefined ? instancePath : `${instancePath}/${extra}`;
      return `\`${place.slice(1)}\` ${message}`;
    });
    super(`Config schema violation: ${lines.join('; ')}`);
  }
}

const propertyOf = (schema: unknown, step: string | number): unknown => partOf(partOf(schema, 'properties'), step);

/** A schema's own default, or else an object of those of its properties, if they have any. */
function defaultOf(schema: unknown): unknown {
  if (!isObject(schema)) return undefined;
  if (schema.default !== undefined) return schema.default;
  const parts = Object.entries(schema.properties ?? {}).map(([key, part]) => [key, defaultOf(part)] as const);
  const given = parts.filter(([, value]) => value !== undefined);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** Whether a value could be put at this path without replacing anything on the way. */
function isReachable(items: Items, path: Path): boolean {
  let value: unknown = items;
  for (const step of path) {
    if (!isObject(value) || (Array.isArray(value) && typeof step !== 'number')) return false;
    if (typeof value.toJSON === 'function') return false;
    value = partOf(value, step);
    if (value === undefined) break;
  }
  return true;
}

/** A dotted default joins those that the schema has for the objects on its way. */
function addDefaultsOnTheWay(items: Items, path: Path, schema: unknown): void {
  for (let depth = 1; depth < path.length; depth++) {
    const way = path.slice(0, depth);
    const inside = defaultOf(way.reduce(propertyOf, schema));
    if (isObject(inside) && valueAt(items, way) === undefined && isReachable(items, way))
      placeAt(items, way, copy(inside));
  }
}

/** A schema to which the key at this path is no stranger, to be refused or removed. */
function declaring<S>(schema: S, [step, ...rest]: Path): S {
  if (step === undefined || !isObject(schema)) return schema;
  const declared = propertyOf(schema, step);
  const isOpen = !schema.properties && schema.additionalProperties !== false;
  const patterns = Object.keys(schema.patternProperties ?? {});
  const hasRule =
    isObject(schema.additionalProperties) || patterns.some((each) => new RegExp(each, 'u').test(`${step}`));
  if (declared === undefined && (isOpen || hasRule)) return schema;
  return { ...schema, properties: { ...(schema.properties as Items), [step]: declaring(declared ?? true, rest) } };
}

export class Rules {
  readonly #options: StoreOptions<Items>;
  /** The paths of the `defaults` option, the shortest first. */
  readonly #defaults: { readonly path: Path; readonly value: unknown }[];
  /** All that a new store starts with, but for what ajv adds further down. */
  readonly #initial = asItems();
  /** The same, from the `defaults` option alone. */
  readonly #given = asItems();
  /** A migration may repair what the schema refuses, so meanwhile the schema's defaults are not mixed in. */
  isMigrating = false;
  readonly #validate: ValidateFunction | undefined;
  /** The schema whose defaults count. */
  readonly #schemaOfDefaults: unknown;

  constructor(options: StoreOptions<Items>) {
    const { schema, rootSchema, ajvOptions, defaults } = options;
    this.#options = options;
    this.#schemaOfDefaults = ajvOptions?.useDefaults === false ? undefined : { properties: schema };
    for (const key of Object.keys(schema ?? {})) {
      const value = partOf(propertyOf(this.#schemaOfDefaults, key), 'default');
      if (value !== undefined) this.#initial[key] = this.#asStored(key, value);
    }
    this.#defaults = Object.entries(defaults ?? {})
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ path: this.#declaredPath(key, 'defaults'), value: this.#asStored(key, value) }))
      .sort((a, b) => a.path.length - b.path.length);
    for (const { path, value } of this.#defaults) {
      addDefaultsOnTheWay(this.#initial, path, this.#schemaOfDefaults);
      for (const items of [this.#initial, this.#given]) if (isReachable(items, path)) placeAt(items, path, copy(value));
    }
    this.#validate = (schema ?? rootSchema ?? ajvOptions) ? this.#compile() : undefined;
  }

  pathOf(key: unknown): Path {
    return pathOf(key, { isDotted: this.#options.accessPropertiesByDotNotation !== false });
  }

  writablePath(key: unknown): Path {
    const path = this.pathOf(key);
    if (path[0] === INTERNAL) throw new TypeError(`the key ${INTERNAL} is reserved for the record of migrations`);
    return path;
  }

  /** Checks a value from the program, and gives a copy to store. */
  accept(key: string, value: unknown): unknown {
    requireStorable(key, value, { takesBigInt: this.#options.serialize !== undefined });
    return copy(value);
  }

  /** Adds the values of the `defaults` option that the items lack, and `null` in the gaps that arrays still have. */
  addDefaults(items: Items): void {
    for (const { path, value } of this.#defaults) {
      const [key = ''] = path;
      if (items[key] === undefined) items[key] = copy((this.isMigrating ? this.#given : this.#initial)[key]);
      else if (valueAt(items, path) === undefined && isReachable(items, path)) placeAt(items, path, copy(value));
    }
    fillGaps(items);
  }

  /** Throws if the items break the schema. ajv adds the schema's defaults to them, and may change them as it was told to. */
  check(items: Items): void {
    if (!this.#validate) return;
    // Where ajv adds defaults, those of the option come first.
    for (const { path } of this.#schemaOfDefaults ? this.#defaults : []) {
      const [key = ''] = path;
      if (path.length === 1 && items[key] === undefined) setAt(items, path, copy(this.#initial[key]));
    }
    if (!this.#validate(items)) throw new SchemaViolation(this.#validate.errors ?? []);
  }

  /** Also checks the items as JSON will have them, where a Date is a string. Else the store could not open again. */
  checkForWriting(items: Items): void {
    this.check(items);
    if (this.#validate && !this.#options.serialize && !this.#options.deserialize)
      this.check(JSON.parse(JSON.stringify(items)) as Items);
  }

  /** What a reset puts at this path, if anything. A default that leaves an object out does so with all inside it. */
  defaultAt(path: Path): unknown {
    if (path.length === 0) return undefined;
    let schema = this.#schemaOfDefaults;
    let value: unknown;
    for (const [depth, step] of path.entries()) {
      const parent = value;
      schema = propertyOf(schema, step);
      value = partOf(depth === 0 ? this.#initial : parent, step);
      if (value === undefined && (parent === undefined || isObject(parent))) value = partOf(schema, 'default');
      if (value === undefined && parent !== undefined) return undefined;
    }
    return copy(value === undefined ? defaultOf(schema) : value);
  }

  #asStored(key: string, value: unknown): unknown {
    const accepted = this.accept(key, value);
    if (this.#options.serialize) return accepted;
    return (JSON.parse(JSON.stringify({ accepted })) as Items).accepted;
  }

  #declaredPath(key: string, option: string): Path {
    const path = this.writablePath(key);
    if (path.length === 0) throw new TypeError(`\`${option}\` cannot have the key \`${key}\`, which can never be set`);
    return path;
  }

  #compile(): ValidateFunction {
    const { schema, rootSchema, ajvOptions, defaults } = this.#options;
    if (schema && typeof schema !== 'object') throw new TypeError('`schema` must be an object');
    if (rootSchema && 'properties' in rootSchema)
      throw new TypeError('`rootSchema` cannot have `properties`; give them as `schema`');
    for (const key of Object.keys(schema ?? {})) {
      if (this.#declaredPath(key, 'schema').join() !== key)
        throw new TypeError(`\`schema\` cannot have the path \`${key}\`; describe what is nested with \`properties\``);
    }
    const ajv = new (libraries.ajv().Ajv2020)({ allErrors: true, useDefaults: true, ...ajvOptions });
    libraries.ajvFormats().default(ajv);
    // Even an empty `properties` would make `removeAdditional: 'all'` remove everything.
    const root: Items = { ...rootSchema, type: 'object', ...((schema ?? defaults) && { properties: { ...schema } }) };
    return ajv.compile(this.#defaults.reduce((known, { path }) => declaring(known, path), root));
  }
}
