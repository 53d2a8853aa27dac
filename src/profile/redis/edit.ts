// From a manager's changes to an edit of the hash.
import { wholeJson } from '../../formats/planner/rewrite.js';
import { IN_TEXT, readsBackAs, textOf } from '../../formats/text-of.js';
import type { Change, Refused } from '../../model/change.js';
import { rebased } from '../../formats/changed-entries.js';
import { type Data, fromJson, isScalar, toText } from '../../model/data.js';
import { isTooMany, MAX_BYTES, tooLarge } from '../../model/limits.js';
import { NameIndex } from '../../model/tree/name-index.js';
import type { Shape } from '../../model/tree/shape.js';
import { requireWithinLimits } from '../../model/tree/tree.js';
import type { ProfileContext } from '../profile.js';
import { entriesFor, type Fields, sizeOf } from './fields.js';
import { type Edit, type Expected, REVISION_FIELD } from './layout.js';

const COMPOSITE = ['list', 'record', 'object', 'standard', 'json', 'tuple', 'union'];

/** A validator may take both `5` and `'5'`, so a field of its own is JSON wherever it can be read as that. */
function fieldText(value: Data, type: string | undefined, shape: Shape | undefined): string {
  const text = toText(value);
  if (type === 'standard') return fromJson(text) === undefined ? text : JSON.stringify(value);
  return isScalar(value) ? textOf(value, readsBackAs(value, shape), IN_TEXT) : text;
}

/** The fields that answer to a name. The first is the one that is read; the others would be, once it is gone. */
function spellingsOf(name: string, fields: Fields, { names }: ProfileContext): string[] {
  const folded = name.toLowerCase();
  const isAlike = (other: string): boolean => other !== name && other.toLowerCase() === folded;
  const alike = names?.some(isAlike) ? [] : [...fields.keys()].filter(isAlike);
  // With no schema, names that differ only in letter case are variables of their own.
  if (fields.has(name)) return names ? [name, ...alike] : [name];
  return alike.length === 1 ? alike : [name, ...(names ? alike : [])];
}

/** Fields such as `hosts.0`, which spell out a list, record or object that a save replaces whole. */
function partsOf({ name, hints }: Change, fields: Fields, { typeOf }: ProfileContext): string[] {
  if (!COMPOSITE.includes(typeOf(name) ?? '') || hints?.shape?.kind === 'scalar') return [];
  const prefix = `${name.toLowerCase()}.`;
  return [...fields.keys()].filter((field) => field.toLowerCase().startsWith(prefix) && typeOf(field) === undefined);
}

function objectionTo({ name }: Change, text: string): string | undefined {
  if (name === REVISION_FIELD) return 'that field holds the revision of the hash';
  return /\p{Cs}/u.test(`${name} ${text}`) ? 'it has half of a surrogate pair, which UTF-8 cannot hold' : undefined;
}

/** How many bytes the hash gains when a field takes this text. */
function growthOf(field: string, text: string, fields: Fields): number {
  const old = fields.get(field);
  return old === undefined ? sizeOf([[field, text]]) : Buffer.byteLength(text) - Buffer.byteLength(old);
}

/** What the fields that a value was worked out from must still hold when it is stored. */
function expectationsOf(read: readonly string[], fields: Fields): Expected[] {
  // Bytes that are not UTF-8 cannot be sent back, so such a field would never be found unchanged.
  const comparable = read.filter((field) => !fields.get(field)?.includes('\uFFFD'));
  return comparable.map((field) => [field, fields.get(field) ?? false]);
}

function removesOldName({ name, value }: Change, { typeOf, names }: ProfileContext): boolean {
  return value === undefined && typeOf(name) === undefined && names !== undefined;
}

/** In bytes. A hash of this size cannot pass a limit on what it holds. */
const SURELY_FEW = 15_000;

/** Why no instance would read the hash after this edit, if it would hold too much. */
function excessAfter({ set, remove }: Edit, fields: Fields, context: ProfileContext): string | undefined {
  const after = new Map([...fields, ...set]);
  for (const name of remove) after.delete(name);
  try {
    requireWithinLimits(entriesFor(after, context));
    return undefined;
  } catch (thrown) {
    return isTooMany(thrown) ? thrown.message : undefined;
  }
}

export function editFor(
  changes: readonly Change[],
  fields: Fields,
  context: ProfileContext,
): { edit: Edit; expected: Expected[]; refused: Refused[]; replaced: string[] } {
  const expected: Expected[] = [];
  const replaced: string[] = [];
  let index: NameIndex | undefined;
  const set = new Map<string, string>();
  const remove: string[] = [];
  const refused: Refused[] = [];
  let size = sizeOf(fields);
  let isRefused = false;
  for (const asked of changes) {
    if (asked.hints?.rebase) index ??= NameIndex.of(entriesFor(fields, context));
    const change = index ? rebased(index, asked) : { ...asked, replacesUnreadable: false };
    const { name, value } = change;
    // The removals of a variable's old names come right after its own change, and share its fate.
    if (isRefused && removesOldName(change, context)) continue;
    const spellings = spellingsOf(name, fields, context);
    const [field = name] = spellings;
    const json = index && wholeJson(index, change);
    const text = value === undefined ? '' : (json ?? fieldText(value, context.typeOf(name), change.hints?.shape));
    const growth = value === undefined ? 0 : growthOf(field, text, fields);
    const isTooLarge = growth > 0 && size + growth > MAX_BYTES;
    const reason = isTooLarge ? tooLarge('the hash with this change').message : objectionTo(change, text);
    isRefused = reason !== undefined;
    if (reason !== undefined) {
      refused.push({ name, reason });
      continue;
    }
    size += growth;
    if (value === undefined) remove.push(...spellings);
    else set.set(field, text);
    const parts = partsOf(change, fields, context);
    remove.push(...parts);
    if (change.replacesUnreadable) replaced.push(name);
    if (!asked.hints?.rebase) continue;
    const read = [field, ...parts];
    if (change.from !== undefined) read.push(change.from);
    expected.push(...expectationsOf(read, fields));
  }
  const edit = { set: [...set], remove: remove.filter((name) => !set.has(name)) };
  const reason = set.size > 0 && size > SURELY_FEW ? excessAfter(edit, fields, context) : undefined;
  if (reason === undefined) return { edit, expected, refused, replaced };
  const all = changes.filter((change) => !removesOldName(change, context)).map(({ name }) => ({ name, reason }));
  return { edit: { set: [], remove: [] }, expected: [], refused: all, replaced: [] };
}
