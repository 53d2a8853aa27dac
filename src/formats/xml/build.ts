// New elements, built by xmlbuilder2 in the style of their neighbours.
import { spell } from '../../model/spelling.js';
import { type Cutter, type Draft, nest, packed } from '../draft.js';
import libraries from '../libraries.cjs';
import { COLLECTIONS } from './keyed.js';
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
export function itemForm(inCollection: boolean): Form {
  return inCollection ? { tag: 'add', attributes: true } : { tag: 'item' };
}

export function isText(draft: Draft): boolean {
  return draft.opaque === true || (draft.kind === 'scalar' && draft.children.length === 0);
}

export function isName(key: string, { canEncode }: Pick<Style, 'canEncode'>): boolean {
  return isPlainName(key) && canEncode(key);
}

/** Turns dotted keys into the groups that will be elements. In a collection a key stays whole. */
export function nestElements(drafts: readonly Draft[], keyed: Form['keyed'], style: Style): readonly Draft[] {
  if (keyed === 'key') return drafts;
  if (keyed === 'name') return nest(drafts, (key) => key.lastIndexOf('.'));
  const cut: Cutter = (key, _draft, group) => {
    const dot = key.indexOf('.');
    const collection = COLLECTIONS.get(group);
    if (collection) return collection === 'name' ? key.lastIndexOf('.') : -1;
    return isName(key.slice(0, dot), style) ? dot : -1;
  };
  return nest(drafts, cut);
}

class ElementBuilder {
  readonly #style: Style;

  constructor(style: Style) {
    this.#style = style;
  }

  add(parent: Builder, draft: Draft, form: Form, indent: string): void {
    // An empty element called "clear" would cancel the adds before it.
    const isElement = isName(draft.key, this.#style) && !(draft.key === 'clear' && draft.value === '');
    const keyed =
      (draft.label as Form['keyed']) ?? form.keyed ?? (form.tag !== undefined || isElement ? undefined : 'key');
    if (keyed) {
      this.#addKeyed(parent.ele('add'), draft, keyed, indent);
      return;
    }
    const element = parent.ele(form.tag ?? draft.key);
    if (isText(draft)) {
      this.#text(element, spell(packed(draft)));
      return;
    }
    const isAttribute = (child: Draft): boolean =>
      draft.kind !== 'list' && (form.attributes ?? child.besideValue ?? false);
    const inside = this.#attributes(element, draft.children, isAttribute);
    if (draft.value !== undefined) this.#text(element, spell(draft.value));
    this.#children(element, draft, inside, draft.value === undefined ? indent : undefined);
  }

  #addKeyed(element: Builder, draft: Draft, keyed: 'key' | 'name', indent: string): void {
    // The attribute that names an `add` would be read as a field of that name which the object leaves out.
    const lacksLabel = draft.fields?.has(keyed) === true && !draft.children.some(({ key }) => key === keyed);
    const hasFields = !draft.opaque && draft.kind !== 'list' && draft.children.length > 0 && !lacksLabel;
    const byName = hasFields && draft.value === undefined && (keyed === 'name' || draft.kind === 'group');
    const hasValueField =
      !byName && hasFields && draft.fields !== undefined && draft.children.some(({ key }) => key === 'value');
    this.#attribute(element, byName ? 'name' : 'key', draft.key);
    if (!byName && !hasValueField && !(hasFields && draft.kind === 'scalar')) {
      this.#attribute(element, 'value', spell(packed(draft)));
      return;
    }
    if (draft.value !== undefined) this.#attribute(element, 'value', spell(draft.value));
    const taken = byName ? /^(?:name|key)$/i : hasValueField ? /^key$/i : /^(?:key|value)$/i;
    this.#children(
      element,
      draft,
      this.#attributes(element, draft.children, ({ key }) => !taken.test(key)),
      indent,
    );
  }

  /** Writes those of the drafts as attributes that should and can be, and returns the others. */
  #attributes(element: Builder, drafts: readonly Draft[], wanted: (draft: Draft) => boolean): Draft[] {
    const names = new Set<string>();
    return drafts.filter((draft) => {
      const isAttribute = wanted(draft) && isText(draft) && isName(draft.key, this.#style) && !names.has(draft.key);
      if (isAttribute) this.#attribute(element, draft.key, spell(packed(draft)));
      names.add(draft.key);
      return !isAttribute;
    });
  }

  /** `indent` is left out where white space would become part of a text. */
  #children(element: Builder, owner: Draft, drafts: readonly Draft[], indent: string | undefined): void {
    const { unit } = this.#style;
    const laidOut = indent !== undefined && unit !== undefined;
    const form = owner.kind === 'list' ? itemForm(COLLECTIONS.has(owner.key)) : { keyed: COLLECTIONS.get(owner.key) };
    // An empty element says "absent", so an empty record needs something in it.
    if (owner.kind === 'record' && owner.children.length === 0) element.ele('clear');
    for (const draft of drafts) {
      if (laidOut) element.txt(`\n${indent}${unit}`);
      this.add(element, draft, form, `${indent ?? ''}${unit ?? ''}`);
    }
    if (laidOut && drafts.length > 0) element.txt(`\n${indent}`);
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
export function buildElement(draft: Draft, form: Form, indent: string, style: Style): string {
  const fragment = libraries.xmlbuilder2().fragment();
  new ElementBuilder(style).add(fragment, draft, form, indent);
  return fragment.end().replace(/<[^>]*>/g, (tag) => {
    const quoted = tag.replaceAll('"', style.quote);
    return style.spaced ? quoted.replace(/\/>$/, ' />') : quoted;
  });
}
