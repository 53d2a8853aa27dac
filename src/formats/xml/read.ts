// Builds the tree from the outline, and checks every tag and every gap between tags on the way.
import { MAX_DEPTH, MAX_WARNINGS, tooDeep } from '../../model/limits.js';
import { type ConfigError, warning } from '../../model/problem.js';
import type { ParseContext } from '../format.js';
import { Lines, malformed, matchAt, positionOf, skip, skipBack } from '../lines.js';
import type { Span } from '../splice.js';
import { requireFewNodes } from './count.js';
import { hiddenByKey, resolveKeyed } from './keyed.js';
import type { XmlNode } from './node.js';
import { References } from './references.js';
import { type Outline, survey } from './survey.js';
import { BLANK, FORBIDDEN, NAME, WHITE_SPACE } from './syntax.js';

const TAG_NAME = new RegExp(NAME, 'y');
const ATTRIBUTE = new RegExp(`([ \\t\\r\\n]+)(${NAME})[ \\t\\r\\n]*=[ \\t\\r\\n]*(?:"([^"<]*)"|'([^'<]*)')`, 'y');
const MARKUP = /<!\[CDATA\[.*?\]\]>|<!--.*?-->|<\?.*?\?>|</gs;
const CDATA = /<!\[CDATA\[(.*?)\]\]>/s;
/** Text that needs no trimming and no decoding, as most does. */
const PLAIN = /[^<&\s](?:[^<&\r]*[^<&\s])?/y;
const NONE: readonly never[] = [];

type Place = Pick<XmlNode, 'start' | 'end' | 'innerStart' | 'innerEnd' | 'selfClosing'>;

export interface XmlDialect {
  /** The attributes and children that name an element. */
  readonly keys: readonly string[];
  /** The elements in which the white space around a text is part of it. */
  readonly untrimmed?: readonly string[];
}

/** Namespace declarations are not, nor is the attribute that tells editors where the schema is. */
export function isVariable({ tag }: XmlNode): boolean {
  return tag !== 'xmlns' && !tag.startsWith('xmlns:') && tag !== 'xsi:noNamespaceSchemaLocation';
}

class Reader {
  readonly #text: string;
  readonly #lines: Lines;
  readonly #references: References;
  readonly #keys: readonly string[];
  readonly #untrimmed: readonly string[];
  /** The keyed elements that are lost to a later one. */
  readonly hidden: XmlNode[][] = [];

  constructor(text: string, references: References, { keys, untrimmed = NONE }: XmlDialect) {
    this.#keys = keys;
    this.#untrimmed = untrimmed;
    this.#text = text;
    this.#lines = new Lines(text);
    this.#references = references;
  }

  node(tag: string, form: 'element' | 'attribute', parent: XmlNode | undefined, place: Place): XmlNode {
    const { line, column } = this.#lines.seek(place.start);
    const { start, end, innerStart, innerEnd, selfClosing } = place;
    // prettier-ignore
    return {
      key: tag, text: undefined, children: undefined, form, line, column, parent, tag,
      start, end, innerStart, innerEnd, selfClosing, attributes: NONE, elements: NONE, pieces: NONE,
    };
  }

