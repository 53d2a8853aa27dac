// Tells null from the text "null", for the types that have both.
import { isNull, spellsNull, TAGGED_NULL } from '../../model/untyped/bare-text.js';
import { fromJson } from '../../model/data.js';
import { isImpliedGroup } from '../../model/tree/name-index.js';
import { areNumbered, type Entry, winnerOf } from '../../model/tree/tree.js';
import { hasSingleValue } from '../../schema/kinds/collections.js';
import type { Rules } from '../../schema/type.js';

export function takesNull(rules: Rules): boolean {
  const { nullable, type, types } = rules;
  if (nullable === true || type === 'json') return true;
  if (type === 'union') return types?.some(takesNull) ?? false;
  if (type !== 'standard') return false;
  try {
    return rules.accept(null) === null;
  } catch {
    return false;
  }
}

/** The entry that may say null for the whole value. Dotted keys beside a scalar belong to other names. */
function speaker(entries: readonly Entry[], rules: Rules): Entry | undefined {
  if (entries.length === 1) return entries[0];
  if (!hasSingleValue(rules)) return undefined;
  const real = entries.filter((entry) => !isImpliedGroup(entry));
  return areNumbered(real) ? real[0] : winnerOf(real);
}

/** Whether the entries say null: in their format's own way or, for a type that takes it, as a text. */
export function saysNull(entries: readonly Entry[], rules: Rules): boolean {
  const entry = speaker(entries, rules);
  if (!entry) return false;
  if (isNull(entry)) return entries.length === 1 || takesNull(rules);
  if (entry.text === 'null') return rules.nullable === true && spellsNull(entry);
  return entry.text === TAGGED_NULL && rules.type === 'standard' && spellsNull(entry) && takesNull(rules);
}

/** For a nullable type, `"null"` is the text null, and so on for a text that looks like that. Other quotes stay. */
export function withoutNullQuotes(entry: Entry): Entry {
  const isQuoted = /^["\\]+null["\\]+$/.test(entry.text ?? '') && spellsNull(entry);
  const text = isQuoted ? fromJson(entry.text ?? '') : undefined;
  return typeof text === 'string' ? { ...entry, text } : entry;
}
