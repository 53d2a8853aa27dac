// From unsaved variables to the changes that a profile is asked to store.
import type { Catalog } from '../../core/catalog.js';
import { RESET } from '../../core/layers/runtime-layer.js';
import type { VariableState } from '../../core/variable-state.js';
import type { Change, ChangeHints, Rebased } from '../../model/change.js';
import { type DataRecord, isRecord, own } from '../../model/data.js';
import { NameIndex } from '../../model/name-index.js';
import { groupsAround, isWithin } from '../../model/names.js';
import { itemsOf, membersOf, type Shape } from '../../model/shape.js';
import { type Entry, unpacked } from '../../model/tree.js';
import { originsIn, traceItems } from '../../schema/lineage.js';
import { applyChanges, type Changes, membersOf as membersIn } from '../../schema/members.js';
import { isCollection, type Rules } from '../../schema/type.js';
import { findOld, needsExactCase } from '../loading/bind.js';
import { ownName } from '../loading/context.js';
import { shapeOf, ValueReader } from '../loading/read-value.js';
import type { LoadedProfile } from '../loading/loaded-profile.js';

/** For an old name that is now a group: only a value there goes, and nothing inside it. */
const OWN_VALUE: Shape = { kind: 'scalar', read: () => undefined };

/** The keys with dots in them among the groups around a variable. */
function dottedGroupsAround({ section }: VariableState): string[] {
  const keys: string[] = [];
  for (let group = section; group.parent; group = group.parent) {
    keys.push(group.name.slice(group.parent.name === '' ? 0 : group.parent.name.length + 1));
  }
  return keys.filter((key) => key.includes('.'));
}

/** What one save makes of a variable: `to` is its value, or `RESET`. */
export interface Edit extends Changes {
  /** What shows through where the profile says nothing. */
  readonly below: unknown;
  /** What the profile was last known to say. */
  readonly before: unknown;
}

/** The members of a bad record that can be read. For the others, those of `lastGood` stand in. */
function goodMembers(stored: readonly Entry[], { type, item }: Rules, lastGood: unknown): unknown {
  if (type !== 'record' || !item) return lastGood;
  const members = [...membersOf(stored, shapeOf(item))].map(([key, entries]) => {
    try {
      return [key, new ValueReader().read(entries, item)] as const;
    } catch {
      return [key, own((lastGood ?? {}) as Record<string, unknown>, key)] as const;
    }
  });
  const good = members.filter(([, member]) => member !== undefined);
  return members.length > 0 ? Object.fromEntries(good) : lastGood;
}

/** Whether a keyed list loses an item that it has twice. The repeat must go too, or it would count in its place. */
function dropsRepeat(stored: readonly Entry[], rules: Rules, result: unknown): boolean {
  const { key, item } = rules;
  if (key === undefined || !item) return false;
  const shape = shapeOf(item);
  const items = (itemsOf(stored, shape)?.items ?? []).map((entries) => shape.read(entries));
  const kept = membersIn(rules, result);
  const gone = items
    .filter(isRecord)
    .map((each) => own(each as DataRecord, key))
    .filter((name) => name !== undefined && !kept.has(name));
  return new Set(gone).size < gone.length;
}

function rebase(rules: Rules, edit: Edit, given: readonly Entry[] | undefined): Rebased {
  const entries = given ?? [];
  let stored: unknown;
  let replacesUnreadable = false;
  try {
    stored = new ValueReader().read(entries, rules);
  } catch {
    // Of a validator's value, only one that has parts may hold something good.
    replacesUnreadable = isCollection(rules) || entries.some((entry) => unpacked(entry).children);
  }
  traceItems(rules, edit.from, stored);
  const current = given ? stored : edit.before;
  const onto = replacesUnreadable ? goodMembers(entries, rules, edit.from) : (current ?? edit.below);
  const result = applyChanges(rules, edit, onto) ?? edit.to;
  const value = rules.encode(result);
  replacesUnreadable ||= dropsRepeat(entries, rules, result);
  return { value, itemOrigins: originsIn(rules, stored, result, value), replacesUnreadable };
}

/** The names of other variables, old or new, that lie inside an old name of this one. */
function splitFrom(olds: readonly string[], variable: VariableState, catalog: Catalog): string[] {
  if (olds.length === 0) return [];
  const others = [...catalog.variables.values()].filter((other) => other !== variable);
  const names = others.flatMap(({ name, rules }) => [name, ...rules.renamedFrom]);
  return names.filter((name) => olds.some((old) => isWithin(name, old)));
}

/** The old names that this profile may hold. One that differs only in letter case is found as the name itself. */
function oldNamesOf({ name, rules }: VariableState, mount = ''): string[] {
  return rules.renamedFrom.filter((old) => isWithin(old, mount) && old.toLowerCase() !== name.toLowerCase());
}

/** With no schema any group may be a variable, so only one that has a value counts. */
function groupHasValue({ name }: VariableState, catalog: Catalog): boolean {
  const group = catalog.variables.get(groupsAround(name)[0] ?? '');
  return group !== undefined && (!catalog.open || Boolean(group.value));
}

/** The change of one variable, and the removal of its old names. */
export function changesFor(variable: VariableState, edit: Edit, loaded: LoadedProfile, catalog: Catalog): Change[] {
  const { profile, entries, layer } = loaded;
  const { rules } = variable;
  const isReset = edit.to === RESET;
  const inside = catalog.inside(variable.name).filter((other) => layer.values.has(other));
  // With no schema this is the name of a group or a list, which has no value to take away.
  if (catalog.open && isReset && inside.length > 0 && !layer.values.has(variable)) return [];

  const inProfile = (fullName: string): string => ownName(fullName, profile);
  const name = inProfile(catalog.spellings.get(variable) ?? variable.name);
  const olds = oldNamesOf(variable, profile.mount);
  const from = olds.find((old) => findOld(NameIndex.of(entries), old, variable).length > 0);
  const shape = shapeOf(rules);
  const hasParts = shape.kind !== 'scalar';
  const excludedNames = hasParts ? splitFrom(olds, variable, catalog).map(inProfile) : [];
  const hints: ChangeHints = {
    shape,
    exactCase: needsExactCase(catalog, variable),
    groupHasValue: name.includes('.') && groupHasValue(variable, catalog),
    dottedGroups: dottedGroupsAround(variable),
    namesInside: inside.map((other) => inProfile(other.name)),
    excludedNames,
    rebase: hasParts && !isReset ? (stored) => rebase(rules, edit, stored) : undefined,
  };
  const change: Change = {
    name,
    value: isReset ? undefined : rules.encode(edit.to),
    from: from === undefined ? undefined : inProfile(from),
    hints,
  };
  const removal = (old: string): Change => ({
    name: inProfile(old),
    value: undefined,
    hints: { shape: isWithin(variable.name, old) ? OWN_VALUE : shape, movesTo: name, excludedNames },
  });
  return [change, ...olds.map(removal)];
}
