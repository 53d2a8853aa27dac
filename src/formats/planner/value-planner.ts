// Works out the least edit that makes existing entries hold a value, so that the parts that stay keep their bytes.
import { isNull, opened } from '../../model/untyped/bare-text.js';
import { freeItems, freeMembers } from '../../model/untyped/free-form.js';
import type { ItemOrigins } from '../../model/change.js';
import { isPartial, written } from '../changed-entries.js';
import { addTo, type Data, type DataRecord, isList, isScalar, own, sameData } from '../../model/data.js';
import { isImpliedGroup, originOf } from '../../model/tree/name-index.js';
import { entriesByPart, isFreeForm, type Items, itemsOf, type Shape } from '../../model/tree/shape.js';
import { type Entry, unpacked, winnerOf } from '../../model/tree/tree.js';
import { arrange, type Item } from './arrange.js';
import { joinedEntry, type NewEntry, newEntryOf, packed, partShape } from './new-entry.js';
import { holdsBad, isBad } from './bad-members.js';
import { holds } from './holds.js';
import { keyParts } from './keys.js';
import { isWrapped, ListPlanner } from './list-planner.js';
import type { Abilities, Node, Plan } from './plan.js';
import { Rewriter } from './rewrite.js';

/** Whether this is an XML `add` whose `value` is a field, rather than the JSON of the whole object. */
function hasValueField(entry: Entry, shape: Shape | undefined): boolean {
  return entry.implied !== undefined && shape?.fields?.has('value') === true && unpacked(entry) === entry;
}

/** Whether the entries spell out a list, record or object, where the type has one. */
function hasParts(found: readonly Entry[], shape: Shape | undefined): boolean {
  if (!shape || shape.kind === 'scalar') return false;
  return found.length > 1 || found.some((entry) => entry.children && entry.text === undefined && !isNull(entry));
}

function saysNull(found: readonly Entry[], shape: Shape | undefined): boolean {
  const [only, another] = found;
  if (!only || another) return false;
  return isNull(only) || (only.text === 'null' && shape?.read(found) === null);
}

export class ValuePlanner<N extends Node<N>> {
  readonly rewriter: Rewriter;
  readonly #text: string;
  readonly #origins: ItemOrigins;
  readonly #plan: Plan<N>;
  readonly #abilities: Abilities<N>;
  /** The cancelled children of each node, by key. */
  readonly #cancelled = new Map<N, Map<string, N[]>>();

  constructor(text: string, plan: Plan<N>, abilities: Abilities<N>, origins: ItemOrigins) {
    this.rewriter = new Rewriter(origins);
    this.#text = text;
    this.#origins = origins;
    this.#plan = plan;
    this.#abilities = abilities;
  }

  /** Returns false if the entries cannot take the value, and it needs a new one. */
  write(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    if (holds(found, value, shape)) return true;
    const node = this.#winner(found);
    if (isScalar(value) && hasParts(found, shape)) return this.#writeAnew(found, value, shape);
    const scalar = this.#asScalar(found, value, shape);
    if (scalar) {
      const fits = node !== undefined && this.#abilities.holdsText(node);
      if (fits) this.#plan.values.set(node, scalar);
      else if (node?.form === 'list') this.remove([node]);
      return fits;
    }
    return this.#writeParts(found, value, shape) || this.#writeAnew(found, value, shape);
  }

  /** Returns false if the value cannot take the place of the entries. They go in either case. */
  #writeAnew(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    const node = this.#winner(found);
    const isText = isScalar(value) || shape?.kind === 'any';
    const fits = node !== undefined && !(isText && this.#abilities.hasWholeName(node));
    if (fits) this.#replace(found, node, value, shape);
    else this.remove(found);
    return fits;
  }

