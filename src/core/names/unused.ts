// With no schema, names come and go with the profiles. One that nothing refers to any more leaves the catalog.
import type { Catalog } from '../catalog.js';
import type { ObservableState } from '../dispatch/observable-state.js';
import type { SectionState } from '../section-state.js';
import type { VariableState } from '../variable-state.js';

/** Fewer are not worth the work, and keep their place and spelling in case they come back. */
export const FEWEST_FORGOTTEN = 100;

function isHeld(catalog: Catalog, observable: ObservableState): boolean {
  return observable.first !== undefined || catalog.handedOut.get(observable)?.deref() !== undefined;
}

function hasSet({ runtime }: VariableState): boolean {
  return runtime !== undefined && (runtime.isPending || runtime.value !== undefined);
}

/** `section.live` may be held without its Section, so a group that has one stays. */
function isUnusedGroup(catalog: Catalog, section: SectionState): boolean {
  return (
    section.members.length === 0 && !section.hasLive && !catalog.declared.has(section) && !isHeld(catalog, section)
  );
}

/**
 * Forgets the texts that have no value, set, handler or Variable, and the groups that this empties. `isNeeded` keeps
 * others. Not to be called inside a batch, which may yet be rolled back.
 */
export function forgetUnused(catalog: Catalog, isNeeded: (variable: VariableState) => boolean): void {
  if (!catalog.isSchemaless) return;
  const unused = new Set<ObservableState>();
  const variables: VariableState[] = [];
  for (const variable of catalog.variables.values()) {
    if (catalog.isListed(variable) || hasSet(variable) || isNeeded(variable) || isHeld(catalog, variable)) continue;
    variables.push(variable);
  }
  if (variables.length < FEWEST_FORGOTTEN) return;
  for (const variable of variables) {
    unused.add(variable);
    catalog.removeVariable(variable);
    catalog.onForget?.(variable);
  }
  // A group is added after the one around it, so this goes from the inside out.
  for (const section of [...catalog.sections.values()].reverse()) {
    section.members = section.members.filter(({ member }) => !unused.has(member));
    if (!section.parent || !isUnusedGroup(catalog, section)) continue;
    unused.add(section);
    catalog.sections.delete(section.name);
  }
}
