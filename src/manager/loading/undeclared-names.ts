// Names in a profile that the schema does not declare. They are kept and ignored, but a likely slip is worth a warning.
import type { Catalog } from '../../core/catalog.js';
import type { VariableState } from '../../core/variable-state.js';
import { addTo } from '../../model/data.js';
import { isNilMark } from '../../model/untyped/bare-text.js';
import type { NameIndex } from '../../model/tree/name-index.js';
import { firstKey, groupsAround, nearMiss, offerName, splitName } from '../../model/names.js';
import { type Problem, warning } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import { hasSingleValue } from '../../schema/kinds/collections.js';

interface Undeclared {
  readonly name: string;
  readonly entry: Entry;
}

/** Bounds the search, so that a large file that is mostly someone else's still loads at once. */
const MOST_COMPARISONS = 500_000;
const MOST_COMPARISONS_AT_EXTEND = 2000;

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

function groupOf(name: string): string {
  return splitName(name)[0].toLowerCase();
}

/** A name, and what is left of it as one group after the other is taken from its start. */
function endingsOf(name: string): string[] {
  const folded = name.toLowerCase();
  return [folded, ...groupsAround(folded).map((group) => folded.slice(group.length + 1))];
}

/** Gives the test for a name that is a variable's, or a part of one, or has been either. */
function knownTo(catalog: Catalog): (name: string) => boolean {
  const olds = new Set([...catalog.renamed].flatMap(({ rules }) => rules.renamedFrom.map((old) => old.toLowerCase())));
  const isOld = (name: string): boolean => olds.has(name.toLowerCase());
  const isPart = (group: string): boolean =>
    isOld(group) || catalog.alike(group).some(({ rules }) => !hasSingleValue(rules));
  return (name) =>
    catalog.variables.has(name) ||
    catalog.sections.has(name) ||
    catalog.alike(name).length > 0 ||
    isOld(name) ||
    groupsAround(name).some(isPart);
}

function wasDeclared({ former }: Catalog, name: string): boolean {
  return former.size > 0 && [name, ...groupsAround(name)].some((each) => former.has(each.toLowerCase()));
}

/** Whether it may be a secret that has lost its key, which is worth a warning wherever it lies. */
function mayBeStraySecret(each: Undeclared, { secrets }: Catalog): boolean {
  const groups = groupsAround(each.name);
  return secrets.some(({ section }) => groups.includes(section.name) || looksLikeValue(each));
}

/** What lies in a declared group has the right root, and may be a plugin's that is not loaded. */
function liesInGroups(undeclared: readonly Undeclared[], catalog: Catalog): boolean {
  return undeclared.some(({ name }) => groupsAround(name).some((group) => catalog.sections.has(group)));
}

/** Of a file in which nothing matches: whether it looks like that of plugins which are not loaded, and not misrooted. */
function mayBePlugins(undeclared: readonly Undeclared[], declared: readonly string[]): boolean {
  // A plugin has a group of its own.
  if (!undeclared.some(({ name }) => name.includes('.'))) return false;
  // The schema's only group is what the root element of XML should have been.
  const isXml = undeclared.every(({ entry }) => entry.form === 'element' || entry.form === 'attribute');
  if (isXml && new Set(declared.map(firstKey)).size === 1) return false;
  const endings = new Set(declared.flatMap(endingsOf));
  const shared = undeclared.map(({ name }) => endingsOf(name).filter((ending) => endings.has(ending)).length);
  // A plugin may well use a key that the program has too, but hardly its group as well, or mostly such keys.
  return shared.every((parts) => parts < 2) && shared.filter((parts) => parts > 0).length * 2 <= shared.length;
}

function warnAt({ line, column }: Entry, name: string | undefined, text: string): Problem {
  return warning('unknown-variable', text, { name, line, column });
}

/** The undeclared names of one read of a profile. */
export class UndeclaredNames {
  /** Whether it is a file that has values, and none of them belongs to a variable or a group. */
  readonly isForeign: boolean = false;
  readonly #catalog: Catalog;
  readonly #byGroup = new Map<string, Undeclared[]>();
  readonly #slips = new Map<Undeclared, { readonly near: string; readonly warning: Problem }>();
  readonly #wrongRoot: Problem | undefined;

