// Records and keyed lists change member by member, so that two who change different members both keep theirs.
import { addTo, own, sameData } from '../model/data.js';
import type { Rules } from './type.js';

type Members = ReadonlyMap<unknown, unknown>;

/** The value before and after some changes. An absent one counts as empty. */
export interface Changes {
  readonly from: unknown;
  readonly to: unknown;
}

export function hasMembers({ type, key }: Rules): boolean {
  return type === 'record' || key !== undefined;
}

/** By their keys, in order. */
export function membersOf({ key, item }: Rules, value: unknown): Members {
  if (key === undefined) return new Map(Object.entries(value ?? {}));
  const keyOf = (member: Record<string, unknown>): unknown => item?.fields?.get(key)?.encode(own(member, key));
  return new Map(((value ?? []) as Record<string, unknown>[]).map((member) => [keyOf(member), member]));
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

function applied(rules: Rules, changes: Changes, onto: unknown): unknown {
  const { item } = rules;
  if (!item || !hasMembers(rules)) return changes.to;
  const from = membersOf(rules, changes.from);
  const to = membersOf(rules, changes.to);
  const others = membersOf(rules, onto);
  const members = new Map(others);
  for (const key of from.keys()) if (!to.has(key)) members.delete(key);
  for (const [key, member] of to) {
    const old = from.get(key);
    if (old !== undefined && sameData(item.encode(old), item.encode(member))) continue;
    members.set(key, applied(item, { from: old, to: member }, others.get(key)));
  }
  const order = isReordered(from, to) ? interleaved(to, others) : interleaved(others, to);
  const keys = order.filter((key) => members.has(key));
  if (rules.type === 'list') return keys.map((key) => members.get(key));
  return Object.fromEntries(keys.map((key) => [key as string, members.get(key)]));
}

/**
 * Makes the same changes to another value. Its members that they did not touch stay as they are.
 * Gives `undefined` if the result would break the type or its check.
 */
export function applyChanges(rules: Rules, changes: Changes, onto: unknown): unknown {
  if (!hasMembers(rules)) return changes.to;
  try {
    return rules.accept(applied(rules, changes, onto));
  } catch {
    return undefined;
  }
}
