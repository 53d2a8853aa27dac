import { mapRecord } from '../model/data.js';
import { MASK } from '../model/secrets.js';
import { handedOut } from './instances.js';
import type { Declaration, Rules } from './type.js';

export function masked(value: unknown): unknown {
  return value === undefined ? value : MASK;
}

/** What may be shown of a value. */
export function shown(value: unknown, secret: boolean): unknown {
  return secret ? masked(value) : value;
}

export function declarationOf(rules: Rules, secret = rules.secret): Declaration {
  const { type, description, required, min, max, pattern, choices, separator, key, nullable } = rules;
  const merge = rules.merge || undefined;
  const types = rules.types?.map((each) => declarationOf(each, secret));
  const item = rules.item && declarationOf(rules.item, secret);
  const fields = rules.fields && mapRecord(Object.fromEntries(rules.fields), (field) => declarationOf(field, secret));
  const facets = Object.entries({ min, max, pattern, choices, separator, key, nullable, merge, item, fields, types });
  const given = { ...Object.fromEntries(facets.filter(([, facet]) => facet !== undefined)), ...rules.extras };
  return { type, default: shown(handedOut(rules, rules.default), secret), description, required, secret, ...given };
}
