import { addTo } from '../data.js';
import { joinName } from '../names.js';
import { areNumbered, asLongList, byKey, type Entry } from './tree.js';

/** The tail of a dotted key, seen from a group that the key runs through: `size` of `"window.size"`. */
export interface Tail extends Entry {
  readonly origin: Entry;
}

/** A group that exists only as the start of dotted keys. */
export interface ImpliedGroup extends Entry {
  readonly tails: Tail[];
}

export function isImpliedGroup(entry: Entry): entry is ImpliedGroup {
  return 'tails' in entry;
}

/** The entry that really stands in the text. */
export function originOf(entry: Entry): Entry {
  return 'origin' in entry ? originOf((entry as Tail).origin) : entry;
}

/** Spelled out, as spreading entries of many shapes is slow, and this runs for every dot in a key. */
function tailOf(origin: Entry, key: string): Tail {
  if (origin.longList) {
    const { form, cancelled, line, column, longList } = origin;
    return asLongList({ key, form, cancelled, line, column, origin }, longList, () => origin.children);
  }
  const { text, children, form, literal, textOnly, isCollection, cancelled, implied, line, column } = origin;
  return { key, text, children, form, literal, textOnly, isCollection, cancelled, implied, line, column, origin };
}

const NONE: readonly Entry[] = [];
// A property of the tree, since a WeakMap would keep every old tree in memory until a full collection.
const INDEX = Symbol('index');

/** Finds entries by dotted name, however the name is split over nested and dotted keys. */
export class NameIndex {
  /** Whether some entry no longer counts. */
  hasCancelled = false;
  /** Entries by name, in the order of the text. Repeated groups are merged, and cancelled entries included. */
  readonly #entries = new Map<string, Entry[]>();
  readonly #roots: readonly Entry[];
  /** Spellings by lower-case name, made at the first miss. */
  #spellings: Map<string, string[]> | undefined;
  /** Whether some key repeats, so that names with numbers in them are still to be added. */
  #unnumbered = false;
  /** The long lists whose items are still to be added, by name. */
  readonly #closed = new Map<string, Entry>();

  /** The index of a tree. It is made once, as reading, editing and checking all ask for it. */
  static of(entries: readonly Entry[]): NameIndex {
    let index = (entries as { [INDEX]?: NameIndex })[INDEX];
    if (!index) Reflect.defineProperty(entries, INDEX, { value: (index = new NameIndex(entries)) });
    return index;
  }

