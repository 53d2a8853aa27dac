// From unsaved variables to the changes that a profile is asked to store.
import type { Catalog } from '../../core/catalog.js';
import { RESET } from '../../core/layers/runtime-layer.js';
import type { VariableState } from '../../core/variable-state.js';
import type { Change, ChangeHints } from '../../model/change.js';
import { isRecord } from '../../model/data.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { groupsAround, isWithin } from '../../model/names.js';
import type { Shape } from '../../model/tree/shape.js';
import { findOld, needsExactCase } from '../loading/bind.js';
import { ownName } from '../loading/context.js';
import { shapeOf } from '../loading/read-value.js';
import type { LoadedProfile } from '../loading/loaded-profile.js';
import { jsonKind } from '../../schema/kinds/json.js';
import { defineType, type Rules, rulesOf } from '../../schema/type.js';
import { storedRules } from '../../schema/parts/partial.js';
import { type PendingWrite, rebaseWrite, resultOf } from './pending-write.js';

/** For an old name that is now a group: only a value there goes, and nothing inside it. */
const OWN_VALUE: Shape = { kind: 'scalar', read: () => undefined };

const JSON_MEMBER = rulesOf(defineType(jsonKind())) as Rules;

/** The keys with dots in them among the groups around a variable. */
function dottedGroupsAround({ section }: VariableState): string[] {
  const keys: string[] = [];
  for (let group = section; group.parent; group = group.parent) {
    keys.push(group.name.slice(group.parent.name === '' ? 0 : group.parent.name.length + 1));
  }
  return keys.filter((key) => key.includes('.'));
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
  return group !== undefined && (!catalog.isSchemaless || Boolean(group.value));
}

/** A whole file cannot be one text of JSON, so each member of a json value gets an entry of its own. */
function asMembers(shape: Shape): Shape {
  return shape.kind === 'record'
    ? shape
    : { kind: 'record', item: shapeOf(JSON_MEMBER), read: (entries) => shape.read(entries) };
}

function fallbackOf({ rules }: VariableState, { below }: PendingWrite): ChangeHints['fallback'] {
  if (below === undefined) return 'absent';
  const isEmpty = isRecord(below) && Object.keys(below).length === 0;
  return isEmpty || (rules.merge && isRecord(below)) ? 'same' : 'more';
}

/** The change of one variable, and the removal of its old names. */
export function changesFor(
  variable: VariableState,
  edit: PendingWrite,
  loaded: LoadedProfile,
  catalog: Catalog,
): Change[] {
  const { profile, entries, layer } = loaded;
  const { rules } = variable;
  const isReset = edit.to === RESET;
  const inside = catalog.inside(variable.name).filter((other) => layer.values.has(other));
  // With no schema this is the name of a group or a list, which has no value to take away.
  if (catalog.isSchemaless && isReset && inside.length > 0 && !layer.values.has(variable)) return [];

  const inProfile = (fullName: string): string => ownName(fullName, profile);
  const name = inProfile(catalog.spellings.get(variable) ?? variable.name);
  const olds = oldNamesOf(variable, profile.mount);
  const from = olds.find((old) => findOld(NameIndex.of(entries), old, variable).length > 0);
  const declared = shapeOf(storedRules(rules));
  const shape = name === '' ? asMembers(declared) : declared;
  const hasParts = shape.kind !== 'scalar';
  const excludedNames = hasParts ? splitFrom(olds, variable, catalog).map(inProfile) : [];
  const literal = catalog.literalOf(variable, edit.to);
  const hints: ChangeHints = {
    shape: catalog.isSchemaless ? { ...shape, isUntyped: true } : shape,
    exactCase: needsExactCase(catalog, variable),
    groupHasValue: name.includes('.') && groupHasValue(variable, catalog),
    dottedGroups: dottedGroupsAround(variable),
    namesInside: inside.map((other) => inProfile(other.name)),
    excludedNames,
    rebase: hasParts && !isReset ? (stored) => rebaseWrite(rules, edit, stored) : undefined,
    ...(literal !== undefined && { literal }),
    ...(name === '' && { fallback: fallbackOf(variable, edit) }),
  };
  const change: Change = {
    name,
    value: isReset ? undefined : rules.encode(rules.merge ? resultOf(rules, edit, edit.before) : edit.to),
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
