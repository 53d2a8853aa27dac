// The tree of a TOML text. A table is one node, however many headers and dotted keys spell it.
import type { Node } from '../planner/plan.js';
import type { Span } from '../splice.js';

/** A key with its value, or an item of an array, which has no key. */
export interface Pair extends Span {
  readonly node: TomlNode;
  /** The table whose header or braces it stands under, or its array. */
  readonly holder: TomlNode;
  readonly keyEnd: number;
  readonly valueStart: number;
  /** Where the comma after it stands. */
  readonly comma: number | undefined;
}

/** A header and the pairs below it, in whole lines. */
export interface Section extends Span {
  readonly node: TomlNode;
  /** Where the comments right above it start. */
  readonly top: number;
  /** Where the comments right below it end, unless they stand above the next header. */
  readonly bottom: number;
  readonly previous: Section | undefined;
}

/** A place where the key of a node is written, in the header or the pair of `owner`. */
export interface Mention extends Span {
  readonly owner: TomlNode;
}

export interface TomlNode extends Node<TomlNode> {
  /** A `table` is the whole text, or is named by headers. A `dotted` one is named by keys. `tables` is `[[this]]`. */
  kind: 'string' | 'integer' | 'float' | 'boolean' | 'date' | 'array' | 'inline' | 'table' | 'dotted' | 'tables';
  text: string | undefined;
  literal: number | boolean | undefined;
  children: TomlNode[] | undefined;
  form: 'list' | undefined;
  /** A scalar as it is written. */
  source: string | undefined;
  readonly depth: number;
  pair: Pair | undefined;
  /** A table that is only implied by the headers of others has none. */
  section: Section | undefined;
  /** The pairs that it holds or, if it is dotted, that run through it. */
  readonly pairs: Pair[];
  /** Its own section, and those of all inside it. */
  readonly sections: Section[];
  mentions: Mention[];
}

/** The node and those around it, from the inside out. */
export function lineage(node: TomlNode | undefined): TomlNode[] {
  const nodes: TomlNode[] = [];
  for (let each = node; each; each = each.parent) nodes.push(each);
  return nodes;
}

export function isTableItem(node: TomlNode): boolean {
  return node.parent?.kind === 'tables';
}
