// How a document is written, so that new elements look like their neighbours.
import { indentAt } from '../../lines.js';
import type { Addition } from '../../planner/plan.js';
import { type Form, isReserved, itemForm, type Style } from './build.js';
import { COLLECTIONS } from '../keyed.js';
import { likenessOf } from './likeness.js';
import type { XmlNode } from '../node.js';
import { ownPatterns, patternsIn } from './pattern.js';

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
export function documentStyle(text: string, document: XmlNode): Omit<Style, 'canEncode' | 'keys'> {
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
  const lastAdd = parent.elements.findLast(({ label }) => label);
  const used = lastAdd?.label?.tag.toLowerCase() as Form['keyed'];
  return used ?? COLLECTIONS.get(parent.tag) ?? (parent.isCollection ? 'key' : undefined);
}

/** The form that an addition takes among the elements of `parent`. */
export function formIn(parent: XmlNode, addition: Addition<XmlNode>, style: Style): Form {
  const { isItem, newEntry, after, before, element } = addition;
  if (!isItem) {
    const patterns = COLLECTIONS.has(parent.tag) ? ownPatterns(parent) : patternsIn(parent, style.keys);
    if (patterns) return { patterns };
    // Only a member of a record is like its siblings. A variable's neighbours are of other types.
    const isMember = newEntry.dotted === undefined && !after && newEntry.fields !== undefined;
    return {
      keyed: keyAttributeIn(parent),
      like: isMember ? likenessOf(parent).inside() : undefined,
      isReserved: (key) => parent.parent?.parent !== undefined && isReserved(key, style, { inKeyed: parent.byKeys }),
    };
  }
  const neighbour = after ?? before;
  if (!neighbour) return itemForm({ inCollection: parent.isCollection ?? COLLECTIONS.has(parent.tag), element }, style);
  const hasOnlyAttributes = neighbour.children !== undefined && neighbour.elements.length === 0;
  const isAdd = neighbour.label !== undefined && !neighbour.byKeys;
  const tag = neighbour.label ? neighbour.tag : newEntry.key;
  const attributes =
    hasOnlyAttributes || isAdd || (neighbour.label?.form === 'attribute' && neighbour.elements.length === 0);
  return {
    tag,
    attributes: attributes || undefined,
    valueAsText: neighbour.implied?.[1]?.isText,
    like: isAdd ? undefined : likenessOf(parent).inside(neighbour.tag),
  };
}
