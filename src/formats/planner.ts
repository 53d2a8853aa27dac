// Works out where each change goes in a tree. The same rules serve every built-in format.
import type { Change } from '../model/change.js';
import { isImpliedGroup, NameIndex, originOf } from '../model/name-index.js';
import { groupsAround } from '../model/names.js';
import { withoutStrangers } from '../model/shape.js';
import { areNumbered, type Entry } from '../model/tree.js';
import { draftOf, draftOfEntry } from './draft.js';
import { type Abilities, type Addition, type Node, Plan } from './plan.js';
import { ValuePlanner } from './value-planner.js';

interface Place<N> extends Omit<Addition<N>, 'draft'> {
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

  constructor(root: N, abilities: Abilities<N>) {
    this.#root = root;
    this.#index = NameIndex.of(root.children ?? []);
    this.#abilities = abilities;
    this.#values = new ValuePlanner(this.plan, abilities);
  }

  set(change: Change): void {
    const { name, value, shape, exact, from, besideValue, wholeKeys } = change;
    if (value === undefined) return;
    const found = withoutStrangers(this.#index.find(name, exact), shape);
    const moved = from === undefined ? [] : withoutStrangers(this.#index.find(from), shape);
    const copies = moved.length > 0 && !shape;
    if (copies) this.#values.remove(found);
    else if (found.length > 0 && this.#values.write(found, value, shape)) return;

    const { parent, key, dotted, ...where } = this.#placeOf(name, exact);
    const nodes = moved.map((entry) => entry as N);
    const stays = (node: N): boolean =>
      node.parent === parent && (!key.includes('.') || node.key.includes('.')) && this.#abilities.canRename(node, key);
    if (nodes.length > 0 && nodes.every(stays) && (copies || this.#values.isEditedInPlace(moved, value, shape))) {
      for (const node of nodes) this.plan.renamed.set(node, key);
      if (!copies) this.#values.write(moved, value, shape);
      return;
    }
    for (const draft of copies ? moved.map(draftOfEntry) : [draftOf(key, value, shape)]) {
      this.plan.add(parent, { ...where, draft: { ...draft, key, dotted, besideValue, wholeKeys, label: undefined } });
    }
  }

  /** Takes out every entry that could answer to the name, so that no earlier one comes back to life. */
  remove({ name, shape, exact }: Change): void {
    const { renamed, added, cleared } = this.plan;
    for (const entry of withoutStrangers(this.#index.findAll(name, exact), shape)) {
      if (renamed.has(entry as N)) continue;
      // What lies inside a scalar's entry belongs to other names, as does what is being added to any entry.
      const holdsOthers =
        added.has(entry as N) || (shape?.kind === 'scalar' && entry.children && entry.form !== 'list');
      if (!holdsOthers) this.#values.remove([entry]);
      else if (entry.text !== undefined) cleared.add(entry as N);
    }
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

export function planChanges<N extends Node<N>>(root: N, changes: readonly Change[], abilities: Abilities<N>): Plan<N> {
  const planner = new Planner(root, abilities);
  for (const change of changes) planner.set(change);
  for (const change of changes) if (change.value === undefined) planner.remove(change);
  return planner.plan;
}
