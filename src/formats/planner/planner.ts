// Works out where each change goes in a tree. The same rules serve every built-in format.
import type { Change } from '../../model/change.js';
import { allEntries, currentEntries, isPartial, movedEntries, written } from '../../model/changed-entries.js';
import { isImpliedGroup, NameIndex, originOf } from '../../model/name-index.js';
import { groupsAround } from '../../model/names.js';
import { areNumbered, type Entry } from '../../model/tree.js';
import { copyOfEntry } from './new-entry.js';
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

  constructor(text: string, root: N, abilities: Abilities<N>, origins: Change['origins']) {
    this.#root = root;
    this.#index = NameIndex.of(root.children ?? []);
    this.#abilities = abilities;
    this.#values = new ValuePlanner(text, this.plan, abilities, origins);
  }

  set(change: Change): void {
    const { name, value, shape, exact, besideValue, wholeKeys } = change;
    if (value === undefined) return;
    for (const entry of written(change.apart?.flatMap((other) => this.#index.findAll(other)) ?? [])) {
      for (let node = originOf(entry) as N | undefined; node; node = node.parent) this.plan.staying.add(node);
    }
    const found = currentEntries(this.#index, change);
    const moved = movedEntries(this.#index, change);
    const copies = moved.length > 0 && !shape;
    if (copies) this.#values.remove(found);
    else if (found.length > 0 && this.#values.write(found, value, shape)) return;

    const { parent, key, dotted, ...where } = this.#placeOf(name, exact);
    const stored = found.length > 0 && !copies ? found : moved;
    const canStay =
      copies || Boolean(shape?.item ?? shape?.fields) || this.#values.isEditedInPlace(moved, value, shape);
    if (stored === moved && canStay && this.#rename(moved, change, parent)) {
      if (copies || this.#values.write(moved, value, shape)) return;
    }
    for (const newEntry of copies
      ? moved.map(copyOfEntry)
      : [this.#values.rewriter.newEntry(key, value, shape, stored)]) {
      this.plan.add(parent, {
        ...where,
        newEntry: { ...newEntry, key, dotted, besideValue, wholeKeys, label: undefined },
      });
    }
  }

  /** Takes out every entry that could answer to the name, so that no earlier one comes back to life. */
  remove(change: Change): void {
    const { renamed, added, cleared } = this.plan;
    const isScalar = change.shape?.kind === 'scalar';
    const isRenamed = (entry: Entry): boolean => renamed.has(originOf(entry) as N);
    for (const entry of allEntries(this.#index, change)) {
      if (isRenamed(entry)) continue;
      // What lies inside a scalar's entry belongs to other names, as does what is being added to any entry.
      const holdsOthers = added.has(entry as N) || (isScalar && entry.children && entry.form !== 'list');
      if (!holdsOthers) this.#values.remove(written([entry]).filter((each) => !isRenamed(each)));
      else if (entry.text !== undefined) cleared.add(originOf(entry) as N);
    }
  }

  /** Gives entries their new name where they stand, if all of them can take it. `parent` is where a new one would go. */
  #rename(moved: readonly Entry[], { name, from = '' }: Change, parent: N): boolean {
    const keys = new Map<N, string>();
    for (const { entry, node, head, tail } of keyParts<N>(moved, this.plan)) {
      const around = from.slice(0, from.length - head.length).toLowerCase();
      const fresh = name.slice(around.length);
      const isSpelled = from.toLowerCase() === around + head.toLowerCase() && name.toLowerCase().startsWith(around);
      const belongsHere = node.parent === parent && (!fresh.includes('.') || node.key.includes('.'));
      if (isPartial(entry) || !isSpelled || !this.#abilities.canRename(node, fresh + tail)) return false;
      if (!belongsHere && !this.#abilities.hasWholeName(node)) return false;
      keys.set(node, fresh + tail);
    }
    for (const [node, key] of keys) this.plan.renamed.set(node, key);
    return keys.size > 0;
  }

  /** Where a new name goes: into the innermost group that exists, or beside a dotted key that starts alike. */
  #placeOf(name: string, exact?: boolean): Place<N> {
    for (const group of groupsAround(name)) {
      const key = name.slice(group.length + 1);
      const found = this.#index.find(group, exact);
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
  const origins = new Map(changes.flatMap((change) => [...(change.origins ?? [])]));
  const planner = new Planner(text, root, abilities, origins);
  for (const change of changes) planner.set(change);
  for (const change of changes) if (change.value === undefined) planner.remove(change);
  for (const node of planner.plan.removed) planner.plan.renamed.delete(node);
  return planner.plan;
}
