// The tree of a JSON text in which one value has become another string, number or boolean.
import { fromJson, isScalar } from '../../model/data.js';
import type { Revision } from '../revise.js';
import { type JsonNode, makeLongList } from './read.js';

function leafAround(node: JsonNode, revision: Revision): JsonNode | undefined {
  if (node.longList) return undefined;
  if (!node.children) return node;
  const inner = node.children.find(({ valueStart, end }) => revision.liesIn(valueStart, end));
  return inner && leafAround(inner, revision);
}

export function reviseJson(root: JsonNode, revision: Revision): JsonNode | undefined {
  const leaf = leafAround(root, revision);
  if (!leaf?.parent) return undefined;
  const span = { start: leaf.valueStart, end: leaf.end };
  const written = revision.textOf(span);
  if (written === undefined || written !== written.trim()) return undefined;
  const value = fromJson(written);
  if (value === undefined || value === null || !isScalar(value)) return undefined;

  const moved = (offset: number): number => revision.moved(offset, span);
  const copy = (old: JsonNode, parent: JsonNode | undefined): JsonNode => {
    const { key, text, literal, form, line, longList } = old;
    // prettier-ignore
    const node: JsonNode = {
      key, text, literal, children: undefined, form, line, column: revision.columnOf(old, span), parent,
      start: moved(old.start), keyEnd: moved(old.keyEnd), valueStart: moved(old.valueStart), end: moved(old.end),
      comma: old.comma === undefined ? undefined : moved(old.comma),
    };
    if (old.cancelled) node.cancelled = true;
    if (old.longLists) node.longLists = old.longLists;
    if (longList) makeLongList(node, longList, revision.text);
    else node.children = old.children?.map((child) => copy(child, node));
    if (old === leaf) {
      node.text = typeof value === 'string' ? value : written;
      node.literal = typeof value === 'string' ? undefined : value;
    }
    return node;
  };
  return copy(root, undefined);
}
