// What a text means where its format does not say whether it is a string, a number, a boolean or null.
import { type Data, detached, fromJson } from '../data.js';
import { originOf } from '../tree/name-index.js';
import { isRounded } from '../spelling.js';
import { type Entry, unpacked } from '../tree/tree.js';

/** Null, for a validator that takes the text "null" as a string: stored texts must keep their meaning. */
export const TAGGED_NULL = '!!null';

export function isBare(entry: Entry): boolean {
  const { textOnly, form } = entry;
  return (
    textOnly === true || form === 'element' || form === 'attribute' || (entry.bare ?? originOf(entry).bare) === true
  );
}

export function isNilMark({ key, form, text }: Entry): boolean {
  return form === 'attribute' && key === 'xsi:nil' && (text === 'true' || text === '1');
}

/** Whether the format itself says null, as JSON's `null` and XML's `xsi:nil` do. */
export function isNull({ literal, form, text, children }: Entry): boolean {
  return literal === null || (form === 'element' && !text && children?.some(isNilMark) === true);
}

/** Whether the text `null` spells null here. An XML element has a spelling of its own. */
export function spellsNull(entry: Entry): boolean {
  return isBare(entry) && (entry.form !== 'element' || entry.textOnly === true);
}

/** What a text says as JSON, or else the text itself. */
export function asJson(text: string): Data {
  const data = fromJson(text);
  const isInexact = typeof data === 'number' && (isRounded(text, data) || !Number.isFinite(data));
  return data === undefined || isInexact ? text : data;
}

/** The value of an entry that has a text, in the type that its format or its spelling gives it. */
export function ownValue(entry: Entry, text: string): Data {
  if (entry.literal !== undefined) return entry.literal;
  const own = detached(text);
  const data = isBare(entry) ? asJson(own) : own;
  return data === null && !spellsNull(entry) ? own : data;
}

/** As `unpacked`, for the types that are kept as JSON in any bare text. */
export function opened(entry: Entry): Entry {
  if (entry.textOnly || !isBare(entry)) return unpacked(entry);
  const asText = { ...entry, textOnly: true };
  const tree = unpacked(asText);
  return tree === asText ? entry : tree;
}
