// With `merge`, each layer gives only some members of a value, and the layers combine at every depth.
import { isRecord, own } from '../../model/data.js';
import { fromMembers, memberRules, membersOf } from './members.js';
import { pathOf } from '../refusal.js';
import type { Rules } from '../type.js';

/** Whether a value is combined with what lies below it, rather than hiding that. */
export function combines({ type }: Rules, value: unknown): value is Readonly<Record<string, unknown>> {
  return (type === 'record' || type === 'object' || type === 'json') && isRecord(value);
}

export function overlay(rules: Rules, below: unknown, above: unknown): unknown {
  if (above === undefined) return below;
  if (!combines(rules, above)) return above;
  const members = membersOf(rules, below);
  for (const [key, member] of Object.entries(above)) {
    members.set(key, overlay(memberRules(rules, key), members.get(key), member));
  }
  return fromMembers(rules, members);
}

/** Told that the layer at this place, or one member of it, does not fit the others and is left out. */
type Skip = (at: number, thrown: unknown, whole: unknown) => void;

/** The checked value that some layers make together, from low to high. */
export function merged(rules: Rules, given: readonly unknown[], skip?: Skip): unknown {
  const layers = [...given];
  for (;;) {
    const whole = layers.reduce((below, above) => overlay(rules, below, above), undefined);
    try {
      return whole === undefined ? undefined : rules.accept(whole);
    } catch (thrown) {
      const path = `${pathOf(thrown)}.`;
      const key = [...membersOf(rules, whole).keys()].find((each) => path.startsWith(`.${each as string}.`));
      const at = layers.findLastIndex((layer) =>
        key === undefined ? layer !== undefined : membersOf(rules, layer).has(key),
      );
      const rest = membersOf(rules, layers[at]);
      layers[at] = rest.delete(key) ? fromMembers(rules, rest) : undefined;
      skip?.(at, thrown, whole);
    }
  }
}

/** The way to a member that `layer` gives and `value` lacks, if there is one. */
export function missingMember(rules: Rules, value: unknown, layer: unknown): string[] | undefined {
  if (!combines(rules, value) || !combines(rules, layer)) return undefined;
  for (const [key, member] of Object.entries(layer)) {
    const given = own(value, key);
    const rest = given === undefined ? [] : missingMember(memberRules(rules, key), given, member);
    if (rest !== undefined) return [key, ...rest];
  }
  return undefined;
}
