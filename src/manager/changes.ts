// From unsaved variables to the changes that a profile is asked to store.
import type { Catalog } from '../core/catalog.js';
import { RESET } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import type { Change } from '../model/change.js';
import { NameIndex } from '../model/name-index.js';
import { groupsAround, isWithin } from '../model/names.js';
import { needsExactCase } from './bind.js';
import { ownName } from './context.js';
import { shapeOf } from './read-value.js';
import type { Source } from './source.js';

/** The change of one variable, and the removal of its old names. */
export function changesFor(slot: Slot, unsaved: unknown, { profile, entries }: Source, catalog: Catalog): Change[] {
  const { rules } = slot;
  const name = ownName(slot.name, profile);
  const shape = shapeOf(rules);
  const group = catalog.slots.get(groupsAround(slot.name)[0] ?? '');
  const olds = rules.renamedFrom.filter((old) => isWithin(old, profile.mount ?? '') && !catalog.slots.has(old));
  const from = olds.find((old) => NameIndex.of(entries).find(old).length > 0);
  const change: Change = {
    name,
    value: unsaved === RESET ? undefined : rules.encode(unsaved),
    from: from === undefined ? undefined : ownName(from, profile),
    shape,
    exact: needsExactCase(catalog, slot),
    besideValue: group !== undefined && name.includes('.') && (!catalog.open || Boolean(group.value)),
  };
  return [change, ...olds.map((old) => ({ name: ownName(old, profile), value: undefined, shape, movesTo: name }))];
}
