// Names in a profile that the schema does not declare. They are kept and ignored, but a likely slip is worth a warning.
import type { Catalog } from '../../core/catalog.js';
import { isNilMark } from '../../model/untyped/bare-text.js';
import type { NameIndex } from '../../model/tree/name-index.js';
import { groupsAround, nearMiss, offerName } from '../../model/names.js';
import { type Problem, warning } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import { hasSingleValue } from '../../schema/kinds/collections.js';

interface Undeclared {
  readonly name: string;
  readonly entry: Entry;
}

/** Bounds the search, so that a large file that is mostly someone else's still loads at once. */
const MOST_COMPARISONS = 500_000;

/**
 * Whether the key may be the start of a value. INI reads a line up to its "=", so `token: c2Vj==`, `token c2Vj==` and a
 * bare `c2Vj==` each give a key that holds the token.
 */
function looksLikeValue({ name, entry: { form, text = '' } }: Undeclared): boolean {
  return form === undefined && (/[\s:]/.test(name) || /^=*$/.test(text));
}

/** Whether it is surely a key: XML's syntax says so, or the schema has it too, if under another root. */
function isSurelyKey(each: Undeclared, declared: readonly string[]): boolean {
  const { form, key } = each.entry;
  if (form !== undefined) return true;
  const ending = `.${key.toLowerCase()}`;
  return !looksLikeValue(each) && declared.some((name) => `.${name.toLowerCase()}`.endsWith(ending));
}

/** `hasVariables`: whether any declared name was found in the profile. */
export function warnOfUndeclared(
  index: NameIndex,
  catalog: Catalog,
  { hasVariables }: { readonly hasVariables: boolean },
): Problem[] {
  const undeclared: Undeclared[] = [];
  let oldNames: Set<string> | undefined;
  const isOld = (name: string): boolean => {
    oldNames ??= new Set(
      [...catalog.variables.values()].flatMap(({ rules }) => rules.renamedFrom.map((old) => old.toLowerCase())),
    );
    return oldNames.has(name.toLowerCase());
  };
  const isPart = (group: string): boolean =>
    isOld(group) || catalog.alike(group).some(({ rules }) => !hasSingleValue(rules));
  const former = new Set([...catalog.former].map((name) => name.toLowerCase()));
  const wasDeclared = (name: string): boolean =>
    former.size > 0 && [name, ...groupsAround(name)].some((each) => former.has(each.toLowerCase()));
  let hasFormer = false as boolean;
  index.eachValue((name, entry) => {
    if (wasDeclared(name)) {
      hasFormer = true;
      return;
    }
    // No item of a long list is a slip for a name, and they may be millions.
    if (entry.longList && hasVariables) return;
    if (catalog.variables.has(name) || catalog.sections.has(name) || catalog.alike(name).length > 0) return;
    if (isNilMark(entry)) return;
    // Editors look for a JSON Schema under this name.
    if (entry.key !== '$schema' && !isOld(name) && !groupsAround(name).some(isPart)) undeclared.push({ name, entry });
  });
  const [first] = undeclared;
  if (!first) return [];

  const declared = [...catalog.variables.keys()];
  const hasSecrets = catalog.secrets.length > 0;
  const warnAt = ({ line, column }: Entry, name: string | undefined, text: string): Problem =>
    warning('unknown-variable', text, { name, line, column });
  // Only of a file is it strange that nothing in it matches. An environment or a command line is shared with others.
  // What lies in a declared group has the right root, and may be a plugin's that is not loaded.
  const liesInGroup = ({ name }: Undeclared): boolean =>
    groupsAround(name).some((group) => group !== '' && catalog.sections.has(group));
  const mayBePlugins = hasFormer || declared.length === 0 || undeclared.some(liesInGroup);
  if (!hasVariables && !mayBePlugins && first.entry.line !== undefined) {
    const lead = "nothing in the file matches the schema, so its root, or the profile's root option, may be wrong";
    const shown = !hasSecrets || isSurelyKey(first, declared) ? first.name : undefined;
    const found = shown ?? 'a key that is not shown, as it may hold a secret';
    const hint = offerName(first.name, declared) || `, and the schema has ${declared[0]}`;
    return [warnAt(first.entry, shown, `${lead}: it has ${found}${hint}`)];
  }
  return undeclared.slice(0, Math.ceil(MOST_COMPARISONS / declared.length)).flatMap((each) => {
    const { name, entry } = each;
    const near = nearMiss(name, declared);
    if (near === undefined) return [];
    const shown = hasSecrets && looksLikeValue(each) ? undefined : name;
    const found = shown ?? 'this key';
    return warnAt(entry, shown, `${found} is not a variable of the schema, and is ignored; did you mean ${near}?`);
  });
}
