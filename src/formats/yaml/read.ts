// From the parser's tokens to entries that know their place.
import type { CST } from 'yaml';
import { MAX_DEPTH, tooDeep } from '../../model/limits.js';
import libraries from '../libraries.cjs';
import { Lines, malformed, positionOf } from '../lines.js';
import { endOfBlockScalar } from './editing/block-scalar.js';
import { noBreakSpaceAt } from './doubts.js';
import type { YamlNode } from './node.js';
import { literalOf } from './scalars.js';
import { Sharing } from './sharing.js';
import { parseSyntax, type Syntax } from './syntax.js';

type Tokens = readonly CST.SourceToken[];
type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection;

const STANDARD_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|binary|timestamp|merge|map|set|seq|omap|pairs)$/;
const LITERAL_TAGS: Readonly<Record<string, string>> = {
  int: 'number',
  float: 'number',
  bool: 'boolean',
  null: 'object',
};

const endOf = ({ offset, source }: { offset: number; source: string }): number => offset + source.length;
const find = (tokens: Tokens, type: string): CST.SourceToken | undefined => tokens.find((each) => each.type === type);
const isMark = ({ type }: CST.SourceToken): boolean => /^(?:anchor|tag|.*-ind)$/.test(type);

/** Where an item starts, unless it is only comments or a last comma. */
function startOf({ start, key, sep = [], value }: CST.CollectionItem): number | undefined {
  return (start.find(isMark) ?? key ?? sep.find(isMark) ?? value)?.offset;
}

class Reader {
  readonly #text: string;
  readonly #syntax: Syntax;
  readonly #lines: Lines;
  readonly #sharing: Sharing;

  constructor(text: string) {
    this.#text = text;
    this.#syntax = parseSyntax(text);
    this.#lines = new Lines(text);
    this.#sharing = new Sharing(text);
  }

