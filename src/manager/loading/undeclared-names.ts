// Names in a profile that the schema does not declare. They are kept and ignored, but a likely slip is worth a warning.
import type { Catalog } from '../../core/catalog.js';
import type { NameIndex } from '../../model/name-index.js';
import { groupsAround, nearestName, offerName, slipsAllowed } from '../../model/names.js';
import { type Problem, warning } from '../../model/problem.js';
import type { Entry } from '../../model/tree.js';

type Stray = readonly [name: string, entry: Entry];

/** Bounds the search, so that a large file that is mostly someone else's still loads at once. */
const MOST_COMPARISONS = 500_000;

/** The part of `name` in which it first differs from `meant`. */
function differingPart(name: string, meant: string): string {
  const others = meant.toLowerCase().split('.');
  return name.split('.').find((part, index) => part.toLowerCase() !== others[index]) ?? '';
}

/**
 * Whether the key may be the start of a value. INI reads a line up to its "=", so `token: c2Vj==`, `token c2Vj==` and a
 * bare `c2Vj==` each give a key that holds the token.
 */
function looksLikeValue([name, { form, text = '' }]: Stray): boolean {
  return form === undefined && (/[\s:]/.test(name) || /^=*$/.test(text));
}

/** Whether it is surely a key: XML's syntax says so, or the schema has it too, if under another root. */
function isSurelyKey(each: Stray, declared: readonly string[]): boolean {
  const [, { form, key }] = each;
  if (form !== undefined) return true;
  const ending = `.${key.toLowerCase()}`;
  return !looksLikeValue(each) && declared.some((name) => `.${name.toLowerCase()}`.endsWith(ending));
}

/** `matched`: whether any variable was found in the profile. */
export function warnOfUndeclared(index: NameIndex, catalog: Catalog, matched: boolean): Problem[] {
  const undeclared: Stray[] = [];
  let oldNames: Set<string> | undefined;
  const isOld = (name: string): boolean => {
    oldNames ??= new Set(
      [...catalog.variables.values()].flatMap(({ rules }) => rules.renamedFrom.map((old) => old.toLowerCase())),
    );
    return oldNames.has(name.toLowerCase());
  };
  const isPart = (group: string): boolean =>
    isOld(group) || catalog.alike(group).some(({ rules }) => rules.item ?? rules.fields ?? rules.type === 'standard');
  index.eachValue((name, entry) => {
    if (catalog.variables.has(name) || catalog.sections.has(name) || catalog.alike(name).length > 0) return;
    // Editors look for a JSON Schema under this name.
    if (entry.key !== '$schema' && !isOld(name) && !groupsAround(name).some(isPart)) undeclared.push([name, entry]);
  });
  const [first] = undeclared;
  if (!first) return [];

  const declared = [...catalog.variables.keys()];
  const hasSecrets = catalog.secrets.length > 0;
  const warnAt = ([name, { line, column }]: Stray, isShown: boolean, text: string): Problem =>
    warning('unknown-variable', text, { name: isShown ? name : undefined, line, column });
  // Only of a file is it strange that nothing in it matches. An environment or a command line is shared with others.
  if (!matched && first[1].line !== undefined) {
    const lead = "nothing in the file matches the schema, so its root, or the profile's root option, may be wrong";
    const isShown = !hasSecrets || isSurelyKey(first, declared);
    const found = isShown ? first[0] : 'a key that is not shown, as it may hold a secret';
    const hint = offerName(first[0], declared) || `, and the schema has ${declared[0]}`;
    return [warnAt(first, isShown, `${lead}: it has ${found}${hint}`)];
  }
  return undeclared.slice(0, Math.ceil(MOST_COMPARISONS / declared.length)).flatMap((each) => {
    const [name] = each;
    const near = nearestName(name, declared, 2);
    const isSlip =
      near !== undefined && nearestName(name, [near], slipsAllowed(differingPart(name, near))) !== undefined;
    if (!isSlip) return [];
    const isShown = !hasSecrets || !looksLikeValue(each);
    const found = isShown ? name : 'this key';
    return warnAt(each, isShown, `${found} is not a variable of the schema, and is ignored; did you mean ${near}?`);
  });
}
