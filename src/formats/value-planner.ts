// Works out the least edit that makes existing entries hold a value, so that the parts that stay keep their bytes.
import { addTo, type Data, type DataRecord, isList, isScalar, own, sameData } from '../model/data.js';
import { isImpliedGroup, originOf } from '../model/name-index.js';
import { fieldsOf, type Items, itemsOf, membersOf, type Shape } from '../model/shape.js';
import { dataOf, type Entry, unpacked, winnerOf } from '../model/tree.js';
import { align } from './align.js';
import { type Draft, draftOf, draftOfEntry, joinItems, packed } from './draft.js';
import { holds } from './holds.js';
import type { Abilities, Node, Plan } from './plan.js';

/** For the parts of a value that only a validator knows. */
const ANY: Shape = { kind: 'any', read: (entries) => dataOf(entries) };

function partShape(shape: Shape | undefined, key: string): Shape | undefined {
  return shape?.kind === 'any' ? ANY : (shape?.item ?? shape?.fields?.get(key));
}

/** Whether this is an XML `add` whose `value` is a field, rather than the JSON of the whole object. */
function hasValueField(entry: Entry, shape: Shape | undefined): boolean {
  return entry.implied !== undefined && shape?.fields?.has('value') === true && unpacked(entry) === entry;
}

export class ValuePlanner<N extends Node<N>> {
  readonly #plan: Plan<N>;
  readonly #abilities: Abilities<N>;
  /** The cancelled children of each node, by key. */
  readonly #cancelled = new Map<N, Map<string, N[]>>();

  constructor(plan: Plan<N>, abilities: Abilities<N>) {
    this.#plan = plan;
    this.#abilities = abilities;
  }

  /** Returns false if the entries cannot take the value, and it needs a new one. */
  write(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    if (holds(found, value, shape)) return true;
    const node = this.#winner(found);
    const scalar = this.#asScalar(found, value, shape);
    if (scalar) {
      const fits = node !== undefined && this.#abilities.holdsText(node);
      if (fits) this.#plan.values.set(node, scalar);
      else if (node?.form === 'list') this.remove([node]);
      return fits;
    }
    if (isList(value) ? this.#writeList(found, value, shape) : this.#writeMembers(found, value as DataRecord, shape))
      return true;
    if (node) this.#replace(found, node, draftOf(node.key, value, shape));
    else this.remove(found);
    return node !== undefined;
  }

  /** Whether `write` only changes the text of one entry. */
  isEditedInPlace(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    const node = this.#winner(found);
    return node !== undefined && this.#abilities.holdsText(node) && this.#asScalar(found, value, shape) !== undefined;
  }

  remove(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (isImpliedGroup(entry)) this.remove(entry.tails);
      else for (const node of this.#withDuplicates(originOf(entry) as N)) this.#plan.removed.add(node);
    }
  }

  /** A node, and the earlier ones that it cancelled, which would come back to life without it. */
  #withDuplicates(node: N): N[] {
    const { parent } = node;
    if (!parent || parent.form === 'list') return [node];
    let byKey = this.#cancelled.get(parent);
    if (!byKey) {
      this.#cancelled.set(parent, (byKey = new Map<string, N[]>()));
      for (const child of parent.children ?? []) if (child.cancelled) addTo(byKey, child.key, child as N);
    }
    const duplicates = byKey.get(node.key) ?? [];
    byKey.delete(node.key);
    return [node, ...duplicates];
  }

