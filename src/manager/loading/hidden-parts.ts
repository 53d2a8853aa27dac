// `X_LIMITS__cpu=2` looks as if it changed one member, and without `merge` it replaces them all.
import { type Layer, valueIn } from '../../core/layers/layer.js';
import { isImpliedGroup, NameIndex } from '../../model/tree/name-index.js';
import { type Problem, warning } from '../../model/problem.js';
import { hasMembers, memberRules, membersOf, sameValue } from '../../schema/parts/members.js';
import type { LoadedProfile } from './loaded-profile.js';

/** For the environment and arguments, whose entries are single texts. */
export function warnOfHiddenParts({ profile, entries, layer }: LoadedProfile, below: readonly Layer[]): Problem[] {
  const parts = (profile.mount ? entries[0]?.children : entries) ?? [];
  const isLoose = !profile.rebases && parts.every(({ textOnly }) => textOnly);
  if (!isLoose) return [];
  const index = NameIndex.of(entries);
  return [...layer.values].flatMap(([variable, { value }]) => {
    const { name, rules, hasParts } = variable;
    if (!hasParts || rules.merge) return [];
    const found = index.find(name);
    if (found.length === 0 || !found.every(isImpliedGroup)) return [];

    const given = new NameIndex(found.flatMap(({ tails }) => tails));
    const lower = valueIn(variable, below);
    const isHidden = ([key, member]: [unknown, unknown]): boolean =>
      given.find(String(key)).length === 0 &&
      !sameValue(memberRules(rules, key), member, membersOf(rules, value).get(key));
    const canMerge = rules.type !== 'list' && hasMembers(rules, { byField: true });
    const hides = canMerge
      ? [...membersOf(rules, lower)].some(isHidden)
      : Array.isArray(lower) && lower.length > (value as unknown[]).length;
    if (!hides) return [];
    const remedy = canMerge ? 'give them all, or declare it with merge: true' : 'give them all';
    const text = `${name} is given only in part here, which hides the other parts that lower layers give; ${remedy}`;
    return warning('ambiguous-entry', text, { name, profile: profile.name });
  });
}
