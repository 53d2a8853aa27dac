// `v.from`: the schema that a plain object of defaults implies.
import { isList, isRecord, mapRecord } from '../../model/data.js';
import { levelsOf, MAX_DEPTH } from '../../model/limits.js';
import { joinName } from '../../model/names.js';
import { failure } from '../../model/problem.js';
import { groupRulesOf, type Schema } from '../group.js';
import { listKind, objectKind } from '../kinds/collections.js';
import { jsonKind } from '../kinds/json.js';
import { booleanKind, numberKind, stringKind } from '../kinds/scalars.js';
import { defineType, type Kind, rulesOf } from '../type.js';

type Members = Readonly<Record<string, unknown>>;

function isDeclared(value: unknown): boolean {
  return rulesOf(value) !== undefined || !Object.is(groupRulesOf(value).children, value);
}

function refuseDefault(name: string, reason: string): never {
  throw failure('invalid-schema', `v.from: ${name} ${reason}`, { name });
}

/** Throws unless the value is JSON throughout. The message never quotes it, as it may be a secret. */
function requireData(value: unknown, name: string): void {
  if (levelsOf(name) > MAX_DEPTH) refuseDefault(name, `is deeper than ${MAX_DEPTH} levels, or holds itself`);
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return;
  if (value === undefined) refuseDefault(name, 'is undefined; for no default, give a type, such as v.string()');
  if (typeof value === 'number') refuseDefault(name, 'is not a finite number');
  if (isDeclared(value)) refuseDefault(name, 'is a type among the items of a list; use v.list(type, { default })');
  if (!isList(value) && !isRecord(value)) refuseDefault(name, 'is no JSON value; give it a type, such as v.custom()');
  const parts = isList(value) ? value.entries() : Object.entries(value);
  for (const [key, part] of parts) requireData(part, `${name}.${key}`);
}

function haveSameFields([first = {}, ...others]: readonly Members[]): boolean {
  const keys = Object.keys(first);
  const fits = (other: Members): boolean =>
    Object.keys(other).length === keys.length && keys.every((key) => Object.hasOwn(other, key));
  return keys.length > 0 && others.every(fits);
}

/** The one kind that all these values have, else JSON. */
function kindOf(values: readonly unknown[]): Kind {
  if (values.length === 0) return jsonKind();
  if (values.every((value) => typeof value === 'string')) return stringKind({});
  if (values.every((value) => typeof value === 'number')) return numberKind('number', {});
  if (values.every((value) => typeof value === 'boolean')) return booleanKind();
  if (values.every(isList)) return listKind(defineType(kindOf(values.flat())), {});
  if (!values.every(isRecord) || !haveSameFields(values)) return jsonKind();
  const field = (key: string): unknown => defineType(kindOf(values.map((value) => value[key])), { required: true });
  return objectKind(mapRecord(values[0] ?? {}, (_, key) => field(key)));
}

function implied(value: unknown, name: string): unknown {
  if (isDeclared(value)) return value;
  if (isRecord(value) && Object.keys(value).length > 0 && levelsOf(name) <= MAX_DEPTH)
    return mapRecord(value, (child, key) => implied(child, joinName(name, key)));
  requireData(value, name);
  return defineType(kindOf([value]), { default: value });
}

export function schemaFrom(defaults: unknown): Schema {
  if (!isRecord(defaults) || isDeclared(defaults))
    throw failure('invalid-schema', 'v.from takes a plain object of defaults, such as { port: 80 }');
  return mapRecord(defaults, implied) as Schema;
}