  #winner(found: readonly Entry[]): N | undefined {
    const entry = winnerOf(found.filter((each) => !isImpliedGroup(each)));
    return entry && (originOf(entry) as N);
  }

  /** The value as one scalar, if it is one or its entry keeps it as one text. */
  #asScalar(found: readonly Entry[], value: Data, shape: Shape | undefined): Draft | undefined {
    if (isScalar(value)) return draftOf('', value, shape);
    const [only] = found;
    if (found.length > 1 || only?.text === undefined || hasValueField(only, shape)) return undefined;
    if (isList(value) && shape?.separator) return draftOf('', joinItems(value, shape.separator, only.text));
    const isJson = only.textOnly === true || (shape?.kind === 'any' && !this.#abilities.replacesInPlace);
    return isJson ? draftOf('', packed(draftOf('', value, shape))) : undefined;
  }

  #replace(found: readonly Entry[], node: N, draft: Draft): void {
    this.remove(found);
    if (this.#abilities.replacesInPlace) {
      this.#plan.removed.delete(node);
      this.#plan.values.set(node, draft);
    } else if (node.parent) {
      this.#plan.add(node.parent, { draft, after: node });
    }
  }

  /** Writes an item or a member that exists. */
  #writePart(found: readonly Entry[], value: Data, shape: Shape | undefined): void {
    const node = this.#winner(found);
    if (!this.write(found, value, shape) && node) this.#replace(found, node, draftOf(node.key, value, shape));
  }

  #writeList(found: readonly Entry[], values: readonly Data[], shape: Shape | undefined): boolean {
    const item = partShape(shape, '');
    const list = itemsOf(found, item);
    const holder = this.#winner(found.slice(-1));
    if (list?.layout === 'numbered' && list.items.length > 0 && values.length > 0) {
      return this.#writeMembers(found, Object.fromEntries(values.entries()), shape);
    }
    if (!list || !holder || !this.#keepsLayout(list, holder, values)) return false;

    this.#writeItems(holder, list.items, values, item);
    if (values.length === 0) this.#plan.emptied.set(holder, 'list');
    return true;
  }

  #writeItems(holder: N, items: Items['items'], values: readonly Data[], item: Shape | undefined): void {
    const olds = items.map((entries) => (item ? item.read(entries) : dataOf(entries)));
    const steps = align(olds, values);
    // An object that goes here and comes there has moved, and takes its undeclared fields along.
    const going = steps.flatMap(({ old, fresh }) =>
      old !== undefined && fresh === undefined && item?.fields ? old : [],
    );
    const moving = new Map(going.map((old) => [JSON.stringify(olds[old]), items[old] ?? []]));
    const first = this.#winner(items[0] ?? []);
    let after: N | undefined;
    for (const { old, fresh } of steps) {
      const entries = old === undefined ? undefined : items[old];
      const value = values[fresh ?? -1];
      if (entries) {
        if (value === undefined) this.remove(entries);
        else if (!sameData(olds[old ?? -1], value)) this.#writePart(entries, value, item);
        after = this.#winner(entries);
      } else if (value !== undefined) {
        const neighbour = after ?? first;
        const [moved] = moving.get(JSON.stringify(value)) ?? [];
        const draft = moved ? draftOfEntry(moved) : draftOf(neighbour?.key ?? 'item', value, item);
        this.#plan.add(neighbour?.parent ?? holder, { draft, after, before: after ? undefined : first, isItem: true });
      }
    }
  }

  /** Whether the new items would read back in the layout that the old ones have. */
  #keepsLayout({ layout }: Items, holder: N, values: readonly Data[]): boolean {
    if (layout === 'wrapped')
      return holder.form !== undefined && (this.#abilities.nestsItems || values.every(isScalar));
    if (layout === 'numbered' || !this.#abilities.repeats(holder)) return false;
    // A lone entry that is empty or holds a list would read as the wrapper of the items.
    const [first = '', second] = values;
    return second !== undefined || (isScalar(first) ? first !== '' : !isList(first) && Object.keys(first).length > 0);
  }

  #writeMembers(found: readonly Entry[], values: DataRecord, shape: Shape | undefined): boolean {
    const isHolder = (entry: Entry): boolean =>
      !isImpliedGroup(entry) && this.#abilities.holdsMembers(originOf(entry) as N);
    const add = found.find((entry) => hasValueField(entry, shape));
    const holder = add ?? found.findLast(isHolder);
    const tail = found.findLast(isImpliedGroup)?.tails.at(-1);
    const isEmpty = Object.keys(values).length === 0;
    const isOther = holder && (holder.form === 'list' || Boolean(holder.text) || (!holder.children && !holder.form));
    if (holder ? isOther && !add : !tail || isEmpty) return false;

    const field = shape?.fields && fieldsOf(found, shape);
    const fields = field && [...shape.fields.keys()].map((key) => [key, field(key)] as const);
    const members = fields ? new Map(fields) : membersOf(found, shape?.item);
    for (const [key, old] of members) {
      const isAbsent = winnerOf(old)?.literal === null && shape?.kind !== 'any';
      if (own(values, key) === undefined && !isAbsent) this.remove(old);
    }
    for (const [key, value] of Object.entries(values)) {
      const old = members.get(key) ?? [];
      const part = partShape(shape, key);
      // A field that is left out reads as its default already.
      if (old.length === 0 && fields && sameData(part?.fallback, value)) continue;
      if (old.length > 0) this.#writePart(old, value, part);
      else if (holder) this.#plan.add(originOf(holder) as N, { draft: draftOf(key, value, part) });
      else if (tail) this.#addBeside(tail, key, value, part);
    }
    if (holder && isEmpty) this.#plan.emptied.set(originOf(holder) as N, 'record');
    return true;
  }

  /** Adds a member to a record that is spelled as dotted keys. */
  #addBeside(tail: Entry, key: string, value: Data, shape: Shape | undefined): void {
    const after = originOf(tail) as N;
    const start = after.key.slice(0, after.key.length - tail.key.length);
    if (after.parent) this.#plan.add(after.parent, { draft: draftOf(start + key, value, shape), after });
  }
}
