// What a save makes of one variable, and how that applies to a collection which others may have changed since.
import { type MemberEdit, RESET } from '../../core/layers/runtime-layer.js';
import { attempt } from '../../disk/system-errors.js';
import type { Rebased } from '../../model/change.js';
import { type Data, type DataRecord, firstGiven, isList, isRecord, isScalar, own } from '../../model/data.js';
import { entriesByPart, itemsOf } from '../../model/tree/shape.js';
import type { Entry } from '../../model/tree/tree.js';
import { opened } from '../../model/untyped/bare-text.js';
import { originsIn, traceItems } from '../../schema/parts/lineage.js';
import {
  applyChanges,
  type Changes,
  hasMembers,
  memberRules,
  membersOf,
  sameValue,
} from '../../schema/parts/members.js';
import { storedAfter, storedRules, type Surroundings } from '../../schema/parts/partial.js';
import { isCollection, type Rules } from '../../schema/type.js';
import { shapeOf, ValueReader } from '../loading/read-value.js';

/** What one save makes of a variable: `to` is its value, or `RESET`. */
export interface PendingWrite extends Changes, Surroundings {
  /** What the profile was last known to say. */
  readonly before: unknown;
  readonly memberEdits?: readonly MemberEdit[];
  /** The edits that named this profile and came before, which the same write makes first. */
  readonly earlier?: readonly PendingWrite[];
}

/** The members of a bad record or object that can be read. For the others, those of `lastGood` stand in. */
function goodMembers(stored: readonly Entry[], rules: Rules, lastGood: unknown): unknown {
  if (rules.type !== 'record' && rules.type !== 'object') return lastGood;
  // An object's fields are all listed, also those that the file lacks.
  const parts = [...entriesByPart(stored, shapeOf(rules))].filter(
    ([, found]) => rules.type === 'record' || found.length > 0,
  );
  const members = parts.map(([key, entries]) => {
    try {
      return [key, new ValueReader().read(entries, memberRules(rules, key))] as const;
    } catch {
      return [key, own((lastGood ?? {}) as Record<string, unknown>, key)] as const;
    }
  });
  const good = members.filter(([, member]) => member !== undefined);
  return members.length > 0 ? Object.fromEntries(good) : lastGood;
}

/** JSON that is too deep to be opened has parts too. */
function holdsParts(entry: Entry): boolean {
  return attempt(() => opened(entry).children !== undefined) ?? true;
}

/** Whether a keyed list loses an item that it has twice. The repeat must go too, or it would count in its place. */
function dropsRepeat(stored: readonly Entry[], rules: Rules, result: unknown): boolean {
  const { key, item } = rules;
  if (key === undefined || !item) return false;
  const shape = shapeOf(item);
  const items = (itemsOf(stored, shape)?.items ?? []).map((entries) => shape.read(entries));
  const kept = membersOf(rules, result);
  const gone = items
    .filter(isRecord)
    .map((each) => own(each as DataRecord, key))
    .filter((name) => name !== undefined && !kept.has(name));
  return new Set(gone).size < gone.length;
}

/** Leaves out the fields that were changed to their default, so that a later default reaches them too. */
function withoutResetFields(rules: Rules, changes: Changes, data: Data): Data {
  if (isScalar(data) || rules.type === 'json' || !hasMembers(rules, { byField: true })) return data;
  const from = membersOf(rules, changes.from);
  const to = membersOf(rules, changes.to);
  const inner = (key: unknown, part: Data): Data =>
    withoutResetFields(memberRules(rules, key), { from: from.get(key), to: to.get(key) }, part);
  if (isList(data)) return data.map((item) => inner(own(item as DataRecord, rules.key ?? ''), item));

  const isReset = (key: string): boolean => {
    const field = rules.fields?.get(key);
    if (field?.default === undefined || sameValue(field, from.get(key), to.get(key))) return false;
    return sameValue(field, to.get(key), field.default);
  };
  const kept = Object.entries(data).filter(([key]) => !isReset(key));
  return Object.fromEntries(kept.map(([key, part]) => [key, inner(key, part)]));
}

/** `whole` with a member replaced or taken out, where it has room for one. */
function replaced(whole: unknown, { member }: MemberEdit, value: unknown): unknown {
  if (member.within(whole) === value) return whole;
  return attempt(() => member.wholeWith(value, whole)) ?? whole;
}

/** What a profile that says `said` is to say after an edit. */
export function resultOf(rules: Rules, edit: PendingWrite, said: unknown): unknown {
  let { from } = edit;
  let stored = said;
  for (const each of edit.earlier ?? []) stored = each.to === RESET ? undefined : resultOf(rules, each, stored);
  for (const each of edit.memberEdits ?? []) {
    if (each.isReset) {
      // The member goes, and what shows in its place is another layer's, not a change to be written.
      stored = replaced(stored, each, undefined);
      from = replaced(from, each, each.value);
    } else if (!isRecord(each.value) && each.member.within(edit.to) !== undefined) {
      // It is written even if a layer above already gave that value.
      from = replaced(from, each, undefined);
    }
  }
  const changes = { ...edit, from };
  if (rules.merge) return storedAfter(rules, changes, stored, edit);
  return firstGiven(applyChanges(rules, changes, firstGiven(stored, edit.below)), edit.to);
}

/** `given` is `undefined` if the profile has lost all that it held. */
export function rebaseWrite(rules: Rules, edit: PendingWrite, given: readonly Entry[] | undefined): Rebased {
  const entries = given ?? [];
  let stored: unknown;
  let replacesUnreadable = false;
  try {
    stored = new ValueReader().read(entries, storedRules(rules));
  } catch {
    // Of a validator's value, only one that has parts may hold something good.
    const declaresParts = isCollection(rules) || rules.types !== undefined;
    replacesUnreadable = declaresParts || entries.some(holdsParts);
  }
  traceItems(rules, (edit.earlier?.[0] ?? edit).from, stored);
  const current = given ? stored : edit.before;
  const lastGood = rules.merge ? edit.before : edit.from;
  const result = resultOf(rules, edit, replacesUnreadable ? goodMembers(entries, rules, lastGood) : current);
  const encoded = rules.encode(result);
  const value = edit.byField && !rules.merge ? withoutResetFields(rules, edit, encoded) : encoded;
  replacesUnreadable ||= dropsRepeat(entries, rules, result);
  return { value, itemOrigins: originsIn(rules, stored, result, value), replacesUnreadable };
}
