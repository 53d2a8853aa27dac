import type { Catalog } from '../../core/catalog.js';
import type { ProfileValue } from '../../core/layers/layer.js';
import type { VariableState } from '../../core/variable-state.js';
import { detached } from '../../model/data.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { groupsAround } from '../../model/names.js';
import { eachNumbered, type Entry } from '../../model/tree/tree.js';

/** With no schema every name is a variable. One that differs from a known one only in letter case is that one. */
export function bindWithoutSchema(entries: readonly Entry[], catalog: Catalog): Map<VariableState, ProfileValue> {
  const found = new Map<string, Entry>();
  eachNumbered(entries, (name, entry) => found.set(name, entry));
  const values = new Map<VariableState, ProfileValue>();
  const groups = new Map([...catalog.sections.keys()].map((group) => [group.toLowerCase(), group]));

  /** A new name joins a group that is known, unless this profile has that spelling too. */
  const inKnownGroup = (name: string): string => {
    if (groups.size <= 1) return name;
    const [known] = groupsAround(name).flatMap((group) => groups.get(group.toLowerCase()) ?? []);
    if (known === undefined || name.startsWith(known)) return name;
    if (NameIndex.of(entries).findExact(known).length > 0) return name;
    const respelled = known + name.slice(known.length);
    return catalog.variables.has(respelled) ? name : respelled;
  };

  for (const [name, { text, line, column }] of found) {
    if (name === '' || (catalog.extensions.size > 0 && catalog.typedAround(name))) continue;
    const known = catalog.lookUp(name);
    const isTaken = known && known.name !== name && (found.has(known.name) || values.has(known));
    const variable = known && !isTaken ? known : catalog.insert(detached(inKnownGroup(name)));
    values.set(variable, { value: text && detached(text), line, column });
  }
  return values;
}
