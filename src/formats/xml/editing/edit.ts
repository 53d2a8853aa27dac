// Turns a plan into splices of an XML text.
import { isNilMark, isNull } from '../../../model/untyped/bare-text.js';
import { type NewEntry, packedText } from '../../planner/new-entry.js';
import { commentsAbove, commentsBeside, endBefore } from '../../planner/extent.js';
import type { EditContext } from '../../format.js';
import { indentAt, lineEndNear, skipBack } from '../../lines.js';
import { type Abilities, type Addition, byPlace, type Plan } from '../../planner/plan.js';
import { firstLines, insertion, linesBelow, removal, type Span, type Splice } from '../../splice.js';
import { IN_ELEMENT, IN_TEXT } from '../../text-of.js';
import { buildElement, isName, isReserved, isText, nestElements, type Style, wasAttribute } from './build.js';
import { NIL, usesNil, XSI } from './nil.js';
import type { XmlNode } from '../node.js';
import { likenessOf } from './likeness.js';
import { ownPatterns, patternsIn, type Slot } from './pattern.js';
import { documentStyle, formIn, tagStyle } from './style.js';
import { escape, isPlainName, WHITE_SPACE } from '../syntax.js';

const COMMENTS_ON_LINE = /(?:[ \t]*<!--.*?-->)*[ \t]*/y;

const COMMENT = /<!--[^]*?-->/g;

export const abilities: Abilities<XmlNode> = {
  holdsText: () => true,
  holdsMembers: (node) => node.form === 'element' && !node.textOnly,
  repeats: (node) => node.form === 'element' && !node.label,
  canRename: (node, key) => node.label !== undefined || isPlainName(key),
  hasWholeName: () => false,
  takesDots: (node) => node.byKeys === true && node.textOnly === true,
  extentOf(text, { parent, start, end }) {
    const gap = endBefore(parent?.elements ?? [], start) ?? parent?.innerStart ?? 0;
    const above = commentsAbove(text, gap, start, COMMENT);
    return { above, body: { start, end }, beside: above && commentsBeside(text, end, COMMENTS_ON_LINE) };
  },
  nestsItems: true,
  replacesInPlace: false,
};

/** Whether this is the root element, or the document around it. */
function isRoot(node: XmlNode): boolean {
  return !node.parent?.parent;
}

/** Whether its value is only a text, as in an attribute, or would be. */
function isTextOnly({ form, valueNode, label, pieces, byKeys }: XmlNode): boolean {
  const isKeyedAdd = label?.tag.toLowerCase() === 'key';
  return form === 'attribute' || byKeys === true || valueNode !== undefined || (isKeyedAdd && pieces.length === 0);
}

/** Where a keyed element that has no value yet gets one, unless that is its text. */
function missingSlot(node: XmlNode, value: string): Pick<Slot, 'tag' | 'isAttribute'> | undefined {
  const { label, parent } = node;
  if (!label || !parent || node.valueNode || node.pieces.length > 0) return undefined;
  if (!node.byKeys) return label.tag.toLowerCase() === 'key' ? { tag: 'value', isAttribute: true } : undefined;
  const pattern = ownPatterns(parent)?.forValue(value);
  const slot = pattern?.tag === node.tag ? pattern.slots.find(({ holds }) => holds === 'value') : undefined;
  return slot ?? (label.form === 'element' ? { tag: 'value', isAttribute: false } : undefined);
}

/** What an element holds before its additions, worked out once for all of them. */
interface Present {
  readonly attributes: ReadonlySet<string>;
  /** Whether one of its elements has a text. */
  readonly hasTexts: boolean;
}

export class XmlEditor {
  readonly #text: string;
  readonly #document: XmlNode;
  readonly #plan: Plan<XmlNode>;
  readonly #canEncode: Style['canEncode'];
  readonly #keys: Style['keys'];
  readonly #splices: Splice[] = [];
  /** What goes into each self-closing element that needs an inside. */
  readonly #opened = new Map<XmlNode, string>();
  /** The elements that get new ones inside them. */
  readonly #filled = new Set<XmlNode>();
  #style: Style | undefined;

  constructor(text: string, document: XmlNode, plan: Plan<XmlNode>, { canEncode }: EditContext, keys: Style['keys']) {
    this.#keys = keys;
    this.#text = text;
    this.#document = document;
    this.#plan = plan;
    this.#canEncode = canEncode;
  }

