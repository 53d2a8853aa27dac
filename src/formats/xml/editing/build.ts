// New elements, in the style of their neighbours.
import { originOf } from '../../../model/tree/name-index.js';
import { isNilMark } from '../../../model/untyped/bare-text.js';
import { type Cutter, nest } from '../../planner/nest.js';
import { type NewEntry, packedText } from '../../planner/new-entry.js';
import { IN_ELEMENT, IN_TEXT, textOf } from '../../text-of.js';
import { NewElement, type Layout } from './new-element.js';
import { COLLECTIONS } from '../keyed.js';
import { Likeness, likenessOf } from './likeness.js';
import { NIL } from './nil.js';
import type { XmlNode } from '../node.js';
import { ownPatterns, type Pattern, patternOf, type Patterns } from './pattern.js';
import { isPlainName } from '../syntax.js';

export interface Style extends Layout {
  /** The format's `keys`. */
  readonly keys: readonly string[];
}

/** How an entry is written. */
export interface Form {
  /** The element's name, where it is an item and so has no key. */
  readonly tag?: string;
  /** As an `add`, named by this attribute. */
  readonly keyed?: 'key' | 'name';
  /** Its fields are attributes, as its neighbour's are. */
  readonly attributes?: boolean;
  /** Where its neighbours have each field, which goes before `attributes`. */
  readonly like?: Likeness;
  /** As its neighbours that the format's `keys` name. */
  readonly patterns?: Patterns;
  /** Its field `value` is its text, as its neighbour's is. */
  readonly valueAsText?: boolean;
  /** Whether its key cannot be a tag here. */
  readonly isReserved?: (key: string) => boolean;
}

/** The form of the first item of a list. */
export function itemForm(
  { inCollection, element }: { readonly inCollection: boolean; readonly element: string | undefined },
  style: Style,
): Form {
  if (element !== undefined) {
    if (!isName(element, style))
      throw new Error(`the list's element option, "${element}", cannot be the name of an XML element`);
    if (isReserved(element, style))
      throw new Error(`the list's element option, "${element}", is one of the format's keys`);
    return { tag: element, attributes: inCollection || undefined };
  }
  return inCollection ? { tag: 'add', attributes: true } : { tag: 'item' };
}

export function isText(newEntry: NewEntry): boolean {
  return newEntry.opaque === true || (newEntry.kind === 'scalar' && newEntry.children.length === 0);
}

export function isName(key: string, { canEncode }: Pick<Style, 'canEncode'>): boolean {
  return isPlainName(key) && canEncode(key);
}

/** Among keyed groups, a dotted key is split as deep as they nest. */
function nestKeyed(newEntries: readonly NewEntry[], { isFlat, group }: Patterns): readonly NewEntry[] {
  if (isFlat) return newEntries;
  if (!group?.members) return nest(newEntries, (key) => key.lastIndexOf('.'));
  const { members } = group;
  const outermost = nest(newEntries, (key, _newEntry, around) => (around === '' ? key.indexOf('.') : -1));
  return outermost.map((each) =>
    each.kind === 'group' ? { ...each, children: nestKeyed(each.children, members) } : each,
  );
}

/** Turns dotted keys into the groups that will be elements. In a collection a key stays whole. */
export function nestElements(
  newEntries: readonly NewEntry[],
  { keyed, patterns }: Form,
  style: Style,
): readonly NewEntry[] {
  if (patterns) return nestKeyed(newEntries, patterns);
  if (keyed === 'key') return newEntries;
  if (keyed === 'name') return nest(newEntries, (key) => key.lastIndexOf('.'));
  const cut: Cutter = (key, _newEntry, group) => {
    const dot = key.indexOf('.');
    const collection = COLLECTIONS.get(group);
    if (collection) return collection === 'name' ? key.lastIndexOf('.') : -1;
    const head = key.slice(0, dot);
    return isName(head, style) && !isReserved(head, style) ? dot : -1;
  };
  return nest(newEntries, cut);
}

/** The element or attribute that a new entry takes the place of. */
function sourceOf({ source }: NewEntry): XmlNode | undefined {
  const origin = source && originOf(source);
  return origin && 'tag' in origin ? (origin as XmlNode) : undefined;
}

export function wasAttribute(newEntry: NewEntry): boolean {
  // A text cannot hold a scalar's own children.
  return newEntry.source?.form === 'attribute' && (newEntry.kind !== 'scalar' || newEntry.children.length === 0);
}

