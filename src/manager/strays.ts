// Names in a profile that the schema does not declare. They are kept and ignored, but a likely slip is worth a warning.
import type { Catalog } from '../core/catalog.js';
import type { NameIndex } from '../model/name-index.js';
import { groupsAround, nearestName, offerName, slipsAllowed } from '../model/names.js';
import { type Problem, warning } from '../model/problem.js';
import type { Entry } from '../model/tree.js';

/** Bounds the search, so that a large file that is mostly someone else's still loads at once. */
const MOST_COMPARISONS = 500_000;

/** The part of `name` in which it first differs from `meant`. */
function differingPart(name: string, meant: string): string {
  const others = meant.toLowerCase().split('.');
  return name.split('.').find((part, index) => part.toLowerCase() !== others[index]) ?? '';
}

/** `matched`: whether any variable was found in the profile. */
export function warnOfStrays(index: NameIndex, catalog: Catalog, matched: boolean): Problem[] {
  const strays: [string, Entry][] = [];
  let oldNames: Set<string> | undefined;
  const isOld = (name: string): boolean => {
    oldNames ??= new Set(
      [...catalog.slots.values()].flatMap(({ rules }) => rules.renamedFrom.map((old) => old.toLowerCase())),
    );
    return oldNames.has(name.toLowerCase());
  };
  const isPart = (group: string): boolean =>
    isOld(group) || catalog.alike(group).some(({ rules }) => rules.item ?? rules.fields ?? rules.type === 'standard');
  index.eachValue((name, entry) => {
    if (catalog.slots.has(name) || catalog.branches.has(name) || catalog.alike(name).length > 0) return;
    // Editors look for a JSON Schema under this name.
    if (entry.key !== '$schema' && !isOld(name) && !groupsAround(name).some(isPart)) strays.push([name, entry]);
  });
  const [first] = strays;
  if (!first) return [];

  const declared = [...catalog.slots.keys()];
  const warnAt = ([name, { line, column }]: [string, Entry], text: string): Problem =>
    warning('unknown-variable', text, { name, line, column });
  // Only of a file is it strange that nothing in it matches. An environment or a command line is shared with others.
  if (!matched && first[1].line !== undefined) {
    return [
      warnAt(
        first,
        `nothing in the file matches the schema, so its root, or the profile's root option, may be wrong: it has ${first[0]}${offerName(first[0], declared) || `, and the schema has ${declared[0]}`}`,
      ),
    ];
  }
  return strays.slice(0, Math.ceil(MOST_COMPARISONS / declared.length)).flatMap((stray) => {
    const [name] = stray;
    const near = nearestName(name, declared, 2);
    const isSlip =
      near !== undefined && nearestName(name, [near], slipsAllowed(differingPart(name, near))) !== undefined;
    return isSlip
      ? warnAt(stray, `${name} is not a variable of the schema, and is ignored; did you mean ${near}?`)
      : [];
  });
}
