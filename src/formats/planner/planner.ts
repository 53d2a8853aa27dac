// Works out where each change goes in a tree. The same rules serve every built-in format.
import type { Change, ItemOrigins } from '../../model/change.js';
import {
  allEntries,
  currentEntries,
  excludedEntries,
  findNamed,
  isPartial,
  movedEntries,
  written,
} from '../changed-entries.js';
import type { Data } from '../../model/data.js';
import { isImpliedGroup, NameIndex, originOf } from '../../model/tree/name-index.js';
import { groupsAround } from '../../model/names.js';
import { areNumbered, type Entry, winnerOf } from '../../model/tree/tree.js';
import { copyOfEntry, type NewEntry } from './new-entry.js';
import { keyParts } from './keys.js';
import { type Abilities, type Addition, type Node, Plan } from './plan.js';
import { ValuePlanner } from './value-planner.js';

interface Place<N> extends Omit<Addition<N>, 'newEntry'> {
  readonly parent: N;
  readonly key: string;
  readonly dotted: boolean;
}

class Planner<N extends Node<N>> {
  readonly plan = new Plan<N>();
  readonly #root: N;
  readonly #index: NameIndex;
  readonly #abilities: Abilities<N>;
  readonly #values: ValuePlanner<N>;

  constructor(text: string, root: N, abilities: Abilities<N>, origins: ItemOrigins) {
    this.#root = root;
    this.#index = NameIndex.of(root.children ?? []);
    this.#abilities = abilities;
    this.#values = new ValuePlanner(text, this.plan, abilities, origins);
  }

