// From unsaved variables to the changes that a profile is asked to store.
import type { Catalog } from '../../core/catalog.js';
import { RESET } from '../../core/layers/runtime-layer.js';
import type { VariableState } from '../../core/variable-state.js';
import type { Change, ChangeHints } from '../../model/change.js';
import { isRecord } from '../../model/data.js';
import { NameIndex } from '../../model/tree/name-index.js';
import type { LoadedProfile } from '../loading/loaded-profile.js';
import { findOld, oldNamesOf, ownName, removalsOf } from '../loading/places.js';
import { type PendingWrite, rebaseWrite, resultOf } from './pending-write.js';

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
  const [{ name, hints: place }, ...removals] = removalsOf(variable, profile, catalog);
  const olds = oldNamesOf(variable, profile.mount);
  const from = olds.find((old) => findOld(NameIndex.of(entries), old, variable).length > 0);
  const hasParts = place?.shape?.kind !== 'scalar';
  const literal = catalog.literalOf(variable, edit.to);
  const hints: ChangeHints = {
    ...place,
    namesInside: inside.map((other) => inProfile(other.name)),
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
  return [change, ...removals];
}