  splices(): Splice[] {
    const { values, removed, cleared, emptied, renamed, added } = this.#plan;
    for (const [node, key] of renamed) this.#rename(node, key);
    for (const [node, newEntry] of values) this.#write(node, newEntry);
    for (const [parent, additions] of added) this.#add(parent, additions);
    for (const [node, kind] of emptied) if (kind === 'record') this.#insert(node, {}, () => ['<clear/>']);
    for (const node of cleared) this.#clear(node);
    for (const node of removed) this.#remove(node);
    for (const parent of new Set([...removed].map((node) => node.parent)))
      if (parent && this.#isSpent(parent)) this.#remove(parent);
    this.#declareNil();
    for (const [node, inner] of this.#opened) {
      this.#splices.push({
        start: node.innerStart,
        end: node.end,
        text: `>${inner}</${(node.label ? undefined : renamed.get(node)) ?? node.tag}>`,
      });
    }
    return this.#splices;
  }

  #replace(start: number, end: number, text: string): void {
    this.#splices.push({ start, end, text });
  }

  #erase(spans: readonly Span[]): void {
    for (const { start, end } of spans) this.#replace(start, end, '');
  }

  #rename(node: XmlNode, key: string): void {
    if (node.label) {
      this.#setValue(node.label, key);
      return;
    }
    const starts = [node.form === 'attribute' ? node.start : node.start + '<'.length];
    if (node.form === 'element' && !node.selfClosing) starts.push(node.innerEnd + '</'.length);
    for (const start of starts) this.#replace(start, start + node.tag.length, key);
  }

  #write(node: XmlNode, newEntry: NewEntry): void {
    const textOnly = isTextOnly(node);
    if (newEntry.value === null && !textOnly) {
      this.#setNil(node);
      return;
    }
    const mark = [...node.attributes, ...(node.valueNode?.attributes ?? [])].find(isNilMark);
    if (mark) this.#remove(mark);
    this.#setValue(node, packedText(newEntry, textOnly ? IN_TEXT : IN_ELEMENT, node.text));
  }

  #setNil(node: XmlNode): void {
    const mark = node.attributes.find(({ tag }) => tag === NIL);
    if (mark) this.#setValue(mark, 'true');
    else this.#addAttribute(node, NIL, 'true');
    const willBeFilled = this.#plan.added.has(node);
    if (willBeFilled) this.#erase(node.pieces);
    else this.#clearText(node);
  }

  /** Declares the namespace on the root, if what is new needs it. */
  #declareNil(): void {
    const [root] = this.#document.elements;
    if (!root || root.attributes.some(({ tag }) => tag === XSI.attribute)) return;
    const written = [...this.#splices.map(({ text }) => text), ...this.#opened.values()];
    if (written.some(usesNil)) this.#addAttribute(root, XSI.attribute, XSI.namespace);
  }

  #setValue(node: XmlNode, value: string): void {
    const slot = missingSlot(node, value);
    if (node.form === 'attribute') {
      this.#replace(node.innerStart, node.innerEnd, escape(value, this.#canEncode, this.#text.charAt(node.innerEnd)));
    } else if (node.valueNode) {
      this.#setValue(node.valueNode, value);
    } else if (slot?.isAttribute) {
      this.#addAttribute(node, slot.tag, value);
    } else if (slot) {
      this.#insert(node, {}, () => [`<${slot.tag}>${escape(value, this.#canEncode)}</${slot.tag}>`]);
    } else if (node.selfClosing) {
      this.#open(node, this.#written(node, value, ''));
    } else {
      const [first = { start: node.innerStart, end: node.innerStart }, ...others] = node.pieces;
      const rest = this.#text.slice(node.innerStart, first.start) + this.#text.slice(first.end, node.innerEnd);
      this.#replace(first.start, first.end, this.#written(node, value, rest, this.#text.slice(first.start, first.end)));
      this.#erase(others);
    }
  }

  /** A value as an element's text, where `rest` stays beside it and it takes the place of `old`. */
  #written(node: XmlNode, value: string, rest: string, old = ''): string {
    const escaped = escape(value, this.#canEncode);
    const wouldBeGroup = value === '' && (/[<\r\n]/.test(rest) || isRoot(node) || this.#plan.added.has(node));
    const keepsCdata = old.startsWith('<![CDATA[') && !/\]\]>|\r/.test(value) && this.#canEncode(value);
    const lineEnd = (): string => lineEndNear(this.#text, node.innerStart);
    if (wouldBeGroup || keepsCdata) return `<![CDATA[${value.replaceAll('\n', lineEnd)}]]>`;
    return /[\r\n]/.test(old) ? escaped.replace(/(?<!^)&#10;(?!$)/g, lineEnd) : escaped;
  }

  #open(given: XmlNode, inner: string): void {
    const node = (given.isText && given.parent) || given;
    this.#opened.set(node, (this.#opened.get(node) ?? '') + inner);
  }

  #clear(node: XmlNode): void {
    const mark = isNull(node) ? node.attributes.find(isNilMark) : undefined;
    if (!mark) this.#clearText(node);
    else this.#remove(node.children?.length === 1 && !this.#plan.added.has(node) ? node : mark);
  }

  #clearText(node: XmlNode): void {
    const hasComments = /<[!?][^[]/.test(this.#text.slice(node.innerStart, node.innerEnd));
    const holdsOnlyText = node.elements.length === 0 && !this.#filled.has(node) && !node.selfClosing && !hasComments;
    if (node.valueNode) this.#remove(node.valueNode);
    else if (holdsOnlyText) this.#replace(node.innerStart - 1, node.end, '/>');
    else this.#erase(node.pieces);
  }

  #remove(node: XmlNode): void {
    if (node.isText) {
      this.#erase(node.pieces);
    } else if (isRoot(node)) {
      // A document needs its root.
      node.children?.forEach((child) => this.#remove(child));
      this.#erase(node.pieces);
    } else if (node.form === 'element') {
      this.#splices.push(removal(this.#text, node.start, node.end));
    } else {
      this.#replace(skipBack(WHITE_SPACE, this.#text, node.start), node.end, '');
    }
  }

  /** Whether an element stood only for attributes that go, and would be left as an empty value. */
  #isSpent(node: XmlNode): boolean {
    const { removed, cleared, values, added, emptied } = this.#plan;
    const isUsed = values.has(node) || added.has(node) || emptied.has(node) || node.elements.length > 0;
    const isHollow = (node.selfClosing && node.text === undefined) || cleared.has(node);
    return !isUsed && isHollow && !isRoot(node) && node.children?.every((child) => removed.has(child)) === true;
  }

  #addAttribute(node: XmlNode, name: string, value: string): void {
    const last = node.attributes.at(-1);
    const at = last?.end ?? node.start + 1 + node.tag.length;
    const quote = last ? this.#text.charAt(last.innerEnd) : this.#documentStyle().quote;
    const space = last ? this.#text.slice(skipBack(WHITE_SPACE, this.#text, last.start), last.start) : ' ';
    this.#splices.push(insertion(at, `${space}${name}=${quote}${escape(value, this.#canEncode, quote)}${quote}`));
  }

  #add(parent: XmlNode, additions: readonly Addition<XmlNode>[]): void {
    if (!parent.parent)
      throw new Error(`the file's root element is <${parent.elements[0]?.tag}>, and XML allows only one`);
    const present = {
      attributes: new Set(parent.attributes.map(({ tag }) => tag)),
      hasTexts: parent.elements.some(({ text }) => text),
    };
    const elements = additions.filter((addition) => {
      if (!this.#isAttribute(parent, addition, present)) return true;
      this.#addAttribute(parent, addition.newEntry.key, packedText(addition.newEntry, IN_TEXT));
      // With an attribute, `<B/>` would no longer be an empty value.
      const mustStayEmpty = parent.selfClosing && parent.text === '' && addition.newEntry.groupHasValue;
      if (mustStayEmpty && !this.#plan.cleared.has(parent)) this.#open(parent, '');
      return false;
    });
    for (const place of byPlace(elements)) {
      const like = place.after ?? place.before ?? parent.elements.at(-1);
      const style = { ...this.#documentStyle(), ...(like && tagStyle(this.#text, like)) };
      const form = formIn(parent, place, style);
      const newEntries = place.isItem ? place.newEntries : nestElements(place.newEntries, form, style);
      this.#insert(parent, place, (indent) => {
        const laidOut = indent === undefined ? { ...style, unit: undefined } : style;
        return newEntries.map((newEntry) => buildElement(newEntry, form, indent ?? '', laidOut));
      });
    }
  }

  #isAttribute(parent: XmlNode, { newEntry, isItem, after }: Addition<XmlNode>, present: Present): boolean {
    const isTaken = present.attributes.has(newEntry.key) || (parent.label && /^key$/i.test(newEntry.key));
    if (isItem || isTaken || !isName(newEntry.key, { canEncode: this.#canEncode })) return false;
    // An object's field goes where an element with a value has such parts.
    if (parent.byKeys && parent.textOnly) return isText(newEntry) && parent.label?.form === 'attribute';
    if (!isRoot(parent) && isReserved(newEntry.key, { keys: this.#keys }, { inKeyed: parent.byKeys })) return false;
    if (patternsIn(parent, this.#keys) && after?.form !== 'attribute') return false;
    const isAmongAdds = parent.isCollection === true && !parent.label && after?.form !== 'attribute';
    if (wasAttribute(newEntry) && !newEntry.key.includes('.') && !isAmongAdds) return true;
    if (!isText(newEntry)) return false;
    if (after) return after.form === 'attribute';
    const isOwn = !newEntry.key.includes('.');
    const keepsText = Boolean(parent.text) && !this.#plan.cleared.has(parent);
    if ((newEntry.groupHasValue && isOwn) || keepsText || (parent.label && !parent.byKeys)) return true;
    // A new field of an item stands as in the other items.
    const asOthers = parent.parent && likenessOf(parent.parent).inside(parent.tag).isAttribute(newEntry.key);
    if (asOthers !== undefined && isOwn && !parent.isCollection) return asOthers;
    if (parent.byKeys) return parent.elements.length === 0;
    if (!isOwn || parent.isCollection || isRoot(parent) || parent.children?.[0]?.form !== 'attribute') return false;
    // Its other values are all attributes.
    return !present.hasTexts;
  }

  /** Adds elements. `build` is given their indentation, or nothing if they are to stand on their neighbour's line. */
  #insert(parent: XmlNode, place: Partial<Addition<XmlNode>>, build: (indent?: string) => string[]): void {
    const text = this.#text;
    this.#filled.add(parent);
    // After the last entry means after any `remove` or `clear` too, which would cancel the new one.
    const after = place.after === parent.elements.findLast(({ cancelled }) => !cancelled) ? undefined : place.after;
    const sibling = [after ?? place.before, parent.elements.at(-1)].find((node) => node?.form === 'element');
    const outer = indentAt(text, parent.start) ?? (isRoot(parent) ? '' : undefined);
    const indent = sibling ? indentAt(text, sibling.start) : this.#firstIndent(parent, outer);
    if (indent === undefined) {
      const inline = build().join('');
      if (parent.selfClosing) this.#open(parent, inline);
      else this.#splices.push(insertion(place.before?.start ?? sibling?.end ?? parent.innerEnd, inline));
      return;
    }
    const lines = build(indent)
      .map((element) => indent + element)
      .join('\n');
    const withLineEnds = (block: string): string => block.replaceAll('\n', lineEndNear(text, parent.innerStart));
    if (parent.selfClosing) {
      this.#open(parent, withLineEnds(`\n${lines}\n${outer}`));
    } else if (place.before) {
      const top = place.top ?? place.before.start - indent.length;
      this.#splices.push(insertion(top, withLineEnds(`${lines}\n`)));
    } else if (sibling) {
      this.#splices.push(linesBelow(text, sibling.end, COMMENTS_ON_LINE, lines));
    } else {
      this.#splices.push(firstLines(text, parent.innerStart, parent.innerEnd, lines, outer ?? ''));
    }
  }

  /** The indentation of an element's first child. It has none where white space would become part of a text. */
  #firstIndent(parent: XmlNode, outer: string | undefined): string | undefined {
    const { unit } = this.#documentStyle();
    const hasText = Boolean(parent.text) || this.#plan.values.has(parent);
    return outer === undefined || unit === undefined || hasText ? undefined : outer + unit;
  }

  #documentStyle(): Style {
    return (this.#style ??= {
      ...documentStyle(this.#text, this.#document),
      canEncode: this.#canEncode,
      keys: this.#keys,
    });
  }
}
