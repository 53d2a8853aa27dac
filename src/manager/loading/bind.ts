// From a profile's tree to a layer's typed values.
import type { Catalog } from '../../core/catalog.js';
import type { ProfileValue } from '../../core/layers/layer.js';
import type { VariableState } from '../../core/variable-state.js';
import { changedValues } from '../../model/tree/changed-values.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { isTooMany, MAX_PROBLEMS } from '../../model/limits.js';
import { groupsAround, isWithin } from '../../model/names.js';
import type { Keys } from '../../model/problem-details.js';
import { problem, type Problem, problemsOf, warning } from '../../model/problem.js';
import { dataOf, type Entry, winnerOf } from '../../model/tree/tree.js';
import type { Profile } from '../../profile/profile.js';
import { detailsOf, dotted, explain, pathOf, refuseType } from '../../schema/refusal.js';
import { storedRules } from '../../schema/parts/partial.js';
import { hasSingleValue } from '../../schema/kinds/collections.js';
import type { Rules } from '../../schema/type.js';
import { bindWithoutSchema } from './bind-without-schema.js';
import { findOld, needsExactCase } from './places.js';
import { holdsStructure, shapeOf, ValueReader } from './read-value.js';
import { UndeclaredNames } from './undeclared-names.js';

export interface Binding {
  readonly values: Map<VariableState, ProfileValue>;
  readonly problems: readonly Problem[];
  /** Whether the profile has values, and none of them is a variable's. */
  readonly isForeign: boolean;
  /** Whether a sealed value could not be opened, which may succeed another time. */
  readonly hasUnopened?: boolean;
  /** Absent with no schema. */
  readonly undeclared?: UndeclaredNames;
}

function holdsParts(rules: Rules): boolean {
  return rules.type !== 'standard' && !hasSingleValue(rules);
}

/** Whether the entries of a variable, under any name that it has had, may be or hold those of a secret. */
function touchesSecret(catalog: Catalog, name: string): boolean {
  const namesOf = (variable: VariableState | undefined): string[] =>
    [variable?.name ?? name, ...(variable?.rules.renamedFrom ?? [])].map((each) => each.toLowerCase());
  const own = namesOf(catalog.variables.get(name));
  const holds = (secret: string): boolean => own.some((each) => isWithin(secret, each));
  const liesIn = (secret: string): boolean => own.some((each) => isWithin(each, secret));
  return catalog.secrets.some(
    (secret) => namesOf(secret).some(holds) || (holdsParts(secret.rules) && namesOf(secret).some(liesIn)),
  );
}

/** Reads the declared variables from one tree, one after the other. */
class Binder {
  readonly values = new Map<VariableState, ProfileValue>();
  readonly problems: Problem[] = [];
  /** Whether the tree has an entry for any variable, good or bad. */
  hasVariables = false;
  hasUnopened = false;
  /** The variable that is being read, which the reader's reports are about. */
  #name = '';
  /** How many more problems of its parts are told. */
  #room = 0;
  readonly #reader = new ValueReader({
    warn: (entry, text) => {
      if (this.#room-- > 0) this.#warn(entry, text);
    },
    skip: (thrown, path) => {
      if (isTooMany(thrown)) throw thrown;
      if (this.#room-- > 0) this.#reportInvalid(thrown, path);
    },
  });

  constructor(
    private readonly index: NameIndex,
    private readonly catalog: Catalog,
    private readonly lastGood: ReadonlyMap<VariableState, ProfileValue>,
    private readonly unseal: Profile['unseal'],
  ) {}

  add(variable: VariableState): void {
    const name = (this.#name = variable.name);
    this.#room = MAX_PROBLEMS;
    try {
      this.#add(variable);
    } catch (thrown) {
      if (!isTooMany(thrown)) throw thrown;
      // Only this variable needs the long list that passes the limit.
      const { line, column } = thrown.problems[0] ?? {};
      this.problems.push(
        problem(thrown.code, `${name} is not read, as with it ${thrown.message}`, { name, line, column }),
      );
      this.#keepLastGood(variable);
    }
  }

  #add(variable: VariableState): void {
    const exact = this.index.findExact(variable.name);
    const found = exact.length > 0 ? exact : this.#findInexact(variable);
    if (found.length === 0) return;
    this.hasVariables = true;
    const opened = this.#open(variable, found);
    if (!opened) {
      this.#keepLastGood(variable);
      return;
    }
    try {
      this.#read(variable, found, opened);
      if (this.values.has(variable)) this.#warnIfDeprecated(variable, found);
    } catch (thrown) {
      if (isTooMany(thrown)) throw thrown;
      this.#reportInvalid(thrown, [], this.#asWritten(opened));
      this.#warnIfDeprecated(variable, found);
      this.#keepLastGood(variable);
    }
  }

