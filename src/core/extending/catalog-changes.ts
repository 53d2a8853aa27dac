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

function removeCheck(catalog: Catalog, section: SectionState): void {
  if (!section.check) return;
  section.check = undefined;
  catalog.checked = catalog.checked.filter((other) => other !== section);
}

function removeSection(catalog: Catalog, section: SectionState): void {
  const { parent, name } = section;
  if (!parent || catalog.sections.get(name) !== section) return;
  catalog.sections.delete(name);
  catalog.declared.delete(section);
  section.unlinkAll();
  parent.members = parent.members.filter(({ member }) => member !== section);
  parent.reshaped();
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
  for (const model of [...other.sections.values()].reverse()) {
    const section = catalog.sections.get(model.name);
    if (!section) continue;
    const left = (catalog.declared.get(section) ?? 1) - 1;
    if (left > 0) catalog.declared.set(section, left);
    else catalog.declared.delete(section);
    if (model.check) removeCheck(catalog, section);
    if (left === 0 && section.members.length === 0 && !catalog.isSchemaless) removeSection(catalog, section);
  }
}

/** For a mirror: takes out the variables that its host does not share, and the groups that this empties. */
export function withhold(catalog: Catalog, variables: readonly VariableState[]): void {
  if (variables.length === 0) return;
  for (const { name } of variables) catalog.withheld.add(name);
  removeVariables(catalog, variables);
  for (const innermost of new Set(variables.map(sectionOf))) {
    for (let group: SectionState | undefined = innermost; group; group = group.parent) {
      // A check cannot run on a part of its values.
      removeCheck(catalog, group);
      if (!group.parent || group.members.length > 0) continue;
      catalog.withheld.add(group.name);
      removeSection(catalog, group);
    }
  }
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
