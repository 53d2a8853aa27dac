// A JSON Schema of the profiles that a schema reads, for editors. Keywords that are `undefined` are not printed.
import type { Declaration, Inspection } from '../../index.js';
import { type Headings, labelsOf, underRoot } from './about.js';

type Members = readonly (readonly [name: string, schema: object])[];

function hasCustomType({ type, item, fields = {}, types }: Declaration): boolean {
  const parts = item ? [item] : (types ?? Object.values(fields));
  return type === 'custom' || parts.some(hasCustomType);
}

/** The default of an item or a field is not data if its type is custom. */
function partOf(part: Declaration): object {
  return valueOf(hasCustomType(part) ? { ...part, default: undefined } : part);
}

/** With `merge`, records and objects combine at every depth, so one file may leave out any of their members. */
function memberOf(member: Declaration, { merge }: Declaration): object {
  return partOf({ ...member, merge });
}

/** Every item of a keyed list has its key. */
function itemOf(item: Declaration, key: string | undefined): object {
  const field = key === undefined ? undefined : item.fields?.[key];
  if (key === undefined || !field) return partOf(item);
  return partOf({ ...item, fields: { ...item.fields, [key]: { ...field, required: true } } });
}

function keywordsOf(declaration: Declaration): object {
  const { type, min, max, pattern, choices, separator, key, merge, item, fields = {}, types = [] } = declaration;
  switch (type) {
    case 'string':
      // JSON Schema has no flags, and without these the pattern would refuse good values.
      return {
        type,
        minLength: min,
        maxLength: max,
        pattern: /[imsv]/.test(pattern?.flags ?? '') ? undefined : pattern?.source,
      };
    case 'integer':
    case 'number':
      return { type, minimum: min, maximum: max };
    case 'boolean':
      return { type };
    case 'enum':
      return { enum: choices, enumDescriptions: labelsOf(declaration) };
    case 'list':
      return {
        type: separator ? ['array', 'string'] : 'array',
        items: item && itemOf(item, key),
        uniqueItems: key === undefined ? undefined : true,
        minItems: min,
        maxItems: max,
      };
    case 'record':
      return {
        type: 'object',
        additionalProperties: item && memberOf(item, declaration),
        minProperties: merge ? undefined : min,
        maxProperties: max,
      };
    case 'object': {
      const members = Object.entries(fields);
      const required = members
        .filter(([, field]) => field.required && field.default === undefined)
        .map(([name]) => name);
      const properties = Object.fromEntries(members.map(([name, field]) => [name, memberOf(field, declaration)]));
      return { type, properties, required: required.length > 0 && !merge ? required : undefined };
    }
    case 'custom':
      return { type: 'string' };
    case 'union':
      return { anyOf: types.map(partOf) };
    case 'tuple':
      return { type: 'array', items: types.map(partOf), minItems: types.length, maxItems: types.length };
    case 'standard':
    case 'json':
      return {};
  }
}

function finite(bound: number | undefined): number | undefined {
  return Number.isFinite(bound) ? bound : undefined;
}

function valueOf(declaration: Declaration): object {
  const { title, description, deprecated, restart, meta, secret, nullable, min, max } = declaration;
  const keywords = keywordsOf({ ...declaration, min: finite(min), max: finite(max) });
  const allowed = nullable ? { anyOf: [keywords, { type: 'null' }] } : keywords;
  const extras = {
    deprecated: deprecated === undefined ? undefined : true,
    deprecationMessage: deprecated,
    'x-restart': restart,
    'x-meta': meta,
  };
  return { title, description, ...allowed, default: secret ? undefined : declaration.default, ...extras };
}

/** Nests names at their dots. `B.p` stays one key where `B` is a variable itself. Nothing is required of one file. */
function groupOf(members: Members, headings: Headings, group = ''): object {
  const variables = new Set(members.map(([name]) => name));
  const properties = new Map<string, object | [string, object][]>();
  for (const [name, schema] of members) {
    const [, head = name, rest] = /^([^.]+)\.(.+)$/s.exec(name) ?? [];
    const group = properties.get(head);
    if (rest === undefined || variables.has(head)) properties.set(name, schema);
    else if (Array.isArray(group)) group.push([rest, schema]);
    else properties.set(head, [[rest, schema]]);
  }
  const nested = [...properties].map(
    ([key, held]) =>
      [key, Array.isArray(held) ? groupOf(held, headings, group ? `${group}.${key}` : key) : held] as const,
  );
  return { ...headings.get(group), type: 'object', properties: Object.fromEntries(nested) };
}

/** The defaults must be data. */
export function jsonSchemaOf(variables: readonly Inspection[], headings: Headings, root: string | undefined): object {
  const prefix = root === undefined ? '' : `${root}.`;
  const members = variables.map((variable) => [prefix + variable.name, valueOf(variable)] as const);
  // Without these, VS Code marks the comments and trailing commas that the library reads.
  const syntax = { allowComments: true, allowTrailingCommas: true };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    ...syntax,
    ...groupOf(members, underRoot(headings, root)),
  };
}
