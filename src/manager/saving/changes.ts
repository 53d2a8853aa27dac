// From unsaved variables to the changes that a profile is asked to store.
import type { Catalog } from '../../core/catalog.js';
import { RESET } from '../../core/layers/runtime-layer.js';
import type { VariableState } from '../../core/variable-state.js';
import type { Change, Rebased } from '../../model/change.js';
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
function wholeKeysAround({ section }: VariableState): string[] {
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
  return { value, origins: originsIn(rules, stored, result, value), replacesUnreadable };
}

/** The names of other variables, old or new, that lie inside an old name of this one. */
function splitFrom(olds: readonly string[], variable: VariableState, catalog: Catalog): string[] {
  if (olds.length === 0) return [];
  const others = [...catalog.variables.values()].filter((other) => other !== variable);
  const names = others.flatMap(({ name, rules }) => [name, ...rules.renamedFrom]);
  return names.filter((name) => olds.some((old) => isWithin(name, old)));
}

/** The change of one variable, and the removal of its old names. */
export function changesFor(variable: VariableState, edit: Edit, loaded: LoadedProfile, catalog: Catalog): Change[] {
  const unsaved = edit.to;
  const { profile, entries, layer } = loaded;
  const { rules } = variable;
  const name = ownName(catalog.spellings.get(variable) ?? variable.name, profile);
  const shape = shapeOf(rules);
  const inner = catalog.inside(variable.name).filter((other) => layer.values.has(other));
  // With no schema this is the name of a group or a list, which has no value to take away.
  if (catalog.open && unsaved === RESET && inner.length > 0 && !layer.values.has(variable)) return [];
  const group = catalog.variables.get(groupsAround(variable.name)[0] ?? '');
  const olds = rules.renamedFrom.filter(
    (old) => isWithin(old, profile.mount ?? '') && old.toLowerCase() !== variable.name.toLowerCase(),
  );
  const from = olds.find((old) => findOld(NameIndex.of(entries), old, variable).length > 0);
  const hasParts = shape.kind !== 'scalar';
  const apart = hasParts ? splitFrom(olds, variable, catalog).map((other) => ownName(other, profile)) : [];
  const change: Change = {
    name,
    value: unsaved === RESET ? undefined : rules.encode(unsaved),
    from: from === undefined ? undefined : ownName(from, profile),
    shape,
    exact: needsExactCase(catalog, variable),
    besideValue: group !== undefined && name.includes('.') && (!catalog.open || Boolean(group.value)),
    inner: inner.map((other) => ownName(other.name, profile)),
    wholeKeys: wholeKeysAround(variable),
    apart,
    rebase: hasParts && unsaved !== RESET ? (stored) => rebase(rules, edit, stored) : undefined,
  };
  const removal = (old: string): Change => ({
    name: ownName(old, profile),
    value: undefined,
    shape: isWithin(variable.name, old) ? OWN_VALUE : shape,
    movesTo: name,
    apart,
  });
  return [change, ...olds.map(removal)];
}