/** Whether an attribute or a plain child of this name would be read as the label or the value of its element. */
export function isReserved(key: string, { keys }: Pick<Style, 'keys'>, { inKeyed = false } = {}): boolean {
  return keys.includes(key) || (inKeyed && key === 'value');
}

/** The label would be read as a field of that name which the object leaves out. */
function lacksLabel({ fields, children }: NewEntry, label: string): boolean {
  return fields?.has(label) === true && !children.some(({ key }) => key === label);
}

function hasFields(newEntry: NewEntry, label: string): boolean {
  return !newEntry.opaque && newEntry.kind !== 'list' && newEntry.children.length > 0 && !lacksLabel(newEntry, label);
}

/** What is new among items or members that are written anew follows those that were there. */
function likenessAmong(newEntries: readonly NewEntry[]): Likeness | undefined {
  const sources = newEntries.flatMap((newEntry) => sourceOf(newEntry) ?? []);
  return sources.length > 0 ? new Likeness(sources) : undefined;
}

class ElementBuilder {
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  build(newEntry: NewEntry, form: Form): NewElement {
    const source = sourceOf(newEntry);
    const patterns =
      form.patterns ?? (source?.byKeys && source.parent && !form.keyed ? ownPatterns(source.parent) : undefined);
    const hasTwoRoles = newEntry.value !== undefined && newEntry.children.length > 0;
    if (patterns && form.tag === undefined)
      return hasTwoRoles ? this.#add(newEntry, 'key') : this.#keyed(newEntry, patterns);
    const keyed = this.#keyAttributeOf(newEntry, form);
    if (keyed) return this.#add(newEntry, keyed);
    const element = new NewElement(form.tag ?? newEntry.key);
    const { value, readsBack } = newEntry;
    if (value === null) element.attributes.set(NIL, 'true');
    if (isText(newEntry)) {
      if (value !== null) element.text = packedText(newEntry, IN_ELEMENT);
      return element;
    }
    if (value !== undefined && value !== null) element.text = textOf(value, readsBack, IN_ELEMENT);
    const field = form.valueAsText ? newEntry.children.find(({ key }) => key === 'value') : undefined;
    if (field) element.text = packedText(field, IN_TEXT);
    element.inline = element.text !== undefined;
    this.#parts(
      element,
      newEntry,
      newEntry.children.filter((child) => child !== field),
      form,
    );
    return element;
  }

  /** The attribute that names the entry, if it is written as an `add`. */
  #keyAttributeOf({ key, value, label }: NewEntry, form: Form): Form['keyed'] {
    const asked = label === 'key' || label === 'name' ? label : form.keyed;
    if (asked !== undefined || form.tag !== undefined) return asked;
    // An empty element called "clear" would cancel the adds before it.
    const canBeElement = isName(key, this.#style) && !(key === 'clear' && value === '');
    return canBeElement && !form.isReserved?.(key) ? undefined : 'key';
  }

  #add(newEntry: NewEntry, keyed: 'key' | 'name'): NewElement {
    const element = new NewElement('add');
    const inParts = hasFields(newEntry, keyed);
    const byName = inParts && newEntry.value === undefined && (keyed === 'name' || newEntry.kind === 'group');
    const hasValueField =
      !byName && inParts && newEntry.fields !== undefined && newEntry.children.some(({ key }) => key === 'value');
    element.attributes.set(byName ? 'name' : 'key', newEntry.key);
    if (!byName && !hasValueField && !(inParts && newEntry.kind === 'scalar')) {
      element.attributes.set('value', packedText(newEntry, IN_TEXT));
      return element;
    }
    if (newEntry.value !== undefined)
      element.attributes.set('value', textOf(newEntry.value, newEntry.readsBack, IN_TEXT));
    const taken = byName ? /^(?:name|key)$/i : hasValueField ? /^key$/i : /^(?:key|value)$/i;
    const inside = this.#attributes(element, newEntry.children, (child) => isText(child) && !taken.test(child.key));
    this.#children(element, newEntry, inside, {});
    return element;
  }

  /** A key in the form of its neighbours: a group where they show one, and else a value. */
  #keyed(newEntry: NewEntry, patterns: Patterns): NewElement {
    const source = sourceOf(newEntry);
    // A group that moves in among values stays a group.
    const wasAmong = source?.byKeys && source.text === undefined ? source.parent : undefined;
    const group = patterns.group ?? (wasAmong && ownPatterns(wasAmong)?.group);
    const label = group?.slots[0]?.tag ?? '';
    if (source && wasAmong && newEntry.kind === 'list' && newEntry.children.length > 0) {
      const element = labelled(patternOf(source), newEntry.key);
      this.#children(element, newEntry, newEntry.children, { like: likenessOf(source) });
      return element;
    }
    if (group && hasFields(newEntry, label)) {
      const element = labelled(group, newEntry.key);
      // The label fills a field of its name.
      const isImplied = ({ key, value }: NewEntry): boolean => key === label && value === newEntry.key;
      const parts = newEntry.children.filter((child) => !(newEntry.fields && isImplied(child)));
      this.#parts(element, newEntry, parts, { like: group.like, attributes: group.attributes }, group);
      return element;
    }
    const text = packedText(newEntry, IN_TEXT);
    const element = labelled(patterns.forValue(text), newEntry.key, text);
    // After its label and its value come the remarks on it.
    if (source?.byKeys && source.textOnly)
      for (const part of source.implied?.slice(2) ?? []) if (!isNilMark(part)) element.copy(part);
    return element;
  }

  /** Writes each part as an attribute or a child: as it was, or else as the neighbours have it. */
  #parts(
    element: NewElement,
    owner: NewEntry,
    parts: readonly NewEntry[],
    form: Form,
    group?: Patterns['group'],
  ): void {
    const { like } = form;
    const reserved = (key: string): boolean =>
      isReserved(key, this.#style, { inKeyed: group !== undefined }) && !(form.tag !== undefined && like?.has(key));
    const isAttribute = (child: NewEntry): boolean => {
      if (owner.kind === 'list' || reserved(child.key)) return false;
      if (wasAttribute(child)) return true;
      return isText(child) && (like?.isAttribute(child.key) ?? form.attributes ?? child.groupHasValue ?? false);
    };
    const inside = this.#attributes(element, parts, isAttribute);
    this.#children(element, owner, inside, { like, patterns: group?.members, isReserved: reserved });
  }

  /** Writes those of the new entries as attributes that should and can be, and returns the others. */
  #attributes(
    element: NewElement,
    newEntries: readonly NewEntry[],
    wanted: (newEntry: NewEntry) => boolean,
  ): NewEntry[] {
    const names = new Set<string>();
    return newEntries.filter((newEntry) => {
      const isAttribute = wanted(newEntry) && isName(newEntry.key, this.#style) && !names.has(newEntry.key);
      if (isAttribute) element.attributes.set(newEntry.key, packedText(newEntry, IN_TEXT));
      names.add(newEntry.key);
      return !isAttribute;
    });
  }

  #children(element: NewElement, owner: NewEntry, newEntries: readonly NewEntry[], { like, ...given }: Form): void {
    const isList = owner.kind === 'list';
    const tag = owner.element === undefined ? like?.itemTag : undefined;
    const list = { inCollection: COLLECTIONS.has(owner.key), element: owner.element };
    const form = isList
      ? { ...itemForm(list, this.#style), ...(tag && { tag }) }
      : { ...given, keyed: COLLECTIONS.get(owner.key) };
    const among = isList || (owner.kind === 'record' && !owner.fields) ? likenessAmong(newEntries) : undefined;
    // An empty element says "absent", so an empty record needs something in it.
    if (owner.kind === 'record' && owner.children.length === 0) {
      element.children.push(new NewElement('clear'));
      element.inline = true;
    }
    for (const newEntry of newEntries) {
      const inner = among ?? like?.inside(isList ? undefined : newEntry.key);
      element.children.push(this.build(newEntry, { ...form, like: inner }));
    }
  }
}

/** An element with its key and, unless it is a group, its value. */
function labelled({ tag, slots, inline }: Pattern, key: string, value?: string): NewElement {
  const element = new NewElement(tag, slots.some(({ holds }) => holds === 'value') ? undefined : value);
  element.inline = inline || element.text !== undefined;
  for (const { tag: name, isAttribute, holds } of slots) {
    const text = typeof holds === 'object' ? holds.constant : { key, value: value ?? '' }[holds];
    if (isAttribute) element.attributes.set(name, text);
    else element.children.push(new NewElement(name, text));
  }
  return element;
}

/** One new element. Lines after its first are indented by `indent`, and end in `\n`. */
export function buildElement(newEntry: NewEntry, form: Form, indent: string, style: Style): string {
  return new ElementBuilder(style).build(newEntry, form).markup(indent, style);
}
