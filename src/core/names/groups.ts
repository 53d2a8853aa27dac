// Sets and resets by a name that may be a group's. Where it is a variable's too, the variable wins.
import { isRecord } from '../../model/data.js';
import { isIndex, joinName } from '../../model/names.js';
import { failure } from '../../model/problem.js';
import type { Catalog } from '../catalog.js';
import type { ConfigurationState, EditOptions } from '../configuration-state.js';
import type { ProfileName } from '../layers/layer-choice.js';
import type { SectionState } from '../section-state.js';

/** The group of this name, unless there is a variable of it. */
export function groupNamed(catalog: Catalog, name: string): SectionState | undefined {
  return catalog.lookUp(name) ? undefined : catalog.sections.get(name);
}

/** With no schema, an object makes a group of any name that holds no text. */
function setsGroup(catalog: Catalog, name: string, value: unknown): boolean {
  if (!catalog.isSchemaless) return groupNamed(catalog, name) !== undefined;
  const variable = catalog.lookUp(name);
  const isFree = !variable || (variable.value === undefined && catalog.isUntyped(variable));
  return typeof name === 'string' && isRecord(value) && isFree;
}

export function setNamed(state: ConfigurationState, name: string, value: unknown, options?: EditOptions): void {
  const { catalog } = state;
  if (!setsGroup(catalog, name, value)) {
    state.set(catalog.require(name), value, options);
    return;
  }
  if (!isRecord(value)) {
    const text = `${name || 'the configuration'} is a group, so it takes an object of some of its variables`;
    throw failure('unknown-variable', text, { name });
  }
  // With no schema, this limits the depth, and so stops an object that holds itself.
  catalog.requireSection(name);
  state.batch(() => {
    for (const [key, part] of Object.entries(value)) {
      if (key === '') throw failure('invalid-use', 'a key must not be empty', { name });
      const inner = joinName(name, key);
      // A snapshot has `undefined` for a variable with no value, and can be set as it is.
      if (part !== undefined) setNamed(state, inner, part, options);
      else if (!catalog.isSchemaless && !catalog.sections.has(inner)) catalog.require(inner);
    }
  });
}

/** With no schema a list's items are variables, but its own name is no group's: a reset of it takes nothing away. */
function isUntypedList(catalog: Catalog, { name, members }: SectionState): boolean {
  return catalog.isSchemaless && name !== '' && members.every(({ key }) => isIndex(key));
}

export function resetNamed(state: ConfigurationState, name: string, options?: { readonly from?: ProfileName }): void {
  const { catalog } = state;
  const group = groupNamed(catalog, name);
  if (!group || isUntypedList(catalog, group)) {
    state.reset(catalog.require(name), options);
    return;
  }
  // With no schema, a name that was only asked for is not in the group.
  const inside = group.variables().filter((variable) => catalog.isListed(variable));
  state.batch(() => {
    for (const variable of inside) state.reset(variable, options);
  });
}
