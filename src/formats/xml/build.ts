// New elements, built by xmlbuilder2 in the style of their neighbours.
import { type Cutter, nest } from '../planner/nest.js';
import { type NewEntry, packedText } from '../planner/new-entry.js';
import libraries from '../libraries.cjs';
import { IN_ELEMENT, IN_TEXT, textOf } from '../text-of.js';
import { COLLECTIONS } from './keyed.js';
import { NIL } from './nil.js';
import { escape, isPlainName } from './syntax.js';

type Builder = ReturnType<ReturnType<typeof libraries.xmlbuilder2>['fragment']>;

export interface Style {
  /** One step of indentation, or `undefined` where all stands on one line. */
  readonly unit: string | undefined;
  readonly quote: string;
  /** Whether a space stands before `/>`. */
  readonly spaced: boolean;
  readonly canEncode: (text: string) => boolean;
}

/** How an entry is written. */
export interface Form {
  /** The element's name, where it is an item and so has no key. */
  readonly tag?: string;
  /** As an `add`, named by this attribute. */
  readonly keyed?: 'key' | 'name';
  /** Its fields are attributes, as its neighbour's are. */
  readonly attributes?: boolean;
}

/** The form of the first item of a list. */
export function itemForm({ inCollection }: { readonly inCollection: boolean }): Form {
  return inCollection ? { tag: 'add', attributes: true } : { tag: 'item' };
}

export function isText(newEntry: NewEntry): boolean {
  return newEntry.opaque === true || (newEntry.kind === 'scalar' && newEntry.children.length === 0);
}

export function isName(key: string, { canEncode }: Pick<Style, 'canEncode'>): boolean {
  return isPlainName(key) && canEncode(key);
}

/** Turns dotted keys into the groups that will be elements. In a collection a key stays whole. */
export function nestElements(newEntries: readonly NewEntry[], keyed: Form['keyed'], style: Style): readonly NewEntry[] {
  if (keyed === 'key') return newEntries;
  if (keyed === 'name') return nest(newEntries, (key) => key.lastIndexOf('.'));
  const cut: Cutter = (key, _newEntry, group) => {
    const dot = key.indexOf('.');
    const collection = COLLECTIONS.get(group);
    if (collection) return collection === 'name' ? key.lastIndexOf('.') : -1;
    return isName(key.slice(0, dot), style) ? dot : -1;
  };
  return nest(newEntries, cut);
}

class ElementBuilder {
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  add(parent: Builder, newEntry: NewEntry, form: Form, indent: string): void {
    const keyed = this.#keyAttributeOf(newEntry, form);
    if (keyed) {
      this.#addKeyed(parent.ele('add'), newEntry, keyed, indent);
      return;
    }
    const element = parent.ele(form.tag ?? newEntry.key);
    const { value, readsBack } = newEntry;
    if (value === null) element.att(NIL, 'true');
    if (isText(newEntry)) {
      if (value !== null) this.#text(element, packedText(newEntry, IN_ELEMENT));
      return;
    }
    const isAttribute = (child: NewEntry): boolean =>
      newEntry.kind !== 'list' && (form.attributes ?? child.groupHasValue ?? false);
    const inside = this.#attributes(element, newEntry.children, isAttribute);
    if (value !== undefined && value !== null) this.#text(element, textOf(value, readsBack, IN_ELEMENT));
    this.#children(element, newEntry, inside, newEntry.value === undefined ? indent : undefined);
  }

  /** The attribute that names the entry, if it is written as an `add`. */
  #keyAttributeOf({ key, value, label }: NewEntry, form: Form): Form['keyed'] {
    const asked = (label as Form['keyed']) ?? form.keyed;
    if (asked !== undefined || form.tag !== undefined) return asked;
    // An empty element called "clear" would cancel the adds before it.
    const canBeElement = isName(key, this.#style) && !(key === 'clear' && value === '');
    return canBeElement ? undefined : 'key';
  }

