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

function kindOf({ type, choices, item, fields }: Declaration): string {
  if (choices) return `one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`;
  const inner = (part: Declaration): string => allowedBy({ ...part, secret: false });
  if (item) return `${type} of ${inner(item).includes(',') ? `(${inner(item)})` : inner(item)}`;
  if (!fields) return type === 'standard' ? 'checked by a validator' : type;
  const members = Object.entries(fields).map(([key, field]) => `${key}: ${inner(field)}`);
  return `object { ${members.join('; ')} }`;
}

/** What a declaration allows, in words: "integer, 1 to 50, required". */
export function allowedBy(declaration: Declaration): string {
  const { pattern, separator, key, required, secret } = declaration;
  const facets = [
    kindOf(declaration),
    boundsOf(declaration),
    pattern && `matches ${pattern}`,
    separator && `separated by ${JSON.stringify(separator)}`,
    key && `keyed by ${key}`,
    required && 'required',
    secret && 'secret',
  ];
  return facets.filter(Boolean).join(', ');
}
