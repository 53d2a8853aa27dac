// Turns a plan into splices of a .env text, which always ends in a line end here.
import type { EditContext } from '../format.js';
import { lineEndNear, skip, skipBack, SPACES } from '../lines.js';
import type { NewEntry } from '../planner/new-entry.js';
import { type Abilities, type Additions, byPlace, type Plan } from '../planner/plan.js';
import { insertion, type Splice } from '../splice.js';
import { type EnvNode, isPlainKey } from './read.js';
import { hasSemicolon } from './value.js';
import { writeKey, writeValue } from './write.js';

export const abilities: Abilities<EnvNode> = {
  holdsText: (node) => node.row !== undefined,
  holdsMembers: (node) => node.row === undefined,
  // Its other readers take only the last of a repeated name.
  repeats: () => false,
  canRename: (_node, key) => isPlainKey(key),
  hasWholeName: () => true,
  extentOf: (_text, { row }) => ({
    above: undefined,
    body: { start: row?.valueStart ?? 0, end: row?.valueEnd ?? 0 },
    beside: row && { start: row.valueEnd, end: row.end },
  }),
  nestsItems: false,
  replacesInPlace: false,
};

/** What the changes of an edit tell, and its plan does not. */
export interface EnvContext extends EditContext {
  /** No type describes the values, so an object may be a group of variables, and is not written as JSON. */
  readonly spreadsGroups: boolean;
  /** The names that get a list, record or object, in lower case. */
  readonly collections: ReadonlySet<string>;
}

/** An entry for each value in a group. */
function spread(newEntry: NewEntry): NewEntry[] {
  const { key, kind, children } = newEntry;
  const isGroup = kind !== 'scalar' && kind !== 'list' && children.length > 0;
  if (!isGroup || !children.every((child) => isPlainKey(child.key))) return [newEntry];
  return children.flatMap((child) => spread({ ...child, key: `${key}.${child.key}` }));
}

function setValue(text: string, node: EnvNode, newEntry: NewEntry, context: EnvContext): Splice[] {
  const { row } = node;
  if (!row) return [];
  const { keyEnd, valueStart, valueEnd: end, quote } = row;
  const hasColon = text[keyEnd] === ':';
  const rest = text.slice(end, row.end);
  // The white space before a comment is the comment's, also where the value is empty.
  const start = valueStart === end && rest !== '' ? skipBack(' \t', text, end) : valueStart;
  const gap = start < valueStart ? text.slice(start, valueStart) : '';
  // Other readers would take a comment of INI's for more of the value.
  const after = hasSemicolon(text, end) ? `${gap || ' '}# ` : gap;
  const escapesLines = quote === '"' && text.slice(start, end).includes('\\n');
  const afterSpace = !hasColon && text[start - 1] !== '=';
  const holdsJson = context.collections.has(node.key.toLowerCase());
  const place = { text: node.text, quote, escapesLines, afterSpace, holdsJson, comment: after + rest };
  const value = writeValue(newEntry, context, place);
  const spelled = value.replaceAll('\n', lineEndNear(text, start)) + after;
  return [hasColon ? { start: keyEnd, end, text: `=${spelled}` } : { start, end, text: spelled }];
}

/** A comment at the end of the line stays, on a line of its own, unless its value is among the `items` of a list. */
function remove(text: string, { row }: EnvNode, items: ReadonlySet<number>): Splice[] {
  if (!row) return [];
  const comment = items.has(row.valueStart) ? row.end : skip(SPACES, text, row.valueEnd);
  return [{ start: row.start, end: text.slice(comment, row.end).trim() === '' ? row.next : comment, text: '' }];
}

function add(text: string, file: EnvNode, place: Additions<EnvNode>, context: EditContext): Splice {
  const { after, before, newEntries } = place;
  const at = before?.row?.start ?? after?.row?.next ?? text.length;
  const lead = (before ?? after ?? file.children?.at(-1))?.row?.isExported ? 'export ' : '';
  const lines = newEntries.map((each) => `${lead}${writeKey(each.key)}=${writeValue(each, context)}\n`);
  return insertion(at, lines.join('').replaceAll('\n', lineEndNear(text, Math.max(at - 2, 0))));
}

export function splicesOf(
  text: string,
  file: EnvNode,
  { values, removed, renamed, cleared, added, dropped }: Plan<EnvNode>,
  context: EnvContext,
): Splice[] {
  const items = new Set(dropped.map(({ body }) => body.start));
  const places = byPlace(added.get(file) ?? []).map((place) =>
    context.spreadsGroups ? { ...place, newEntries: place.newEntries.flatMap(spread) } : place,
  );
  return [
    ...[...renamed].flatMap(([{ row }, key]) => (row ? { start: row.keyStart, end: row.keyEnd, text: key } : [])),
    ...[...values].flatMap(([node, newEntry]) => setValue(text, node, newEntry, context)),
    ...places.map((place) => add(text, file, place, context)),
    ...[...removed, ...cleared].flatMap((node) => remove(text, node, items)),
  ];
}