  root(): YamlNode {
    const { start = [], value, offset = this.#text.length } = this.#syntax.document ?? {};
    const marker = find(start, 'doc-start');
    const root = this.#node('', undefined, marker ? endOf(marker) : offset);
    this.#value(root, start, value, 0);
    if (root.layout !== 'empty' && (!root.children || root.form)) {
      const reason = 'a YAML profile must be a mapping, with lines such as "key: value"';
      throw malformed(this.#text, root.valueStart, noBreakSpaceAt(this.#text, root.valueStart) ?? reason);
    }
    root.shares = this.#sharing.isUsed;
    return root;
  }

  #node(key: string, parent: YamlNode | undefined, start: number, more?: Pick<YamlNode, 'keySpan' | 'lead'>): YamlNode {
    const { line, column } = this.#lines.seek(start);
    const { keySpan, lead } = more ?? {};
    const head = lead ?? keySpan?.end ?? start;
    return { key, line, column, parent, layout: 'empty', start, keySpan, lead, head, valueStart: head, end: head };
  }

  /** Reads a value into its node. `before` holds its anchor and its tag. */
  #value(node: YamlNode, before: Tokens, token: CST.Token | null | undefined, depth: number): void {
    const [anchor, tag] = [find(before, 'anchor'), find(before, 'tag')];
    for (const mark of [anchor, tag]) if (mark) node.head = Math.max(node.head, endOf(mark));
    node.valueStart = node.end = token?.offset ?? node.head;
    if (tag) node.tag = { start: tag.offset, end: endOf(tag), name: this.#tagName(tag) };
    const read = (): void => {
      if (token && 'items' in token) this.#collection(node, token, depth);
      else if (token?.type === 'alias') this.#alias(node, token, depth);
      else this.#scalar(node, token);
    };
    if (anchor) this.#sharing.anchor(anchor.source.slice(1), node, read);
    else read();
  }

  #tagName({ source, offset }: CST.SourceToken): string {
    const name = source === '!' ? 'str' : STANDARD_TAG.exec(this.#syntax.tagName(source) ?? '')?.[1];
    if (name !== undefined) return name;
    throw malformed(this.#text, offset, 'this tag is not known; a text that starts with ! needs quotes');
  }

  #alias(node: YamlNode, token: CST.FlowScalar, depth: number): void {
    node.layout = 'alias';
    node.end = endOf(token);
    this.#sharing.resolve(token.source.slice(1), node, depth);
  }

  #scalar(node: YamlNode, token: CST.Token | null | undefined): void {
    const text = (token && libraries.yaml().CST.resolveAsScalar(token)?.value) ?? '';
    if (token?.type === 'block-scalar') {
      node.layout = 'lines';
      node.blockStyle = this.#text.charAt(token.offset);
      node.end = endOfBlockScalar(this.#text, token);
    } else if (token && 'source' in token && token.source) {
      node.layout = token.type === 'scalar' ? 'plain' : 'quoted';
      node.end = token.offset + token.source.length;
      const tag = node.tag ? `!!${node.tag.name} ` : '';
      if (!token.source.includes('\n')) node.spelling = tag + token.source;
    } else node.valueStart = node.end = node.head;
    const type = node.tag && LITERAL_TAGS[node.tag.name];
    const isTyped = node.tag ? type !== undefined : node.layout === 'plain' || node.layout === 'empty';
    node.literal = isTyped ? literalOf(text) : undefined;
    if (node.tag && type && node.literal !== undefined && typeof node.literal !== type)
      throw malformed(this.#text, node.tag.start, 'the value is not of the type that this tag names');
    if (node.literal !== null) node.text = text;
  }

  #collection(node: YamlNode, token: Collection, depth: number): void {
    const isFlow = token.type === 'flow-collection';
    const isList = isFlow ? token.start.source === '[' : token.type === 'block-seq';
    node.layout = isFlow ? 'flow' : 'block';
    if (isList) node.form = 'list';
    this.#items(node, token.items, depth);
    if (isFlow) node.end = (token.end[0]?.offset ?? node.end) + 1;
  }

  #items(node: YamlNode, items: readonly CST.CollectionItem[], depth: number): void {
    if (depth >= MAX_DEPTH) throw tooDeep(positionOf(this.#text, node.valueStart));
    const written: YamlNode[] = (node.written = []);
    for (const item of items) {
      const [start, last] = [startOf(item), written.at(-1)];
      if (last) last.comma ??= find(item.start, 'comma')?.offset;
      if (start === undefined) continue;
      const child = node.form ? this.#item(node, item, start, depth + 1) : this.#member(node, item, start, depth + 1);
      written.push(child);
      node.end = child.end;
    }
    if (node.layout === 'block') node.valueStart = written[0]?.start ?? node.valueStart;
    node.children = written;
    if (!node.form) this.#settleKeys(node, written, depth);
  }

  #item(list: YamlNode, item: CST.CollectionItem, start: number, depth: number): YamlNode {
    const dash = find(item.start, 'seq-item-ind');
    const node = this.#node(String(list.written?.length), list, start, { lead: dash && endOf(dash) });
    if (find(item.sep ?? [], 'map-value-ind') ?? find(item.start, 'explicit-key-ind')) {
      node.layout = 'pair';
      this.#items(node, [item], depth);
    } else this.#value(node, item.start, item.value ?? item.key, depth);
    return node;
  }

  #member(mapping: YamlNode, item: CST.CollectionItem, start: number, depth: number): YamlNode {
    const { key: token, sep = [] } = item;
    const mark = find(item.start, 'explicit-key-ind');
    const key = this.#node('', undefined, start, { lead: mark && endOf(mark) });
    this.#value(key, item.start, token, depth);
    if (key.children)
      throw malformed(this.#text, key.valueStart, 'this key is a list or a mapping, and must be a text');
    const name = key.text ?? key.spelling ?? '';
    if (key.layout === 'plain' && /^[\u00A0\u202F]/.test(name))
      throw malformed(this.#text, start, 'a no-break space is used for indentation, where only spaces are allowed');
    const colon = find(sep, 'map-value-ind');
    const keySpan = { start: key.valueStart, end: key.end };
    const node = this.#node(name, mapping, start, { keySpan, lead: colon && endOf(colon) });
    if (key.layout === 'alias' || find(item.start, 'anchor')) [node.keyNode, key.member] = [key, node];
    node.keySpelling = key.spelling;
    this.#value(node, sep, item.value, depth);
    return node;
  }

  /** Refuses a repeated key, and applies a merge key. */
  #settleKeys(mapping: YamlNode, members: readonly YamlNode[], depth: number): void {
    const isMerge = ({ key, keySpan }: YamlNode): boolean => key === '<<' && this.#text[keySpan?.start ?? 0] === '<';
    const seen = new Map<string | undefined, YamlNode>();
    for (const member of members) {
      const key = isMerge(member) ? undefined : member.key;
      const first = seen.get(key);
      if (first) throw malformed(this.#text, member.start, `this key is repeated; it is on line ${first.line} too`);
      seen.set(key, member);
    }
    const merge = seen.get(undefined);
    if (!merge) return;
    mapping.children = members.filter((member) => member !== merge);
    this.#sharing.merge(mapping, merge, depth);
  }
}

/** Reads the top-level mapping. For a text of only comments, the node has no children. */
export function readYaml(text: string): YamlNode {
  return new Reader(text).root();
}
