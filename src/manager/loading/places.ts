// Where a variable stands in a profile, under its name and its old ones.
import type { Catalog } from '../../core/catalog.js';
import type { VariableState } from '../../core/variable-state.js';
import type { Change, ChangeHints } from '../../model/change.js';
import { groupsAround, isWithin } from '../../model/names.js';
import type { NameIndex } from '../../model/tree/name-index.js';
import type { Shape } from '../../model/tree/shape.js';
import type { Entry } from '../../model/tree/tree.js';
import type { Profile } from '../../profile/profile.js';
import { storedRules } from '../../schema/parts/partial.js';
import { JSON_PART, shapeOf } from './read-value.js';

/** Whether only the exact spelling of a variable's name may be taken, since another has the same letters. */
export function needsExactCase(catalog: Catalog, variable: VariableState): boolean {
  return catalog.alike(variable.name).length > 1;
}

/** The entries under a variable's old name. If that is now a group around it, only a value there counts. */
export function findOld(index: NameIndex, old: string, { name }: VariableState): readonly Entry[] {
  const found = index.find(old);
  return isWithin(name, old) ? found.filter(({ text, form }) => Boolean(text) || form === 'list') : found;
}

/** A variable's name as a profile knows it: below its mount. */
export function ownName(name: string, { mount }: Profile): string {
  return mount ? name.slice(mount.length + 1) : name;
}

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

/** The names of other variables, old or new, that lie inside an old name of this one. */
function splitFrom(olds: readonly string[], variable: VariableState, catalog: Catalog): string[] {
  if (olds.length === 0) return [];
  const others = [...catalog.variables.values()].filter((other) => other !== variable);
  const names = others.flatMap(({ name, rules }) => [name, ...rules.renamedFrom]);
  return names.filter((name) => olds.some((old) => isWithin(name, old)));
}

/** The old names that this profile may hold. One that differs only in letter case is found as the name itself. */
export function oldNamesOf({ name, rules }: VariableState, mount = ''): string[] {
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
    : { kind: 'record', item: shapeOf(JSON_PART), read: (entries) => shape.read(entries) };
}

/** The changes that remove a variable: that of its own name, and then those of its old ones. */
export function removalsOf(variable: VariableState, profile: Profile, catalog: Catalog): [Change, ...Change[]] {
  const { rules } = variable;
  const inProfile = (fullName: string): string => ownName(fullName, profile);
  const name = inProfile(catalog.spellings.get(variable) ?? variable.name);
  const olds = oldNamesOf(variable, profile.mount);
  const declared = shapeOf(storedRules(rules));
  const shape = name === '' ? asMembers(declared) : declared;
  const excludedNames = shape.kind === 'scalar' ? [] : splitFrom(olds, variable, catalog).map(inProfile);
  const hints: ChangeHints = {
    shape: catalog.isUntyped(variable) ? { ...shape, isUntyped: true } : shape,
    exactCase: needsExactCase(catalog, variable),
    groupHasValue: name.includes('.') && groupHasValue(variable, catalog),
    dottedGroups: dottedGroupsAround(variable),
    excludedNames,
    ...(rules.secret && { isSecret: true }),
  };
  const removal = (old: string): Change => ({
    name: inProfile(old),
    value: undefined,
    hints: { shape: isWithin(variable.name, old) ? OWN_VALUE : shape, movesTo: name, excludedNames },
  });
  return [{ name, value: undefined, hints }, ...olds.map(removal)];
}
