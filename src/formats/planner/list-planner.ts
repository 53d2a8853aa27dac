// Works out how the stored items of a list are kept, moved, removed and joined by new ones.
import { type Data, isScalar, sameData } from '../../model/data.js';
import { originOf } from '../../model/tree/name-index.js';
import type { Items, Shape } from '../../model/tree/shape.js';
import type { Entry } from '../../model/tree/tree.js';
import type { Item } from './arrange.js';
import { newEntryOf } from './new-entry.js';
import { type Extent, hasComments } from './extent.js';
import type { Abilities, Node, Plan } from './plan.js';

/** What planning one list needs from the planner of values. */
export interface PartWriter {
  writePart(found: readonly Entry[], value: Data, shape: Shape | undefined): void;
  remove(entries: readonly Entry[]): void;
}

export interface ListEdit<N> {
  readonly holder: N;
  readonly stored: Items;
  /** What each stored item reads as. */
  readonly olds: readonly (Data | undefined)[];
  readonly items: readonly Item[];
  readonly itemShape: Shape | undefined;
  readonly element?: string;
}

/** Whether the items stand inside something that is written, such as brackets. */
export function isWrapped<N>({ layout }: Items, holder: N, abilities: Abilities<N>): boolean {
  return layout === 'wrapped' && (abilities.wrapsItems?.(holder) ?? abilities.nestsItems);
}

/** Plans one list whose items are told by their order. */
export class ListPlanner<N extends Node<N>> {
  readonly #nodes: readonly N[];

  constructor(
    private readonly text: string,
    private readonly plan: Plan<N>,
    private readonly abilities: Abilities<N>,
    private readonly list: ListEdit<N>,
  ) {
    this.#nodes = list.stored.items.flat().map((entry) => originOf(entry) as N);
  }

  write(writer: PartWriter): void {
    const { holder, stored, olds, itemShape, element } = this.list;
    const items = this.#withEditedScalars();
    const kept = items.flatMap(({ old }) => old ?? []);
    // The items that stay fill the places that they had between them, in their new order.
    const places = kept.toSorted((a, b) => a - b);
    const moves = kept.flatMap((old, at) => {
      const place = places[at] ?? old;
      return place === old ? [] : { from: this.#extentAt(old), to: this.#extentAt(place) };
    });
    if (moves.length > 0) this.plan.moved.push(moves);

    const [first] = this.#nodes;
    let passed = 0;
    for (const { old, value } of items) {
      if (old !== undefined) passed++;
      if (value === undefined || sameData(olds[old ?? -1], value)) continue;
      if (old !== undefined) {
        writer.writePart(stored.items[old] ?? [], value, itemShape);
        continue;
      }
      const after = this.#nodes[places[passed - 1] ?? -1];
      const neighbour = after ?? first;
      const newEntry = newEntryOf(neighbour ? this.plan.keyOf(neighbour) : 'item', value, itemShape);
      const where = after || !first ? { after } : { before: first, top: this.#extentAt(0).above?.start };
      this.plan.add(neighbour?.parent ?? holder, { newEntry, ...where, isItem: true, element });
    }

    const stays = new Set(kept);
    for (const [old, entries] of stored.items.entries()) {
      if (stays.has(old)) continue;
      const extent = this.#extentAt(old);
      writer.remove(entries);
      this.plan.dropped.push(extent);
    }
  }

  /** A scalar that takes the place of another is written into it, and so keeps its spelling, unless that has more. */
  #withEditedScalars(): Item[] {
    const { items } = this.list;
    const stays = new Set(items.map(({ old }) => old));
    const places = items.flatMap(({ old }) => old ?? []).sort((a, b) => a - b);
    let passed = 0;
    let next = 0;
    return items.map((item) => {
      if (item.old !== undefined) next = (places[passed++] ?? 0) + 1;
      if (item.old !== undefined || item.value === undefined || !isScalar(item.value)) return item;
      const node = this.#nodes[next];
      if (!node || stays.has(next) || node.children || hasComments(this.text, this.#extentAt(next))) return item;
      return { old: next++, value: item.value };
    });
  }

  #extentAt(at: number): Extent {
    const measure = (node: N | undefined): Extent => this.abilities.extentOf(this.text, node ?? this.list.holder);
    const extent = measure(this.#nodes[at]);
    const { above } = extent;
    const hasWrapper = isWrapped(this.list.stored, this.list.holder, this.abilities);
    // The only table of a TOML array is marked as an item, and its comment must not pass to a successor.
    const isLone = this.#nodes.length === 1 && this.list.stored.layout === 'wrapped' && this.abilities.nestsItems;
    if (at > 0 || hasWrapper || isLone || !above || above.start === above.end) return extent;
    // With no wrapper to stand above, a comment on the first item alone is most likely about the whole list.
    const isCommented = (node: N): boolean => hasComments(this.text, { ...measure(node), beside: undefined });
    return this.#nodes.slice(1).some(isCommented) ? extent : { ...extent, above: { ...above, start: above.end } };
  }
}