  set(change: Change): void {
    if (change.value === undefined) return;
    for (const entry of excludedEntries(this.#index, change)) {
      for (let node = entry as N | undefined; node; node = node.parent) this.plan.staying.add(node);
    }
    const found = this.#entriesOf(change);
    // Only JSON tells 5 from "5". An entry that has a value keeps its type.
    const takesLiteral = this.#abilities.replacesInPlace && found.every(({ text }) => text === undefined);
    const value = takesLiteral ? (change.hints?.literal ?? change.value) : change.value;
    const moved = movedEntries(this.#index, change);
    const shape = change.hints?.shape;
    if (moved.length > 0 && !shape) this.#moveVerbatim(change, found, moved);
    else if (found.length === 0) this.#moveOrAdd(change, value, moved);
    else if (!this.#values.write(found, value, shape)) this.#addValue(change, value, found);
    else if (change.hints?.dropsRepeats) this.#dropRepeats(change, found);
  }

  #dropRepeats(change: Change, found: readonly Entry[]): void {
    const winner = winnerOf(found);
    for (const entry of allEntries(this.#index, change)) {
      const isRepeat = entry !== winner && entry.text !== undefined && entry.key === winner?.key;
      if (isRepeat) this.plan.removed.add(originOf(entry) as N);
    }
  }

  /** The entries that hold the value now. The members of a whole file are added to the text's own node. */
  #entriesOf(change: Change): readonly Entry[] {
    const found = currentEntries(this.#index, change);
    const isWhole = change.name === '' && change.hints?.shape !== undefined;
    return isWhole ? found.map((entry) => ({ ...entry, origin: this.#root })) : found;
  }

  /** With no type to read them by, as in a migration, entries move as they are written. */
  #moveVerbatim(change: Change, replaced: readonly Entry[], moved: readonly Entry[]): void {
    this.#values.remove(replaced);
    if (!this.#rename(moved, change)) this.#add(change, moved.map(copyOfEntry));
  }

  /** For a name that has no entry: renames those of its old name, if they can take the value where they stand. */
  #moveOrAdd(change: Change, value: Data, moved: readonly Entry[]): void {
    const shape = change.hints?.shape;
    const hasParts = Boolean(shape?.item ?? shape?.fields);
    const canStay = moved.length > 0 && (hasParts || this.#values.isEditedInPlace(moved, value, shape));
    if (canStay && this.#rename(moved, change) && this.#values.write(moved, value, shape)) return;
    this.#addValue(change, value, moved);
  }

  /** Writes the value anew, with all in `stored` that the schema does not declare. */
  #addValue(change: Change, value: Data, stored: readonly Entry[]): void {
    this.#add(change, [this.#values.rewriter.newEntry('', value, change.hints?.shape, stored)]);
  }

  /** Adds entries under the name of the change, whatever their own keys. */
  #add(change: Change, newEntries: readonly NewEntry[]): void {
    const { parent, key, dotted, ...where } = this.#placeOf(change);
    const { groupHasValue, dottedGroups } = change.hints ?? {};
    const naming = { key, dotted, groupHasValue, dottedGroups, label: undefined };
    for (const newEntry of newEntries) this.plan.add(parent, { ...where, newEntry: { ...newEntry, ...naming } });
  }

  /** Takes out every entry that could answer to the name, so that no earlier one comes back to life. */
  remove(change: Change): void {
    const { renamed, added, cleared } = this.plan;
    const isScalar = change.hints?.shape?.kind === 'scalar';
    const isRenamed = (entry: Entry): boolean => renamed.has(originOf(entry) as N);
    const { shape, movesTo } = change.hints ?? {};
    if (shape?.kind === 'list' && movesTo === undefined)
      this.#values.removeItems(currentEntries(this.#index, change), shape);
    for (const entry of allEntries(this.#index, change)) {
      if (isRenamed(entry)) continue;
      // What lies inside a scalar's entry belongs to other names, as does what is being added to any entry.
      const holdsOthers = added.has(entry as N) || (isScalar && entry.children && entry.form !== 'list');
      if (!holdsOthers) this.#values.remove(written([entry]).filter((each) => !isRenamed(each)));
      else if (entry.text !== undefined) cleared.add(originOf(entry) as N);
    }
  }

  /** Gives entries their new name where they stand, if all of them can take it. */
  #rename(moved: readonly Entry[], change: Change): boolean {
    const { name, from = '' } = change;
    const { parent } = this.#placeOf(change);
    const keys = new Map<N, string>();
    for (const { entry, node, head, tail } of keyParts<N>(moved, this.plan)) {
      const around = from.slice(0, from.length - head.length).toLowerCase();
      const fresh = name.slice(around.length);
      const isSpelled = from.toLowerCase() === around + head.toLowerCase() && name.toLowerCase().startsWith(around);
      const takesDots = node.key.includes('.') || this.#abilities.takesDots?.(node) === true;
      const belongsHere = node.parent === parent && (!fresh.includes('.') || takesDots);
      if (isPartial(entry) || !isSpelled || !this.#abilities.canRename(node, fresh + tail)) return false;
      if (!belongsHere && !this.#abilities.hasWholeName(node)) return false;
      keys.set(node, fresh + tail);
    }
    for (const [node, key] of keys) this.plan.renamed.set(node, key);
    return keys.size > 0;
  }

  /** Where a new name goes: into the innermost group that exists, or beside a dotted key that starts alike. */
  #placeOf({ name, hints }: Change): Place<N> {
    for (const group of groupsAround(name)) {
      const key = name.slice(group.length + 1);
      const found = findNamed(this.#index, group, hints);
      const place = this.#placeIn(found, key);
      if (place) return place;
    }
    return { parent: this.#root, key: name, dotted: true };
  }

  #placeIn(found: readonly Entry[], key: string): Place<N> | undefined {
    const nodes = found.filter((entry) => !isImpliedGroup(entry)) as N[];
    const last = nodes.at(-1);
    if (last?.parent && areNumbered(nodes) && key === String(nodes.length)) {
      return { parent: last.parent, key: last.key, dotted: false, after: last, isItem: true };
    }
    const parent = nodes.findLast((node) => this.#abilities.holdsMembers(node));
    if (parent) return { parent, key, dotted: true };
    const tail = found.findLast(isImpliedGroup)?.tails.findLast(({ text }) => text !== undefined);
    const after = tail && (originOf(tail) as N);
    if (!tail || !after?.parent) return undefined;
    return {
      parent: after.parent,
      key: after.key.slice(0, after.key.length - tail.key.length) + key,
      dotted: false,
      after,
    };
  }
}

export function planChanges<N extends Node<N>>(
  text: string,
  root: N,
  changes: readonly Change[],
  abilities: Abilities<N>,
): Plan<N> {
  const origins = new Map(changes.flatMap((change) => [...(change.hints?.itemOrigins ?? [])]));
  const planner = new Planner(text, root, abilities, origins);
  for (const change of changes) planner.set(change);
  for (const change of changes) if (change.value === undefined) planner.remove(change);
  for (const node of planner.plan.removed) planner.plan.renamed.delete(node);
  return planner.plan;
}