  #writeParts(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    if (saysNull(found, shape)) return false;
    const { replacesInPlace } = this.#abilities;
    if (isFreeForm(shape) && (!replacesInPlace || found.some(isImpliedGroup)))
      return this.#writeLeaves(found, value, shape);
    if (!isList(value)) return this.#writeMembers(found, value as DataRecord, shape);
    // An object whose keys are numbers would stay an object.
    const staysObject = replacesInPlace && shape?.kind === 'any' && winnerOf(found)?.form !== 'list';
    return !staysObject && this.#writeList(found, value, shape);
  }

  /** Json or a tuple that someone has spelled out keeps that layout, for as long as it has the same parts. */
  #writeLeaves(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    const old = shape?.read(found);
    if (!shape?.part || old === undefined || isScalar(old) || isList(old) !== isList(value)) return false;
    if (found.some((entry) => opened(entry) !== entry)) return false;
    const items = isList(value) ? (freeItems(found) ?? itemsOf(found)?.items ?? []) : undefined;
    const olds = items ? new Map(items.map((entries, at) => [String(at), entries])) : freeMembers(found);
    const parts = Object.entries(value as DataRecord);
    if (parts.length !== olds.size || !parts.every(([key]) => olds.has(key))) return false;
    for (const [key, part] of parts) this.writePart(olds.get(key) ?? [], part, shape.part(key));
    return true;
  }

  /** Whether `write` only changes the text of one entry. */
  isEditedInPlace(found: readonly Entry[], value: Data, shape: Shape | undefined): boolean {
    const node = this.#winner(found);
    return node !== undefined && this.#abilities.holdsText(node) && this.#asScalar(found, value, shape) !== undefined;
  }

  remove(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (isImpliedGroup(entry) || isPartial(entry)) this.remove(entry.children ?? []);
      else for (const node of this.#withDuplicates(originOf(entry) as N)) this.#plan.removed.add(node);
    }
  }

  /** Takes the comments of a list's items along when the list goes. Those inside a wrapper go with that anyway. */
  removeItems(found: readonly Entry[], { item: itemShape }: Shape): void {
    const stored = found.some(({ textOnly }) => textOnly) ? undefined : itemsOf(found, itemShape);
    const holder = this.#winner(found);
    if (!stored || (holder && isWrapped(stored, holder, this.#abilities))) return;
    if (stored.layout === 'numbered') this.#writeNumbered(found, stored, [], itemShape);
    else if (holder && (stored.layout === 'wrapped' || stored.items.length > 1)) {
      const emptied = { holder, stored, olds: [], items: [], itemShape };
      new ListPlanner(this.#text, this.#plan, this.#abilities, emptied).write(this);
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
  #asScalar(found: readonly Entry[], value: Data, shape: Shape | undefined): NewEntry | undefined {
    if (isScalar(value)) return newEntryOf('', value, shape);
    const [only] = found;
    if (found.length > 1 || only?.text === undefined || hasValueField(only, shape)) return undefined;
    if (isList(value) && shape?.separator) return joinedEntry('', value, shape, only.text);
    const isJson = only.textOnly === true || (shape?.kind === 'any' && !this.#abilities.replacesInPlace);
    if (isJson && isFreeForm(shape)) return newEntryOf('', value, shape);
    return isJson ? newEntryOf('', packed(this.rewriter.newEntry('', value, shape, found))) : undefined;
  }

  #replace(found: readonly Entry[], node: N, value: Data, shape: Shape | undefined): void {
    const newEntry = this.rewriter.newEntry(this.#plan.keyOf(node), value, shape, found);
    this.remove(found);
    if (this.#abilities.replacesInPlace) {
      this.#plan.removed.delete(node);
      this.#plan.values.set(node, newEntry);
    } else if (node.parent) {
      this.#plan.add(node.parent, { newEntry, after: node });
    }
  }

  /** Writes an item or a member that exists. */
  writePart(found: readonly Entry[], value: Data, shape: Shape | undefined): void {
    if (this.write(found, value, shape)) return;
    const node = this.#winner(found);
    const [part] = keyParts(found.slice(-1), this.#plan);
    if (node) this.#replace(found, node, value, shape);
    else if (part?.node.parent) {
      this.#plan.add(part.node.parent, {
        newEntry: this.rewriter.newEntry(part.head, value, shape, found),
        after: part.node,
      });
    }
  }

  #writeList(found: readonly Entry[], values: readonly Data[], shape: Shape | undefined): boolean {
    const itemShape = partShape(shape, '');
    const stored = itemsOf(found, itemShape);
    if (!stored) return false;
    const { olds, items } = arrange(stored.items, values, shape, this.#origins.get(values));
    if (stored.layout === 'numbered') return this.#writeNumbered(found, stored, items, itemShape);
    const holder = this.#winner(found.slice(-1));
    const all = items.map(({ value }) => (value === undefined ? { bad: true } : value));
    if (!holder || !this.#keepsLayout(stored, holder, all)) return false;

    const list = { holder, stored, olds, items, itemShape, element: shape?.element };
    new ListPlanner(this.#text, this.#plan, this.#abilities, list).write(this);
    if (items.length === 0) this.#plan.emptied.set(holder, 'list');
    return true;
  }

  /** Items whose keys are their numbers stay where they are, and get their new numbers. */
  #writeNumbered(found: readonly Entry[], stored: Items, items: readonly Item[], shape: Shape | undefined): boolean {
    const addMember = this.#memberAdder(found, undefined);
    const stays = new Set(items.map(({ old }) => old));
    const gone = stored.items.filter((_entries, old) => !stays.has(old)).flat();
    const isReplaced = !addMember || stored.items.length === 0 || items.length === 0;
    if (isReplaced && this.#abilities.replacesInPlace) return false;
    for (const entry of written(gone))
      this.#plan.dropped.push(this.#abilities.extentOf(this.#text, originOf(entry) as N));
    if (isReplaced) return false;
    this.remove(gone);
    for (const [at, { old, value }] of items.entries()) {
      const entries = stored.items[old ?? -1];
      for (const { node, head, tail } of keyParts(entries ?? [], this.#plan)) {
        const key = head.replace(/\d+$/, String(at)) + tail;
        if (key !== node.key) this.#plan.renamed.set(node, key);
      }
      if (value === undefined) continue;
      if (entries) this.writePart(entries, value, shape);
      else addMember(newEntryOf(String(at), value, shape));
    }
    return true;
  }

  /** Whether the new items would read back in the layout that the old ones have. */
  #keepsLayout({ layout }: Items, holder: N, values: readonly Data[]): boolean {
    if (values.some((value) => this.#abilities.holdsItem?.(holder, value) === false)) return false;
    if (layout === 'wrapped')
      return holder.form !== undefined && (this.#abilities.nestsItems || values.every(isScalar));
    if (!this.#abilities.repeats(holder)) return false;
    // A section cannot be null.
    if (values.includes(null) && !this.#abilities.holdsText(holder)) return false;
    // A lone entry that is empty, null or holds a list would be taken for the list itself.
    const [first = '', second] = values;
    if (second !== undefined) return true;
    if (isScalar(first)) return first !== '' && first !== null && first !== 'null';
    return !isList(first) && Object.keys(first).length > 0;
  }

  /** The entry that takes new members. */
  #holder(found: readonly Entry[], shape: Shape | undefined): Entry | undefined {
    const isHolder = (entry: Entry): boolean =>
      !isImpliedGroup(entry) && this.#abilities.holdsMembers(originOf(entry) as N);
    return found.find((entry) => hasValueField(entry, shape)) ?? found.findLast(isHolder);
  }

  /** The way to add a member to these entries, unless they are no record. */
  #memberAdder(found: readonly Entry[], shape: Shape | undefined): ((newEntry: NewEntry) => void) | undefined {
    const holder = this.#holder(found, shape);
    if (holder) {
      // The text of an XML element is undeclared where its attributes or children are an object's fields.
      const isText = Boolean(holder.text) && !(shape?.fields && holder.children);
      const isOther = holder.form === 'list' || isText || (!holder.children && !holder.form);
      if (isOther && !hasValueField(holder, shape)) return undefined;
      return (newEntry) => this.#plan.add(originOf(holder) as N, { newEntry });
    }
    // The record is spelled as dotted keys.
    const last = keyParts(found.filter(isImpliedGroup), this.#plan).at(-1);
    const parent = last?.node.parent;
    if (!parent) return undefined;
    return (newEntry) =>
      this.#plan.add(parent, { newEntry: { ...newEntry, key: `${last.head}.${newEntry.key}` }, after: last.node });
  }

  #writeMembers(found: readonly Entry[], values: DataRecord, shape: Shape | undefined): boolean {
    const holder = this.#holder(found, shape);
    const addMember = this.#memberAdder(found, shape);
    const isEmpty = Object.keys(values).length === 0;
    if (!addMember || (isEmpty && !holder)) return false;

    const isObject = shape?.fields !== undefined;
    const members = entriesByPart(found, shape);
    for (const [key, old] of members) if (own(values, key) === undefined) this.#removeMember(old, key, shape);
    for (const [key, value] of Object.entries(values)) {
      const old = members.get(key) ?? [];
      const part = partShape(shape, key);
      // A field that is left out reads as its default already.
      if (old.length === 0 && isObject && sameData(part?.default, value)) continue;
      if (old.length > 0) this.writePart(old, value, part);
      else addMember(newEntryOf(key, value, part));
    }
    if (holder) this.#plan.written.add(originOf(holder) as N);
    if (!holder || !isEmpty) return true;
    // What is left inside it, such as an undeclared field, already makes it read as empty rather than absent.
    const mayHaveRest = isObject || shape?.merge === true;
    const hasUndeclared = mayHaveRest && holder.children?.some((child) => !this.#isRemoved(child));
    if (!isPartial(holder) && !hasUndeclared) this.#plan.emptied.set(originOf(holder) as N, 'record');
    return true;
  }

  /** A null that reads as absent stays, and with `merge` so does all that cannot be read. */
  #removeMember(old: readonly Entry[], key: string, shape: Shape | undefined): void {
    const part = partShape(shape, key);
    const winner = winnerOf(old);
    const isAbsent = winner !== undefined && isNull(winner) && part?.read(old) !== null;
    if (isAbsent || (shape?.merge && isBad(old, part))) return;
    if (holdsBad(old, part)) this.writePart(old, {}, part);
    else this.remove(old);
  }

  #isRemoved(entry: Entry): boolean {
    return entry.cancelled === true || this.#plan.removed.has(originOf(entry) as N);
  }
}
