// From a profile's tree to a layer's typed values.
import type { Catalog } from '../../core/catalog.js';
import type { ProfileValue } from '../../core/layers/layer.js';
import type { VariableState } from '../../core/variable-state.js';
import { NameIndex } from '../../model/name-index.js';
import { groupsAround, isWithin } from '../../model/names.js';
import { problem, type Problem, warning } from '../../model/problem.js';
import { dataOf, eachNumbered, type Entry } from '../../model/tree.js';
import { explain, pathOf, refuse } from '../../schema/refusal.js';
import { isCollection } from '../../schema/type.js';
import { holdsStructure, ValueReader } from './read-value.js';
import { warnOfUndeclared } from './undeclared-names.js';

export interface Binding {
  readonly values: Map<VariableState, ProfileValue>;
  readonly problems: readonly Problem[];
  /** Whether the profile has values, and none of them is a variable's. */
  readonly isForeign: boolean;
}

/** Whether only the exact spelling of a variable's name may be taken, since another has the same letters. */
export function needsExactCase(catalog: Catalog, variable: VariableState): boolean {
  return catalog.alike(variable.name).length > 1;
}

/** The entries under a variable's old name. If that is now a group around it, only a value there counts. */
export function findOld(index: NameIndex, old: string, { name }: VariableState): readonly Entry[] {
  const found = index.find(old);
  return isWithin(name, old) ? found.filter(({ text, form }) => Boolean(text) || form === 'list') : found;
}

/** With no schema every name is a variable. One that differs from a known one only in letter case is that one. */
function bindAll(entries: readonly Entry[], catalog: Catalog): Binding {
  const found = new Map<string, Entry>();
  eachNumbered(entries, (name, entry) => found.set(name, entry));
  const values = new Map<VariableState, ProfileValue>();
  const groups = new Map([...catalog.sections.keys()].map((group) => [group.toLowerCase(), group]));
  /** A new name joins a group that is known, unless this profile has that spelling too. */
  const joined = (name: string): string => {
    const known =
      groups.size > 1 ? groupsAround(name).flatMap((group) => groups.get(group.toLowerCase()) ?? [])[0] : undefined;
    if (known === undefined || name.startsWith(known) || NameIndex.of(entries).findExact(known).length > 0) return name;
    const respelled = known + name.slice(known.length);
    return catalog.variables.has(respelled) ? name : respelled;
  };
  for (const [name, { text, line, column }] of found) {
    const known = catalog.lookUp(name);
    const isOther = known && known.name !== name && (found.has(known.name) || values.has(known));
    if (name !== '')
      values.set(known && !isOther ? known : catalog.insert(joined(name)), { value: text, line, column });
  }
  return { values, problems: [], isForeign: false };
}

/** Whether the entries of a variable, under any name that it has had, may be or hold those of a secret. */
function touchesSecret(catalog: Catalog, name: string): boolean {
  const namesOf = (variable: VariableState | undefined): string[] =>
    [variable?.name ?? name, ...(variable?.rules.renamedFrom ?? [])].map((each) => each.toLowerCase());
  const own = namesOf(catalog.variables.get(name));
  const holds = (secret: string): boolean => own.some((each) => isWithin(secret, each));
  const liesIn = (secret: string): boolean => own.some((each) => isWithin(each, secret));
  return catalog.secrets.some(
    (secret) => namesOf(secret).some(holds) || (isCollection(secret.rules) && namesOf(secret).some(liesIn)),
  );
}

/** `lastGood` stands in for the values that are bad. */
export function bind(
  entries: readonly Entry[],
  catalog: Catalog,
  lastGood: ReadonlyMap<VariableState, ProfileValue>,
): Binding {
  if (catalog.open) return bindAll(entries, catalog);
  const index = NameIndex.of(entries);
  const values = new Map<VariableState, ProfileValue>();
  const problems: Problem[] = [];
  let name = '';
  let matched = false;
  const warn = ({ line, column }: Entry, text: string): void => {
    problems.push(warning('ambiguous-entry', `${name} ${text}`, { name, line, column }));
  };
  // An INI line such as `token: c2Vj==` is read as a key with the value in it.
  const mayQuoteSecret = (thrown: unknown): boolean => catalog.secrets.length > 0 && pathOf(thrown).includes(':');
  const refused = (thrown: unknown, path: string, found: unknown): void => {
    const { line, column } = reader.at ?? {};
    problems.push(
      problem('invalid-value', explain(thrown, path, found, holdsSecret() || mayQuoteSecret(thrown)), {
        name,
        line,
        column,
      }),
    );
  };
  // The way to an item may hold the key of a record, which is part of a secret.
  const skip = (thrown: unknown, path: string): void => refused(thrown, holdsSecret() ? name : name + path, undefined);
  const reader = new ValueReader({ warn, skip });
  const findInexact = (variable: VariableState): readonly Entry[] => {
    const spellings = index.spellingsOf(name);
    const [only, another] = spellings.length > 0 && needsExactCase(catalog, variable) ? [] : spellings;
    const [clash] = another === undefined ? [] : index.find(another);
    if (clash) warn(clash, `could be ${only} or ${another}, which differ only in letter case, so neither is read`);
    if (only !== undefined && !clash) return index.find(only);
    return variable.rules.renamedFrom.map((old) => findOld(index, old, variable)).find((old) => old.length > 0) ?? [];
  };
  const holdsSecret = (): boolean => touchesSecret(catalog, name);

  for (const variable of entries.length > 0 ? catalog.variables.values() : []) {
    const { rules } = variable;
    ({ name } = variable);
    let found = index.findExact(name);
    if (found.length === 0) found = findInexact(variable);
    if (found.length === 0) continue;
    matched = true;
    try {
      const value = reader.read(found, rules);
      // JSON's reader has cancelled a repeated key already, so only the index still has it.
      if (found.length === 1 && found[0] && index.hasCancelled)
        reader.warnOfOverridden(index.findAllExact(name), found[0]);
      if (value !== undefined) values.set(variable, { value, line: reader.at?.line, column: reader.at?.column });
      else if (holdsStructure(found, rules) && catalog.inside(name).length === 0) refuse(`must be ${rules.expected}`);
    } catch (thrown) {
      const text = reader.at?.text;
      const written = found.length === 1 && reader.at === found[0] && text !== undefined ? text : dataOf(found);
      refused(thrown, name, written);
      const kept = lastGood.get(variable);
      if (kept) values.set(variable, kept);
    }
  }
  const undeclared = warnOfUndeclared(index, catalog, matched);
  return { values, problems: [...problems, ...undeclared], isForeign: !matched && undeclared.length > 0 };
}
