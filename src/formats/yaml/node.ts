import type { Node } from '../planner/plan.js';
import type { Span } from '../splice.js';

/** How a value is written. A `pair` is a mapping with no braces in a flow sequence, and `lines` is a block scalar. */
export type Layout = 'block' | 'flow' | 'pair' | 'empty' | 'plain' | 'quoted' | 'lines' | 'alias';

/** A member of a mapping or an item of a sequence, with its place in the text. */
export interface YamlNode extends Node<YamlNode> {
  text?: string;
  literal?: number | boolean | null;
  /** What it reads as: with all that an alias or a merge key gives it. */
  children?: YamlNode[];
  form?: 'list';
  layout: Layout;
  /** Where its key, its dash or, in a flow sequence, its value starts. */
  readonly start: number;
  readonly keySpan?: Span;
  /** Its key as a node, which may have an anchor or be an alias. */
  keyNode?: YamlNode;
  /** Of a key: the member that it names. */
  member?: YamlNode;
  /** Where the colon or dash before its value ends, if it has one. */
  readonly lead?: number;
  /** Where all that precedes its value ends: also the anchor and the tag. */
  head: number;
  valueStart: number;
  end: number;
  /** Where the comma after it stands. */
  comma?: number;
  tag?: Span & { readonly name: string };
  /** The members or items that stand in the text, a merge key among them. */
  written?: YamlNode[];
  /** Of a mapping: its merge key, and the keys that this offers, overridden or not. */
  merge?: { readonly node: YamlNode; readonly keys: ReadonlySet<string> };
  /** Of a scalar on one line: its text as it is written, with its tag. */
  spelling?: string;
  /** The same of its key. */
  keySpelling?: string;
  /** Of a block scalar: `|` or `>`. */
  blockStyle?: string;
  /** Of a copy, which has no text of its own: the node that an alias or a merge key took it from. */
  readonly source?: YamlNode;
  /** The aliases of its anchor. */
  aliases?: YamlNode[];
  /** Of the root: whether any alias or merge key stands in the text. */
  shares?: boolean;
}

/** Whether the members or items of this node stand between commas. */
export function isFlow(node: YamlNode | undefined): boolean {
  return node?.layout === 'flow' || node?.layout === 'pair';
}