  #keepLastGood(variable: VariableState): void {
    const kept = this.lastGood.get(variable);
    if (kept) this.values.set(variable, kept);
  }

  /** The entries with what is sealed in them opened, or nothing if that fails. */
  #open({ name, rules }: VariableState, found: readonly Entry[]): readonly Entry[] | undefined {
    if (!rules.secret || !this.unseal) return found;
    try {
      return this.unseal(found, shapeOf(rules));
    } catch (thrown) {
      this.hasUnopened = true;
      for (const { code, message, line, column } of problemsOf(thrown, 'invalid-value', 'it cannot be read'))
        this.problems.push(
          problem(code, `${name} is sealed, and cannot be opened: ${message}`, { name, line, column }),
        );
      return undefined;
    }
  }

  #warnIfDeprecated({ name, rules }: VariableState, found: readonly Entry[]): void {
    const { deprecated } = rules.extras;
    if (deprecated === undefined) return;
    const { line, column } = winnerOf(found) ?? {};
    this.problems.push(warning('deprecated', `${name} is deprecated: ${deprecated}`, { name, line, column }));
  }

  /** The entries under another letter case, else under an old name. */
  #findInexact(variable: VariableState): readonly Entry[] {
    const { index } = this;
    const spellings = index.spellingsOf(variable.name);
    if (spellings.length > 0 && !needsExactCase(this.catalog, variable)) {
      const [first = '', second] = spellings;
      const clash = second === undefined ? undefined : index.find(second)[0];
      if (!clash) return index.find(first);
      this.#warn(clash, `could be ${first} or ${second}, which differ only in letter case, so neither is read`);
    }
    const olds = variable.rules.renamedFrom.map((old) => findOld(index, old, variable));
    return olds.find((entries) => entries.length > 0) ?? [];
  }

  /** Throws a refusal for a bad value. */
  #read(variable: VariableState, found: readonly Entry[], opened: readonly Entry[]): void {
    const { name, rules } = variable;
    const reader = this.#reader;
    const value = reader.read(opened, storedRules(rules));
    const only = found.length === 1 ? found[0] : undefined;
    // JSON's reader has cancelled a repeated key already, so only the index still has it.
    if (only && this.index.hasCancelled) reader.warnOfOverridden(this.index.findAllExact(name), only);
    if (value !== undefined) this.values.set(variable, { value, line: reader.at?.line, column: reader.at?.column });
    else if (holdsStructure(opened, rules) && this.catalog.inside(name).length === 0) refuseType(rules);
  }

  /** A bad value, for a message to quote. */
  #asWritten(found: readonly Entry[]): unknown {
    const { at } = this.#reader;
    const isOneText = found.length === 1 && at === found[0] && at?.text !== undefined;
    return isOneText ? at.text : dataOf(found);
  }

  #warn({ line, column }: Entry, text: string): void {
    const name = this.#name;
    this.problems.push(warning('ambiguous-entry', `${name} ${text}`, { name, line, column }));
  }

  /** `above` leads to what holds a bad item or member. */
  #reportInvalid(thrown: unknown, above: Keys, written?: unknown): void {
    const name = this.#name;
    const { line, column } = this.#reader.at ?? {};
    // An INI line such as `token: c2Vj==` is read as a key with the value in it.
    const mayQuoteSecret = this.catalog.secrets.length > 0 && pathOf(thrown).includes(':');
    const holdsSecret = touchesSecret(this.catalog, name);
    const isSecret = mayQuoteSecret || holdsSecret;
    // The way to an item may hold the key of a record, which is part of a secret.
    const text = explain(thrown, holdsSecret ? name : name + dotted(above), written, isSecret);
    this.problems.push(
      problem('invalid-value', text, { name, line, column, details: detailsOf(thrown, isSecret, above) }),
    );
  }
}

/** The save of an ended extension's sets must still know what each layer says. Nothing is reported of them. */
function bindDeparted(
  entries: readonly Entry[],
  catalog: Catalog,
  lastGood: ReadonlyMap<VariableState, ProfileValue>,
  { values, unseal }: Pick<Binding, 'values'> & Pick<Profile, 'unseal'>,
): void {
  if (catalog.departed.size === 0) return;
  const binder = new Binder(NameIndex.of(entries), catalog, lastGood, unseal);
  for (const [name, variable] of catalog.departed) {
    if (variable.runtime?.isPending) binder.add(variable);
    else catalog.departed.delete(name);
  }
  for (const [variable, value] of binder.values) values.set(variable, value);
}

