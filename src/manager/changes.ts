// From unsaved variables to the changes that a profile is asked to store.
import type { Catalog } from '../core/catalog.js';
import { RESET } from '../core/sets.js';
import type { Slot } from '../core/slot.js';
import type { Change } from '../model/change.js';
import { NameIndex } from '../model/name-index.js';
import { groupsAround, isWithin } from '../model/names.js';
import type { Shape } from '../model/shape.js';
import { findOld, needsExactCase } from './bind.js';
import { ownName } from './context.js';
import { shapeOf } from './read-value.js';
import type { Source } from './source.js';

/** For an old name that is now a group: only a value there goes, and nothing inside it. */
const OWN_VALUE: Shape = { kind: 'scalar', read: () => undefined };

/** The keys with dots in them among the groups around a variable. */
function wholeKeysAround({ branch }: Slot): string[] {
  const keys: string[] = [];
  for (let group = branch; group.parent; group = group.parent) {
    keys.push(group.name.slice(group.parent.name === '' ? 0 : group.parent.name.length + 1));
  }
  return keys.filter((key) => key.includes('.'));
}

/** The change of one variable, and the removal of its old names. */
export function changesFor(slot: Slot, unsaved: unknown, source: Source, catalog: Catalog): Change[] {
  const { profile, entries, layer } = source;
  const { rules } = slot;
  const name = ownName(catalog.spellings.get(slot) ?? slot.name, profile);
  const shape = shapeOf(rules);
  const inner = catalog.inside(slot.name).filter((other) => layer.readings.has(other));
  // With no schema this is the name of a group or a list, which has no value to take away.
  if (catalog.open && unsaved === RESET && inner.length > 0 && !layer.readings.has(slot)) return [];
  const group = catalog.slots.get(groupsAround(slot.name)[0] ?? '');
  const olds = rules.renamedFrom.filter(
    (old) => isWithin(old, profile.mount ?? '') && old.toLowerCase() !== slot.name.toLowerCase(),
  );
  const from = olds.find((old) => findOld(NameIndex.of(entries), old, slot).length > 0);
  const change: Change = {
    name,
    value: unsaved === RESET ? undefined : rules.encode(unsaved),
    from: from === undefined ? undefined : ownName(from, profile),
    shape,
    exact: needsExactCase(catalog, slot),
    besideValue: group !== undefined && name.includes('.') && (!catalog.open || Boolean(group.value)),
    inner: inner.map((other) => ownName(other.name, profile)),
    wholeKeys: wholeKeysAround(slot),
  };
  const removal = (old: string): Change => ({
    name: ownName(old, profile),
    value: undefined,
    shape: isWithin(slot.name, old) ? OWN_VALUE : shape,
    movesTo: name,
  });
  return [change, ...olds.map(removal)];
}
