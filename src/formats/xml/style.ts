// How a document is written, so that new elements look like their neighbours.
import { indentAt } from '../lines.js';
import type { Addition } from '../planner/plan.js';
import { type Form, itemForm, type Style } from './build.js';
import { COLLECTIONS } from './keyed.js';
import type { XmlNode } from './node.js';

/** The first node, outermost first, for which `find` gives something. */
function firstOf<T>(node: XmlNode, find: (node: XmlNode) => T | undefined): T | undefined {
  let found = find(node);
  for (let at = 0; found === undefined && at < node.elements.length; at++)
    found = firstOf(node.elements[at] ?? node, find);
  return found;
}

/** What one tag shows of the style. */
export function tagStyle(text: string, node: XmlNode): Partial<Style> {
  const [attribute] = node.attributes;
  const spaced = node.selfClosing ? { spaced: text[node.end - ' />'.length] === ' ' } : {};
  return attribute ? { ...spaced, quote: text.charAt(attribute.innerEnd) } : spaced;
}

/** Each trait is that of the first element which shows it. */
export function documentStyle(text: string, document: XmlNode): Omit<Style, 'canEncode'> {
  const [root = document] = document.elements;
  const unit = firstOf(root, ({ parent, start }) => {
    const indent = parent?.parent && indentAt(text, start);
    return indent?.slice(indentAt(text, parent?.start ?? 0)?.length);
  });
  return {
    unit: unit ?? (root.elements.length > 0 ? undefined : '  '),
    quote: firstOf(root, (node) => tagStyle(text, node).quote) ?? '"',
    spaced: firstOf(root, (node) => tagStyle(text, node).spaced) ?? false,
  };
}

/** The attribute that names each `add` of a collection. */
function keyAttributeIn(parent: XmlNode): Form['keyed'] {
  const lastAdd = parent.elements.findLast(({ keyAttribute }) => keyAttribute);
  const used = lastAdd?.keyAttribute?.tag.toLowerCase() as Form['keyed'];
  return used ?? COLLECTIONS.get(parent.tag) ?? (parent.isCollection ? 'key' : undefined);
}

/** The form that an addition takes among the elements of `parent`. */
export function formIn(parent: XmlNode, { isItem, newEntry, after, before }: Addition<XmlNode>): Form {
  if (!isItem) return { keyed: keyAttributeIn(parent) };
  const neighbour = after ?? before;
  if (!neighbour) return itemForm({ inCollection: parent.isCollection ?? COLLECTIONS.has(parent.tag) });
  const hasOnlyAttributes = neighbour.children !== undefined && neighbour.elements.length === 0;
  const tag = neighbour.keyAttribute ? neighbour.tag : newEntry.key;
  return hasOnlyAttributes || neighbour.implied ? { tag, attributes: true } : { tag };
}