  element(outline: Outline, parent: XmlNode, depth: number): XmlNode {
    if (depth > MAX_DEPTH) throw tooDeep(positionOf(this.#text, outline.start));
    const element = this.#openingTag(outline, parent);
    if (outline.children.length > 0)
      element.elements = outline.children.map((child) => this.element(child, element, depth + 1));
    if (!element.selfClosing) this.#closingTag(element, outline);
    const attributes = element.attributes === NONE ? NONE : element.attributes.filter(isVariable);
    if (attributes.length + element.elements.length > 0)
      element.children = [...attributes, ...resolveKeyed(element, this.#keys)];
    if (element.isCollection && this.#keys.length > 0) this.hidden.push(hiddenByKey(element));
    this.#content(element);
    return element;
  }

  #fail(offset: number, reason: string): ConfigError {
    return malformed(this.#text, offset, reason);
  }

  #openingTag({ start, end = Infinity }: Outline, parent: XmlNode): XmlNode {
    const text = this.#text;
    const nameEnd = skip(TAG_NAME, text, start + 1);
    if (nameEnd === start + 1) throw this.#fail(start, 'a "<" that starts no tag must be written as "&lt;"');
    const matches: RegExpExecArray[] = [];
    let at = nameEnd;
    for (let match; text[at] !== '>' && (match = matchAt(ATTRIBUTE, text, at)); at += match[0].length)
      matches.push(match);
    const close = text[at] === '>' ? at : skip(BLANK, text, at);
    const selfClosing = text.startsWith('/>', close);
    if (!selfClosing && text[close] !== '>') {
      throw this.#fail(close, 'expected ">", or an attribute with its value in straight quotes and no "<" in it');
    }
    const innerStart = selfClosing ? at : close + 1;
    const place = { start, end, innerStart, innerEnd: innerStart, selfClosing };
    const element = this.node(text.slice(start + 1, nameEnd), 'element', parent, place);
    if (matches.length > 0) element.attributes = this.#attributes(matches, element);
    return element;
  }

  #attributes(matches: readonly RegExpExecArray[], element: XmlNode): XmlNode[] {
    const names = new Set<string>();
    return matches.map((match) => {
      const [all, space = '', name = '', double, single] = match;
      const raw = double ?? single ?? '';
      const [start, end] = [match.index + space.length, match.index + all.length];
      if (names.size === names.add(name).size) throw this.#fail(start, 'this attribute is given twice');
      const place = { start, end, innerStart: end - 1 - raw.length, innerEnd: end - 1, selfClosing: false };
      const attribute = this.node(name, 'attribute', element, place);
      attribute.text = this.#references.decode(raw.replace(/\r\n|[\t\r\n]/g, ' '), place.innerStart);
      attribute.textOnly = true;
      return attribute;
    });
  }

  #closingTag(element: XmlNode, { end }: Outline): void {
    const text = this.#text;
    if (end === undefined) throw this.#fail(element.start, 'this element is never closed; is the file cut off?');
    const start = text.lastIndexOf('</', end - 1);
    const nameEnd = start + 2 + element.tag.length;
    if (!text.startsWith(element.tag, start + 2) || (nameEnd !== end - 1 && skip(BLANK, text, nameEnd) !== end - 1)) {
      throw this.#fail(
        start,
        `this closing tag does not match the element at line ${element.line}, column ${element.column}`,
      );
    }
    element.innerEnd = start;
  }

  /** Finds the element's own text, without the white space around it. */
  #content(element: XmlNode): void {
    const text = this.#text;
    const { innerStart, innerEnd } = element;
    if (innerEnd > innerStart && skip(PLAIN, text, innerStart) === innerEnd) {
      element.text = text.slice(innerStart, innerEnd);
      element.pieces = [{ start: innerStart, end: innerEnd }];
      return;
    }
    const runs: Span[] = [];
    let start = innerStart;
    for (const child of element.elements) {
      this.#addRuns(runs, start, child.start);
      start = child.end;
    }
    this.#addRuns(runs, start, innerEnd);
    if (innerEnd > innerStart && element.elements.length === 0 && this.#untrimmed.includes(element.tag)) {
      element.text = runs.map((run) => this.#decode(run)).join('');
      element.pieces = runs;
      return;
    }
    const isText = (run: Span): boolean => skip(BLANK, text, run.start) < run.end;
    const [first, last] = [runs.findIndex(isText), runs.findLastIndex(isText)];
    if (first < 0) {
      // With elements, comments or lines in it, or with only attributes, it is a group rather than an empty value.
      const isGroup =
        runs.length > 1 || /[\r\n]/.test(text.slice(start, innerEnd)) || (element.selfClosing && element.children);
      if (!isGroup && element.parent?.parent) element.text = '';
      return;
    }
    const used = runs.slice(first, last + 1).map((run, index) => ({
      start: index === 0 ? skip(BLANK, text, run.start) : run.start,
      end: index === last - first ? skipBack(WHITE_SPACE, text, run.end) : run.end,
    }));
    element.text = used.map((run) => this.#decode(run)).join('');
    element.pieces = used.length === 1 ? used : used.filter(isText);
  }

  /** Splits a gap between tags at its comments and processing instructions. */
  #addRuns(runs: Span[], gapStart: number, end: number): void {
    let start = gapStart;
    if (this.#text.indexOf('<', start) < end) {
      for (const { 0: markup, index } of this.#text.slice(gapStart, end).matchAll(MARKUP)) {
        if (markup === '<') throw this.#fail(gapStart + index, 'this tag is out of place');
        if (markup.startsWith('<![')) continue;
        runs.push({ start, end: gapStart + index });
        start = gapStart + index + markup.length;
      }
    }
    runs.push({ start, end });
  }

  #decode({ start, end }: Span): string {
    const raw = this.#text.slice(start, end);
    if (!/[<&\r]/.test(raw)) return raw;
    // The parts at odd places are the contents of CDATA sections.
    const parts = raw.replace(/\r\n?/g, '\n').split(CDATA);
    return parts.map((part, index) => (index % 2 === 1 ? part : this.#references.decode(part, start))).join('');
  }
}

/** Reads a document into a node whose only child is the root element. */
export function readXml(text: string, dialect: XmlDialect, context?: ParseContext): XmlNode {
  const control = FORBIDDEN.exec(text);
  if (control) throw malformed(text, control.index, 'XML cannot hold this control character');
  requireFewNodes(text);
  const { masked, entities, roots } = survey(text);
  const reader = new Reader(text, new References(text, entities), dialect);
  const place = { start: 0, end: text.length, innerStart: 0, innerEnd: text.length, selfClosing: false };
  const document = reader.node('', 'element', undefined, place);
  const [outline] = roots;
  const before = masked.slice(0, outline?.start).search(/\S/);
  if (before >= 0) throw malformed(text, before, 'only comments and declarations may stand before the root element');
  if (!outline) throw malformed(text, text.length, 'there is no root element; is the file cut off?');
  const root = reader.element(outline, document, 1);
  const after = masked.slice(root.end).search(/\S/);
  if (after >= 0) throw malformed(text, root.end + after, 'only comments may follow the root element');
  for (const { line, column } of reader.hidden.flat().slice(0, MAX_WARNINGS))
    context?.report(
      warning('ambiguous-entry', 'this element is ignored, as a later one has the same key', { line, column }),
    );
  document.children = [root];
  document.elements = [root];
  return document;
}
