// Records, keyed lists and json change member by member, so that two who change different members both keep theirs.
import { addTo, isList, isRecord, own, recordOf, sameData } from '../../model/data.js';
import type { Rules } from '../type.js';

type Members = ReadonlyMap<unknown, unknown>;

/** The value before and after some changes. An absent one counts as empty. */
export interface Changes {
  readonly from: unknown;
  readonly to: unknown;
  /** Whether objects change field by field too, as they do through `member`. */
  readonly byField?: boolean;
}

export function hasMembers({ type, key, merge }: Rules, { byField = false } = {}): boolean {
  return type === 'record' || type === 'json' || key !== undefined || (type === 'object' && (merge || byField));
}

/** The type of one member. Those of a json value are json. */
export function memberRules(rules: Rules, key: unknown): Rules {
  return rules.item ?? rules.fields?.get(key as string) ?? rules;
}

export function sameValue(rules: Rules, a: unknown, b: unknown): boolean {
  return a === undefined || b === undefined ? a === b : sameData(rules.encode(a), rules.encode(b));
}

function isContainer({ type }: Rules, value: unknown): boolean {
  return type === 'list' ? isList(value) : isRecord(value);
}

/** The value that has these members, before its type has checked it. */
export function fromMembers({ type }: Rules, members: Members): unknown {
  return type === 'list' ? [...members.values()] : recordOf([...(members as ReadonlyMap<string, unknown>)]);
}

/** By their keys, in order. What is `null`, or json that is no object, has none. */
export function membersOf(rules: Rules, value: unknown): Map<unknown, unknown> {
  const { key, item } = rules;
  if (!isContainer(rules, value)) return new Map();
  if (key === undefined) return new Map(Object.entries(value as object));
  const keyOf = (member: Record<string, unknown>): unknown => item?.fields?.get(key)?.encode(own(member, key));
  return new Map((value as Record<string, unknown>[]).map((member) => [keyOf(member), member]));
}

function isReordered(from: Members, to: Members): boolean {
  const before = [...from.keys()].filter((key) => to.has(key));
  return [...to.keys()].filter((key) => from.has(key)).some((key, at) => key !== before[at]);
}

/** The keys of `main`, and each other key of `side` before the one that follows it there, or else last. */
function interleaved(main: Members, side: Members): unknown[] {
  const END = Symbol();
  const before = new Map<unknown, unknown[]>();
  let next: unknown = END;
  for (const key of [...side.keys()].reverse()) {
    if (main.has(key)) next = key;
    else addTo(before, next, key);
  }
  return [...main.keys(), END].flatMap((key) => [...(before.get(key)?.reverse() ?? []), key]);
}

/** As `applyChanges`, with no check of the result. */
export function applied(rules: Rules, changes: Changes, onto: unknown): unknown {
  const isWhole = changes.to !== undefined && !isContainer(rules, changes.to);
  if (isWhole || !hasMembers(rules, changes)) return changes.to;
  const byField = changes.byField === true || rules.merge;
  const from = membersOf(rules, changes.from);
  const to = membersOf(rules, changes.to);
  const others = membersOf(rules, onto);
  const members = new Map(others);
  for (const key of from.keys()) if (!to.has(key)) members.delete(key);
  for (const [key, member] of to) {
    const old = from.get(key);
    const part = memberRules(rules, key);
    // A new member is not copied, so that it keeps its identity.
    if (old === undefined && !others.has(key) && member !== undefined) members.set(key, member);
    else if (!sameValue(part, old, member))
      members.set(key, applied(part, { from: old, to: member, byField }, others.get(key)));
  }
  const order = isReordered(from, to) ? interleaved(to, others) : interleaved(others, to);
  const keys = order.filter((key) => members.has(key));
  return fromMembers(rules, new Map(keys.map((key) => [key, members.get(key)])));
}

/**
 * Makes the same changes to another value. Its members that they did not touch stay as they are.
 * Gives `undefined` if the result would break the type or its check.
 */
export function applyChanges(rules: Rules, changes: Changes, onto: unknown): unknown {
  if (!hasMembers(rules, changes)) return changes.to;
  try {
    return rules.accept(applied(rules, changes, onto));
  } catch {
    return undefined;
  }
}
