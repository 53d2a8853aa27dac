import type { Declaration } from '../../index.js';

const UNITS: Partial<Record<Declaration['type'], string>> = {
  string: ' characters',
  list: ' items',
  record: ' entries',
};

function boundsOf({ type, min, max }: Declaration): string | undefined {
  const unit = UNITS[type] ?? '';
  if (min === undefined) return max === undefined ? undefined : `at most ${max}${unit}`;
  return max === undefined ? `at least ${min}${unit}` : `${min} to ${max}${unit}`;
}

function kindOf({ type, choices, item, fields, types }: Declaration): string {
  if (choices) return `one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`;
  const inner = (part: Declaration): string => allowedBy({ ...part, secret: false });
  const enclosed = (part: Declaration): string => (/,| or /.test(inner(part)) ? `(${inner(part)})` : inner(part));
  if (item) return `${type} of ${enclosed(item)}`;
  if (types) return type === 'union' ? types.map(enclosed).join(' or ') : `tuple [${types.map(enclosed).join(', ')}]`;
  if (type === 'json') return 'any JSON value';
  if (!fields) return type === 'standard' ? 'checked by a validator' : type;
  const members = Object.entries(fields).map(([key, field]) => `${key}: ${inner(field)}`);
  return `object { ${members.join('; ')} }`;
}

/** What a declaration allows, in words: "integer, 1 to 50, required". */
export function allowedBy(declaration: Declaration): string {
  const { type, types, pattern, separator, key, nullable, merge, required, secret } = declaration;
  const isNullShown = type === 'json' || (type === 'union' && types?.some((form) => form.nullable));
  const facets = [
    kindOf(declaration),
    boundsOf(declaration),
    pattern && `matches ${pattern}`,
    separator && `separated by ${JSON.stringify(separator)}`,
    key && `keyed by ${key}`,
    nullable && !isNullShown && 'or null',
    merge && 'merged across layers',
    required && 'required',
    secret && 'secret',
  ];
  return facets.filter(Boolean).join(', ');
}