/** `lastGood` stands in for the values that are bad. */
export function bind(
  entries: readonly Entry[],
  catalog: Catalog,
  lastGood: ReadonlyMap<VariableState, ProfileValue>,
  { unseal }: Pick<Profile, 'unseal'>,
): Binding {
  const texts = catalog.isSchemaless ? bindWithoutSchema(entries, catalog) : undefined;
  if (texts) bindDeparted(entries, catalog, lastGood, { values: texts, unseal });
  if (texts && catalog.extensions.size === 0) return { values: texts, problems: [], isForeign: false };
  const index = NameIndex.of(entries);
  const binder = new Binder(index, catalog, lastGood, unseal);
  for (const variable of entries.length > 0 ? catalog.variables.values() : []) {
    if (!catalog.isUntyped(variable)) binder.add(variable);
  }
  const { values, problems, hasVariables, hasUnopened } = binder;
  if (texts) return { values: new Map([...texts, ...values]), problems, isForeign: false, hasUnopened };
  bindDeparted(entries, catalog, lastGood, { values, unseal });
  const undeclared = new UndeclaredNames(index, catalog, { hasVariables });
  return { values, problems, undeclared, isForeign: undeclared.isForeign, hasUnopened };
}

/** Whether a variable names something in a long list, whose items move with it and are never compared. */
function namesItems({ variables }: Catalog, list: string): boolean {
  const start = `${list.toLowerCase()}.`;
  return [...variables.keys()].some((name) => name.toLowerCase().startsWith(start));
}

/**
 * As `bind`, for entries that differ from those of the `old` binding only in some values, which alone are typed again.
 * Gives `undefined` where more has changed, or there is a problem to report.
 */
export function bindChanged(
  old: Binding,
  { before, entries }: { readonly before: readonly Entry[]; readonly entries: readonly Entry[] },
  catalog: Catalog,
  { unseal }: Pick<Profile, 'unseal'>,
): Binding | undefined {
  if (!old.undeclared || old.problems.length > 0 || old.values.size === 0 || catalog.departed.size > 0)
    return undefined;
  const found = changedValues(before, entries);
  if (!found || found.some(({ name, after }) => after.longList && namesItems(catalog, name))) return undefined;
  const changed = found.map(({ name }) => name);
  const index = NameIndex.of(entries);
  const names = [...new Set(changed.flatMap((name) => [name, ...groupsAround(name)]))];
  // What lies in a repeated element also has a name with a number in it.
  if (names.some((name) => index.findExact(name).length !== 1)) return undefined;

  const binder = new Binder(index, catalog, old.values, unseal);
  const variables = new Set([...names.flatMap((name) => catalog.alike(name)), ...catalog.renamed]);
  const values = new Map(old.values);
  for (const variable of variables) {
    binder.add(variable);
    const given = binder.values.get(variable);
    if (given) values.set(variable, given);
    else values.delete(variable);
  }
  if (binder.problems.length > 0 || values.size === 0) return undefined;
  const staysEmpty = old.undeclared.isEmpty && changed.every((name) => catalog.variables.has(name));
  const undeclared = staysEmpty ? old.undeclared : new UndeclaredNames(index, catalog, { hasVariables: true });
  return { values, problems: [], undeclared, isForeign: false };
}

/** As `bind`, for the same entries, where only these variables have come, gone or may be read otherwise. */
export function rebind(
  old: Binding,
  entries: readonly Entry[],
  catalog: Catalog,
  variables: ReadonlySet<VariableState>,
  profile: Pick<Profile, 'unseal'>,
): Binding {
  const { undeclared } = old;
  if (!undeclared || undeclared.isForeign) return bind(entries, catalog, old.values, profile);
  const binder = new Binder(NameIndex.of(entries), catalog, old.values, profile.unseal);
  const values = new Map(old.values);
  for (const variable of variables) {
    values.delete(variable);
    if (!variable.isRemoved) binder.add(variable);
  }
  for (const [variable, value] of binder.values) values.set(variable, value);
  if (catalog.departed.size > 0) for (const variable of values.keys()) if (variable.isRemoved) values.delete(variable);
  bindDeparted(entries, catalog, old.values, { values, unseal: profile.unseal });
  undeclared.review(variables);
  const names = new Set<unknown>([...variables].map(({ name }) => name));
  const problems = [...old.problems.filter(({ name }) => !names.has(name)), ...binder.problems];
  return { ...old, values, problems, hasUnopened: old.hasUnopened === true || binder.hasUnopened };
}
