// Finds the form of a union that some entries hold.
import { isBare, isNull, opened } from '../../model/untyped/bare-text.js';
import { type Data, isRecord } from '../../model/data.js';
import { freeData } from '../../model/untyped/free-form.js';
import type { Entry } from '../../model/tree/tree.js';
import { hasSingleValue } from '../../schema/kinds/collections.js';
import { pathOf, refuseType } from '../../schema/refusal.js';
import type { Rules } from '../../schema/type.js';

/** The form whose value this very data is, as it is for all that a save has written. */
function exactly(data: Data, forms: readonly Rules[]): unknown {
  for (const form of forms) {
    try {
      return form.accept(form.decode(data));
    } catch {
      // Another form may take it.
    }
  }
  return undefined;
}

/** A list would take any lone text, and an object would ignore any field, so the likeliest forms go first. */
function likelyForms(forms: readonly Rules[], entry: Entry, data: Data): Rules[] {
  const withParts = forms.filter((form) => !hasSingleValue(form));
  const { text } = entry;
  if (text !== undefined) {
    const single = forms.filter(hasSingleValue);
    return [...single.filter(({ choices }) => choices?.includes(text)), ...single, ...withParts];
  }
  const keys = isRecord(data) ? Object.keys(data).map((key) => key.toLowerCase()) : [];
  const known = ({ fields }: Rules): number =>
    [...(fields?.keys() ?? [])].filter((field) => keys.includes(field.toLowerCase())).length;
  return withParts.filter((form) => !form.fields || known(form) > 0).sort((a, b) => known(b) - known(a));
}

/** `readAs` reads the entries as one form, in all the spellings that it allows. */
export function readUnion(
  entries: readonly Entry[],
  winner: Entry,
  rules: Rules,
  readAs: (form: Rules) => unknown,
): unknown {
  const { types: forms = [] } = rules;
  const entry = opened(winner);
  const data = freeData(entries);
  if (data === undefined) return undefined;
  const isBlank = entry.text?.trim() === '' && !entry.children;
  // A bare word is left to the forms in their order, as `yes` may be a boolean.
  const isWord = data === entry.text && isBare(entry);
  const exact = isWord ? undefined : exactly(data, forms);
  if (exact !== undefined) return rules.accept(exact);
  if (isNull(entry)) return undefined;

  const faultsInParts: unknown[] = [];
  for (const form of likelyForms(forms, entry, data)) {
    let value: unknown;
    try {
      value = readAs(form);
    } catch (thrown) {
      if (pathOf(thrown) !== '' && entry.text === undefined) faultsInParts.push(thrown);
    }
    if (value !== undefined) return rules.accept(value);
  }
  if (faultsInParts.length === 1) throw faultsInParts[0];
  return isBlank ? undefined : refuseType(rules);
}
