// What one profile stores of a variable with `merge`: only the members that differ from the layers below.
import { firstGiven, isRecord } from '../../model/data.js';
import { jsonKind } from '../kinds/json.js';
import { applied, type Changes, fromMembers, memberRules, membersOf, sameValue } from './members.js';
import { combines, merged } from './merge.js';
import type { Rules } from '../type.js';

const partials = new WeakMap<Rules, Rules>();

/** Any member may be missing, none has a default, and the checks on a whole wait until the layers are combined. */
function partial(rules: Rules): Rules {
  const { type, item, fields } = rules;
  const optional = { ...rules, default: undefined, required: false };
  if (type === 'json') return { ...optional, merge: true, accept: jsonKind().accept };
  if (type !== 'record' && type !== 'object') return optional;
  return {
    ...optional,
    merge: true,
    item: item && partial(item),
    fields: fields && new Map([...fields].map(([key, field]) => [key, partial(field)])),
    // Whoever reads a profile has checked each member.
    accept: (value) => Object.freeze(value),
  };
}

/** The type of what one profile says of a variable. */
export function storedRules(rules: Rules): Rules {
  if (!rules.merge) return rules;
  const known = partials.get(rules) ?? partial(rules);
  partials.set(rules, known);
  return known;
}

/** A profile's members with some changes made. One that has come to equal what is `below` goes, and may leave nothing. */
export function withChanges(rules: Rules, changes: Changes, stored: unknown, below: unknown): unknown {
  const { to } = changes;
  if (!combines(rules, to)) {
    return sameValue(rules, to, below) ? undefined : applied(rules, changes, firstGiven(stored, below));
  }
  const from = membersOf(rules, changes.from);
  const lower = membersOf(rules, below);
  const members = membersOf(rules, stored);
  for (const key of from.keys()) if (!Object.hasOwn(to, key as string)) members.delete(key);
  for (const [key, member] of Object.entries(to)) {
    const part = memberRules(rules, key);
    if (sameValue(part, from.get(key), member)) continue;
    const under = firstGiven(lower.get(key), rules.fields ? part.default : undefined);
    const changed = withChanges(part, { from: from.get(key), to: member }, members.get(key), under);
    if (changed === undefined) members.delete(key);
    else members.set(key, changed);
  }
  return members.size === 0 && isRecord(below) ? undefined : fromMembers(rules, members);
}

/** What the other layers say. */
export interface Surroundings {
  /** What shows through where the profile says nothing. */
  readonly below: unknown;
  /** What each layer above it says. */
  readonly above: readonly unknown[];
}

/** Whether the changes hold in what these layers make. A member that was left out before may well stay out. */
function fits(rules: Rules, changes: Changes, layers: readonly unknown[]): boolean {
  const value = merged(rules, layers);
  return value !== undefined && sameValue(rules, value, applied(rules, changes, value));
}

/** What a profile is to store after some changes. If they do not fit what others have stored, the set wins whole. */
export function storedAfter(rules: Rules, changes: Changes, stored: unknown, { below, above }: Surroundings): unknown {
  let result = withChanges(rules, changes, stored, below);
  // A layer above may give what is required, which must not be copied from there.
  if (!fits(rules, changes, [below, result]) && !fits(rules, changes, [...above, below, result])) {
    result = withChanges(rules, { from: merged(rules, [below, stored]), to: changes.to }, stored, below);
  }
  return firstGiven(result, combines(rules, changes.to) ? {} : changes.to);
}
