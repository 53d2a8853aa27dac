// The tree of an XML text in which one plain value has become another.
import type { Revision } from '../revise.js';
import type { XmlNode } from './node.js';
import { isVariable } from './read.js';
import { FORBIDDEN } from './syntax.js';

/** Whether this reads as it is written, in an attribute as in an element. */
function isPlain(text: string | undefined): text is string {
  return text !== undefined && text !== '' && !/^\s|[<>&"'\t\r\n]|\s$/.test(text) && !FORBIDDEN.test(text);
}

function innermost(node: XmlNode, revision: Revision): XmlNode {
  const element = node.elements.find(({ start, end }) => revision.liesIn(start + 1, end - 1));
  if (element) return innermost(element, revision);
  return node.attributes.find(({ innerStart, innerEnd }) => revision.liesIn(innerStart, innerEnd)) ?? node;
}

/** What a keyed element is called and holds depends on its parts and its neighbours. */
function hasCollection(node: XmlNode): boolean {
  return node.isCollection === true || node.elements.some(hasCollection);
}

export function reviseXml(document: XmlNode, revision: Revision): XmlNode | undefined {
  const leaf = innermost(document, revision);
  const span = { start: leaf.innerStart, end: leaf.innerEnd };
  if (!revision.liesIn(span.start, span.end) || !isPlain(revision.old.slice(span.start, span.end))) return undefined;
  const value = revision.textOf(span);
  if (!isPlain(value) || hasCollection(document)) return undefined;

  const moved = (offset: number): number => revision.moved(offset, span);
  const copy = (old: XmlNode, parent: XmlNode | undefined): XmlNode => {
    const { key, form, line, tag, selfClosing, attributes, elements, pieces } = old;
    // prettier-ignore
    const node: XmlNode = {
      key, text: old === leaf ? value : old.text, children: undefined, form, line, column: revision.columnOf(old, span),
      parent, tag, start: moved(old.start), end: moved(old.end), innerStart: moved(old.innerStart),
      innerEnd: moved(old.innerEnd), selfClosing, attributes, elements, pieces,
    };
    if (old.textOnly) node.textOnly = true;
    if (old.end >= span.end) node.pieces = pieces.map(({ start, end }) => ({ start: moved(start), end: moved(end) }));
    if (attributes.length > 0) node.attributes = attributes.map((attribute) => copy(attribute, node));
    if (elements.length > 0) node.elements = elements.map((element) => copy(element, node));
    if (old.children) node.children = [...node.attributes.filter(isVariable), ...node.elements];
    return node;
  };
  return copy(document, undefined);
}