  constructor(entries: readonly Entry[]) {
    this.#roots = entries;
    this.#addAll(entries, '', { opensLists: false });
    // Where other entries have a list's name, the order of the text decides between its items and theirs.
    if ([...this.#closed.keys()].every((name) => this.#entries.get(name)?.length === 1)) return;
    this.#entries.clear();
    this.#closed.clear();
    this.#addAll(entries, '', { opensLists: true });
  }

  /** The entries at the top of the tree. */
  get roots(): readonly Entry[] {
    return this.#roots;
  }

  /** Every name that has a value, with its entry. A long list may count as one value. */
  eachValue(visit: (name: string, entry: Entry) => void): void {
    for (const [name, entries] of this.#entries) {
      const entry = entries.find(({ text, cancelled }) => (text !== undefined || this.#closed.has(name)) && !cancelled);
      if (entry) visit(name, entry);
    }
  }

  /** The name itself if the tree has it, else the names that differ from it only in letter case. */
  spellingsOf(name: string): readonly string[] {
    if (this.#live(name).length > 0) return [name];
    return this.#allSpellings(name).filter((spelling) => this.#live(spelling).length > 0);
  }

  /** The entries that count for a name: under its exact spelling, else under the only other one. */
  find(name: string): readonly Entry[] {
    const found = this.#live(name);
    if (found.length > 0) return found;
    const [only, another] = this.spellingsOf(name);
    return only === undefined || another !== undefined ? NONE : this.#live(only);
  }

  /** As `find`, but in this letter case only. */
  findExact(name: string): readonly Entry[] {
    const found = this.#live(name);
    if (found.length > 0 || !this.#unnumbered) return found;
    this.#numberRepeats();
    return this.#live(name);
  }

  /** Every entry that could answer to a name once the others are gone. */
  findAll(name: string): Entry[] {
    return this.#allSpellings(name).flatMap((spelling) => this.#entries.get(spelling) ?? NONE);
  }

  /** As `findAll`, but in this letter case only. */
  findAllExact(name: string): Entry[] {
    this.#numberRepeats();
    this.#openListsAround(name);
    return [...(this.#entries.get(name) ?? NONE)];
  }

  #openListsAround(name: string): void {
    if (this.#closed.size === 0) return;
    for (const [list, entry] of this.#closed) {
      if (!name.toLowerCase().startsWith(`${list.toLowerCase()}.`)) continue;
      const { children = [] } = entry;
      this.#closed.delete(list);
      this.#spellings = undefined;
      this.#addAll(children, list, { opensLists: true });
    }
  }

  #live(name: string): readonly Entry[] {
    this.#openListsAround(name);
    const entries = this.#entries.get(name) ?? NONE;
    return entries.some((entry) => entry.cancelled) ? entries.filter((entry) => !entry.cancelled) : entries;
  }

  #allSpellings(name: string): readonly string[] {
    this.#numberRepeats();
    this.#openListsAround(name);
    if (!this.#spellings) {
      this.#spellings = new Map();
      for (const known of this.#entries.keys()) addTo(this.#spellings, known.toLowerCase(), known);
    }
    return this.#spellings.get(name.toLowerCase()) ?? [];
  }

  #addAll(entries: readonly Entry[], prefix: string, how: { readonly opensLists: boolean }): void {
    for (const entry of entries) {
      const name = this.#add(entry, prefix, entry.key);
      if (entry.longList && !how.opensLists) this.#closed.set(name, entry);
      else if (entry.children) this.#addAll(entry.children, name, how);
    }
  }

  /** Adds the names with numbers in them, which few lookups need. */
  #numberRepeats(): void {
    if (!this.#unnumbered) return;
    this.#addNumbered(this.#roots, '', { inRepeat: false });
    this.#unnumbered = false;
  }

  #addNumbered(entries: readonly Entry[], prefix: string, around: { readonly inRepeat: boolean }): void {
    for (const [key, same] of byKey(entries)) {
      const numbered = areNumbered(same);
      const within = numbered ? { inRepeat: true } : around;
      same.forEach((entry, index) => {
        const step = numbered ? `${key}.${index}` : key;
        if (numbered) addTo(this.#entries, joinName(prefix, step), entry);
        else if (around.inRepeat) this.#add(entry, prefix, key);
        if (entry.children) this.#addNumbered(entry.children, joinName(prefix, step), within);
      });
    }
  }

  #add(entry: Entry, prefix: string, key: string): string {
    const name = joinName(prefix, key);
    const same = this.#entries.get(name);
    if (same) same.push(entry);
    else this.#entries.set(name, [entry]);
    if (entry.cancelled) this.hasCancelled = true;
    if (same && entry.form === 'element') this.#unnumbered = true;
    for (let dot = key.indexOf('.', 1); dot > 0; dot = key.indexOf('.', dot + 1)) {
      this.#addTail(joinName(prefix, key.slice(0, dot)), tailOf(entry, key.slice(dot + 1)));
    }
    return name;
  }

  #addTail(name: string, tail: Tail): void {
    let group = this.#entries.get(name)?.findLast(isImpliedGroup);
    if (!group || group.cancelled !== tail.cancelled) {
      const tails: Tail[] = [];
      group = { key: '', line: tail.line, column: tail.column, cancelled: tail.cancelled, children: tails, tails };
      addTo(this.#entries, name, group);
    }
    group.tails.push(tail);
  }
}
