// From a profile's tree to a layer's typed values.
import type { Catalog } from '../core/catalog.js';
import type { Reading } from '../core/layer.js';
import type { Slot } from '../core/slot.js';
import { NameIndex } from '../model/name-index.js';
import { problem, type Problem, warning } from '../model/problem.js';
import { dataOf, eachNumbered, type Entry } from '../model/tree.js';
import { explain, refuse } from '../schema/refusal.js';
import { holdsStructure, ValueReader } from './read-value.js';
import { warnOfStrays } from './strays.js';

export interface Binding {
  readonly readings: Map<Slot, Reading>;
  readonly problems: readonly Problem[];
  /** Whether the profile has values, and none of them is a variable's. */
  readonly isForeign: boolean;
}

/** Whether only the exact spelling of a variable's name may be taken, since another has the same letters. */
export function needsExactCase(catalog: Catalog, slot: Slot): boolean {
  return catalog.alike(slot.name).length > 1;
}

/** With no schema every name is a variable. One that differs from a known one only in letter case is that one. */
function bindAll(entries: readonly Entry[], catalog: Catalog): Binding {
  const found = new Map<string, Entry>();
  eachNumbered(entries, (name, entry) => found.set(name, entry));
  const readings = new Map<Slot, Reading>();
  for (const [name, { text, line, column }] of found) {
    const known = catalog.lookUp(name);
    const isOther = known && known.name !== name && (found.has(known.name) || readings.has(known));
    if (name !== '') readings.set(known && !isOther ? known : catalog.insert(name), { value: text, line, column });
  }
  return { readings, problems: [], isForeign: false };
}

/** `lastGood` stands in for the values that are bad. */
export function bind(entries: readonly Entry[], catalog: Catalog, lastGood: ReadonlyMap<Slot, Reading>): Binding {
  if (catalog.open) return bindAll(entries, catalog);
  const index = NameIndex.of(entries);
  const readings = new Map<Slot, Reading>();
  const problems: Problem[] = [];
  let name = '';
  let matched = false;
  const warn = ({ line, column }: Entry, text: string): void => {
    problems.push(warning('ambiguous-entry', `${name} ${text}`, { name, line, column }));
  };
  const reader = new ValueReader(warn);
  const findInexact = (slot: Slot): readonly Entry[] => {
    const spellings = index.spellingsOf(name);
    const [only, another] = spellings.length > 0 && needsExactCase(catalog, slot) ? [] : spellings;
    const [clash] = another === undefined ? [] : index.find(another);
    if (clash) warn(clash, `could be ${only} or ${another}, which differ only in letter case, so neither is read`);
    if (only !== undefined && !clash) return index.find(only);
    return slot.rules.renamedFrom.map((old) => index.find(old)).find((old) => old.length > 0) ?? [];
  };
  const hasVariablesInside = (): boolean => [...catalog.slots.keys()].some((other) => other.startsWith(`${name}.`));

  for (const slot of entries.length > 0 ? catalog.slots.values() : []) {
    const { rules } = slot;
    ({ name } = slot);
    let found = index.find(name, true);
    if (found.length === 0) found = findInexact(slot);
    if (found.length === 0) continue;
    matched = true;
    try {
      const value = reader.read(found, rules);
      if (value !== undefined) readings.set(slot, { value, line: reader.at?.line, column: reader.at?.column });
      else if (holdsStructure(found, rules) && !hasVariablesInside()) refuse(`must be ${rules.expected}`);
    } catch (thrown) {
      const { line, column, text } = reader.at ?? {};
      const written = found.length === 1 && reader.at === found[0] && text !== undefined ? text : dataOf(found);
      problems.push(problem('invalid-value', explain(thrown, name, written, rules.secret), { name, line, column }));
      const kept = lastGood.get(slot);
      if (kept) readings.set(slot, kept);
    }
  }
  const strays = warnOfStrays(index, catalog, matched);
  return { readings, problems: [...problems, ...strays], isForeign: !matched && strays.length > 0 };
}