  #addKeyed(element: Builder, newEntry: NewEntry, keyed: 'key' | 'name', indent: string): void {
    // The attribute that names an `add` would be read as a field of that name which the object leaves out.
    const lacksLabel = newEntry.fields?.has(keyed) === true && !newEntry.children.some(({ key }) => key === keyed);
    const hasFields = !newEntry.opaque && newEntry.kind !== 'list' && newEntry.children.length > 0 && !lacksLabel;
    const byName = hasFields && newEntry.value === undefined && (keyed === 'name' || newEntry.kind === 'group');
    const hasValueField =
      !byName && hasFields && newEntry.fields !== undefined && newEntry.children.some(({ key }) => key === 'value');
    this.#attribute(element, byName ? 'name' : 'key', newEntry.key);
    if (!byName && !hasValueField && !(hasFields && newEntry.kind === 'scalar')) {
      this.#attribute(element, 'value', packedText(newEntry, IN_TEXT));
      return;
    }
    if (newEntry.value !== undefined)
      this.#attribute(element, 'value', textOf(newEntry.value, newEntry.readsBack, IN_TEXT));
    const taken = byName ? /^(?:name|key)$/i : hasValueField ? /^key$/i : /^(?:key|value)$/i;
    const inside = this.#attributes(element, newEntry.children, ({ key }) => !taken.test(key));
    this.#children(element, newEntry, inside, indent);
  }

  /** Writes those of the new entries as attributes that should and can be, and returns the others. */
  #attributes(element: Builder, newEntries: readonly NewEntry[], wanted: (newEntry: NewEntry) => boolean): NewEntry[] {
    const names = new Set<string>();
    return newEntries.filter((newEntry) => {
      const isAttribute =
        wanted(newEntry) && isText(newEntry) && isName(newEntry.key, this.#style) && !names.has(newEntry.key);
      if (isAttribute) this.#attribute(element, newEntry.key, packedText(newEntry, IN_TEXT));
      names.add(newEntry.key);
      return !isAttribute;
    });
  }

  /** `indent` is left out where white space would become part of a text. */
  #children(element: Builder, owner: NewEntry, newEntries: readonly NewEntry[], indent: string | undefined): void {
    const { unit } = this.#style;
    const laidOut = indent !== undefined && unit !== undefined;
    const form =
      owner.kind === 'list'
        ? itemForm({ inCollection: COLLECTIONS.has(owner.key) })
        : { keyed: COLLECTIONS.get(owner.key) };
    // An empty element says "absent", so an empty record needs something in it.
    if (owner.kind === 'record' && owner.children.length === 0) element.ele('clear');
    for (const newEntry of newEntries) {
      if (laidOut) element.txt(`\n${indent}${unit}`);
      this.add(element, newEntry, form, `${indent ?? ''}${unit ?? ''}`);
    }
    if (laidOut && newEntries.length > 0) element.txt(`\n${indent}`);
  }

  // Values are escaped before xmlbuilder2 sees them: it takes `&lt;` in a value for a reference, and leaves it.
  #text(element: Builder, value: string): void {
    element.txt(escape(value, this.#style.canEncode));
  }

  #attribute(element: Builder, name: string, value: string): void {
    element.att(name, escape(value, this.#style.canEncode, `"${this.#style.quote}`));
  }
}

/** One new element. Lines after its first are indented by `indent`, and end in `\n`. */
export function buildElement(newEntry: NewEntry, form: Form, indent: string, style: Style): string {
  const fragment = libraries.xmlbuilder2().fragment();
  new ElementBuilder(style).add(fragment, newEntry, form, indent);
  return fragment.end().replace(/<[^>]*>/g, (tag) => {
    const quoted = tag.replaceAll('"', style.quote);
    return style.spaced ? quoted.replace(/\/>$/, ' />') : quoted;
  });
}