  /** `hasVariables`: whether any declared name was found in the profile. */
  constructor(index: NameIndex, catalog: Catalog, { hasVariables }: { readonly hasVariables: boolean }) {
    this.#catalog = catalog;
    const undeclared: Undeclared[] = [];
    const isKnown = knownTo(catalog);
    let hasFormer = false as boolean;
    index.eachValue((name, entry) => {
      // Editors look for a JSON Schema under this name.
      if (isKnown(name) || isNilMark(entry) || entry.key === '$schema') return;
      if (wasDeclared(catalog, name)) hasFormer = true;
      else undeclared.push({ name, entry });
    });
    const [first] = undeclared;
    if (!first) return;
    for (const each of undeclared) addTo(this.#byGroup, groupOf(each.name), each);

    const variables = [...catalog.variables.values()];
    const own = variables.filter((variable) => !catalog.added.has(variable)).map(({ name }) => name);
    // Only of a file is it strange that nothing in it matches. An environment or a command line is shared with others.
    const matchesNothing = !hasVariables && !hasFormer && own.length > 0 && first.entry.line !== undefined;
    const isStray = matchesNothing && undeclared.every((each) => mayBeStraySecret(each, catalog));
    this.isForeign = isStray || (matchesNothing && !liesInGroups(undeclared, catalog));
    if (isStray || (this.isForeign && !mayBePlugins(undeclared, own))) {
      const declared = variables.map(({ name }) => name);
      this.#wrongRoot = this.#warnOfRoot(first, declared);
      return;
    }
    this.#findSlips(undeclared, own, MOST_COMPARISONS);
    this.#findSlipsOfAdded(variables);
  }

  get isEmpty(): boolean {
    return this.#byGroup.size === 0;
  }

  get warnings(): Problem[] {
    return this.#wrongRoot ? [this.#wrongRoot] : [...this.#slips.values()].map((slip) => slip.warning);
  }

  /** To be called when these variables have come or gone. */
  review(variables: Iterable<VariableState>): void {
    const catalog = this.#catalog;
    const isKnown = knownTo(catalog);
    for (const [each, { near }] of this.#slips)
      if (isKnown(each.name) || !catalog.variables.has(near)) this.#slips.delete(each);
    this.#findSlipsOfAdded([...variables].filter(({ isRemoved }) => !isRemoved));
  }

  /** Only within their own group. A group that is named much like it is rather another plugin's. */
  #findSlipsOfAdded(variables: readonly VariableState[]): void {
    const catalog = this.#catalog;
    const isKnown = knownTo(catalog);
    const added = new Map<string, string[]>();
    for (const variable of variables)
      if (catalog.added.has(variable)) addTo(added, groupOf(variable.name), variable.name);
    for (const [group, names] of added) {
      const left = this.#byGroup.get(group)?.filter(({ name }) => !isKnown(name) && !wasDeclared(catalog, name));
      this.#findSlips(left ?? [], names, MOST_COMPARISONS_AT_EXTEND);
    }
  }

  #findSlips(undeclared: readonly Undeclared[], declared: readonly string[], mostComparisons: number): void {
    for (const each of undeclared.slice(0, Math.ceil(mostComparisons / declared.length))) {
      const { name, entry } = each;
      const near = nearMiss(name, declared);
      if (near === undefined) continue;
      const shown = this.#catalog.secrets.length > 0 && looksLikeValue(each) ? undefined : name;
      const text = `${shown ?? 'this key'} is not a variable of the schema, and is ignored; did you mean ${near}?`;
      this.#slips.set(each, { near, warning: warnAt(entry, shown, text) });
    }
  }

  #warnOfRoot(first: Undeclared, declared: readonly string[]): Problem {
    const lead = "nothing in the file matches the schema, so its root, or the profile's root option, may be wrong";
    const shown = this.#catalog.secrets.length === 0 || isSurelyKey(first, declared) ? first.name : undefined;
    const found = shown ?? 'a key that is not shown, as it may hold a secret';
    const hint = offerName(first.name, declared) || `, and the schema has ${declared[0]}`;
    return warnAt(first.entry, shown, `${lead}: it has ${found}${hint}`);
  }
}
