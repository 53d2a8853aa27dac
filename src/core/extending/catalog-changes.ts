// Declared variables and groups come into a catalog that is in use, and leave it.
import type { Catalog } from '../catalog.js';
import { SectionState } from '../section-state.js';
import type { VariableState } from '../variable-state.js';

/** The group of the model's name, which is made like it if need be. */
function sectionLike(catalog: Catalog, { name, parent, heading }: SectionState): SectionState {
  return (
    catalog.sections.get(name) ?? catalog.addSection(name, { parent: parent && sectionLike(catalog, parent), heading })
  );
}

function sectionOf({ section }: VariableState): SectionState {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- a catalog makes no other kind
  return section as SectionState;
}

function variableLike(catalog: Catalog, model: VariableState): VariableState {
  const { name, rules } = model;
  if (catalog.former.has(name.toLowerCase())) catalog.secrets = catalog.secrets.filter((old) => old.name !== name);
  catalog.changed();
  return catalog.addVariable(name, rules, sectionLike(catalog, sectionOf(model)));
}

function removeChecks(catalog: Catalog, sections: Iterable<SectionState>): void {
  for (const section of sections) section.check = undefined;
  catalog.checked = catalog.checked.filter(({ check }) => check);
}

/** Takes out those of the groups that are empty, or hold only others that go. Returns them. */
function removeEmpty(catalog: Catalog, sections: Iterable<SectionState>): Set<SectionState> {
  const gone = new Set<SectionState>();
  const isGone = ({ member }: SectionState['members'][number]): boolean =>
    member instanceof SectionState && gone.has(member);
  for (const section of [...sections].sort((a, b) => b.name.length - a.name.length)) {
    if (!section.parent || catalog.sections.get(section.name) !== section || !section.members.every(isGone)) continue;
    gone.add(section);
    catalog.sections.delete(section.name);
    catalog.declared.delete(section);
    section.unlinkAll();
  }
  for (const parent of new Set([...gone].flatMap(({ parent }) => parent ?? []))) {
    parent.members = parent.members.filter((each) => !isGone(each));
    parent.reshaped();
  }
  return gone;
}

/** Declares in `catalog` what `other` declares. Returns the new variables. */
export function adopt(catalog: Catalog, other: Catalog): VariableState[] {
  const adoptGroup = (model: SectionState): VariableState[] => {
    const section = sectionLike(catalog, model);
    const isWhole = model.name === '' && catalog.isSchemaless;
    if (!isWhole) catalog.declared.set(section, (catalog.declared.get(section) ?? 0) + 1);
    section.heading ??= model.heading;
    if (model.check) {
      section.addCheck(model.check);
      catalog.checked.push(section);
    }
    const added = model.members.flatMap(({ member }) =>
      member instanceof SectionState ? adoptGroup(member) : variableLike(catalog, member),
    );
    section.reshaped();
    return added;
  };
  catalog.extensions.add(other);
  const added = adoptGroup(other.requireSection(''));
  for (const variable of added) catalog.added.add(variable);
  // Inner groups are checked first.
  catalog.checked.sort((a, b) => b.name.length - a.name.length);
  return added;
}

export function removeVariables(catalog: Catalog, variables: readonly VariableState[]): void {
  const gone = new Set<unknown>(variables);
  for (const variable of variables) {
    const { name, rules } = variable;
    catalog.removeVariable(variable);
    if (catalog.isUntyped(variable)) continue;
    for (const each of [name, ...rules.renamedFrom]) catalog.former.add(each.toLowerCase());
    if (variable.runtime?.isPending) catalog.departed.set(name, variable);
  }
  for (const section of new Set(variables.map(sectionOf))) {
    section.members = section.members.filter(({ member }) => !gone.has(member));
    section.reshaped();
  }
  catalog.changed();
}

/** Undoes what `adopt` did to the groups, once the variables are removed. */
export function release(catalog: Catalog, other: Catalog): void {
  catalog.extensions.delete(other);
  const checked: SectionState[] = [];
  const undeclared: SectionState[] = [];
  for (const model of other.sections.values()) {
    const section = catalog.sections.get(model.name);
    if (!section) continue;
    const left = (catalog.declared.get(section) ?? 1) - 1;
    if (left > 0) catalog.declared.set(section, left);
    else catalog.declared.delete(section);
    if (model.check) checked.push(section);
    if (left === 0 && !catalog.isSchemaless) undeclared.push(section);
  }
  removeChecks(catalog, checked);
  removeEmpty(catalog, undeclared);
}

/** For a mirror: takes out the variables that its host does not share, and the groups that this empties. */
export function withhold(catalog: Catalog, variables: readonly VariableState[]): void {
  if (variables.length === 0) return;
  for (const { name } of variables) catalog.withheld.add(name);
  removeVariables(catalog, variables);
  const around = new Set<SectionState>();
  for (const variable of variables)
    for (let group: SectionState | undefined = sectionOf(variable); group; group = group.parent) around.add(group);
  // A check cannot run on a part of its values.
  removeChecks(catalog, around);
  for (const { name } of removeEmpty(catalog, around)) catalog.withheld.add(name);
}

/** Declares a variable again that was withheld. */
export function restore(catalog: Catalog, model: VariableState): VariableState {
  const variable = variableLike(catalog, model);
  for (let group = catalog.sections.get(model.section.name); group; group = group.parent) {
    if (!catalog.declared.has(group)) catalog.declared.set(group, 1);
    group.reshaped();
  }
  return variable;
}
