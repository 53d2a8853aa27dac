import { addTo, type Data } from '../../model/data.js';
import type { Entry } from '../../model/tree/tree.js';
import type { NewEntry } from './new-entry.js';
import type { Extent } from './extent.js';

/** An entry of a built-in format, which knows where it stands. */
export interface Node<N> extends Entry {
  readonly parent: N | undefined;
}

/** The node of the whole text, if `parse` gave these entries. Those from a cache do not know it. */
export function rootOf<N extends Node<N>>(entries: readonly Entry[]): N | undefined {
  return (entries[0] as N | undefined)?.parent;
}

interface Cancellable {
  cancelled?: boolean;
  readonly children?: readonly Cancellable[];
}

/** Marks a node, and all inside it, as no longer counting. */
export function cancel(node: Cancellable): void {
  node.cancelled = true;
  node.children?.forEach(cancel);
}

export interface Addition<N> {
  readonly newEntry: NewEntry;
  /** The sibling to follow, or the first item, to go before it. With neither, it goes last. */
  readonly after?: N;
  readonly before?: N;
  /** With `before`: where the lines of that item start, its comments included. */
  readonly top?: number;
  /** It is one more item of a list, and is to look like its neighbour. */
  readonly isItem?: boolean;
  /** With `isItem`: what the type of the list calls an item. */
  readonly element?: string;
}

/** What a format can do, as far as planning an edit needs to know. */
export interface Abilities<N> {
  /** Whether a value can be written into this node. */
  holdsText(node: N): boolean;
  /** Whether a new member can be added to this node. */
  holdsMembers(node: N): boolean;
  /** Whether this list can take the value as an item, where not every list can take all. */
  holdsItem?(node: N, value: Data): boolean;
  /** Whether this list has text of its own around its items. By default it has where the format `nestsItems`. */
  wrapsItems?(node: N): boolean;
  /** Whether repeating this node's key makes a list. */
  repeats(node: N): boolean;
  /** Whether this node can take another key where it stands. */
  canRename(node: N, key: string): boolean;
  /** Whether this node's key is a whole name, which can become any other, as that of an INI section can. */
  hasWholeName(node: N): boolean;
  /** Whether a key with dots is at home in this node, although its own has none. */
  takesDots?(node: N): boolean;
  /** Where an item of a list stands. */
  extentOf(text: string, node: N): Extent;
  /** Whether the items of a list can be lists, records or objects without being numbered. */
  readonly nestsItems: boolean;
  /** Whether any value can take the place of any other, as in JSON. */
  readonly replacesInPlace: boolean;
}

/** All that one save does to a tree. A format turns it into splices. */
export class Plan<N> {
  /** Nodes that get a new value. */
  readonly values = new Map<N, NewEntry>();
  readonly removed = new Set<N>();
  /** Nodes that lose their own value, and keep what is inside them. */
  readonly cleared = new Set<N>();
  /** Lists and records that lose their last member, and must still read as empty ones. */
  readonly emptied = new Map<N, 'list' | 'record'>();
  /** Records and objects whose members are written. They must not vanish, even if each of those is left out. */
  readonly written = new Set<N>();
  readonly renamed = new Map<N, string>();
  /** Nodes that hold other variables, and must not follow the entry that they lie in when it is renamed. */
  readonly staying = new Set<N>();
  /** For each list whose order changes: the items that take each other's places. */
  readonly moved: { readonly from: Extent; readonly to: Extent }[][] = [];
  /** The items among the removed nodes, whose comments go too. */
  readonly dropped: Extent[] = [];
  /** By parent. */
  readonly added = new Map<N, Addition<N>[]>();

  /** The key that a node will have. */
  keyOf(node: N & Entry): string {
    return this.renamed.get(node) ?? node.key;
  }

  /** Where the items start that change places. */
  movedStarts(): Set<number> {
    return new Set(this.moved.flat().map(({ from }) => from.body.start));
  }

  add(parent: N, addition: Addition<N>): void {
    addTo(this.added, parent, addition);
  }
}

/** The new entries that go to one place. */
export interface Additions<N> extends Addition<N> {
  readonly newEntries: NewEntry[];
}

/** The additions to one parent, taken together by the place where they go. */
export function byPlace<N>(additions: readonly Addition<N>[]): Additions<N>[] {
  const places = new Map<N | 'first' | undefined, Additions<N>>();
  for (const addition of additions) {
    const anchor = addition.before ? 'first' : addition.after;
    const place = places.get(anchor) ?? { ...addition, newEntries: [] };
    place.newEntries.push(addition.newEntry);
    places.set(anchor, place);
  }
  return [...places.values()];
}
