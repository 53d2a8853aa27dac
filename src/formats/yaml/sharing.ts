// Reads aliases and merge keys as copies, within limits.
import { MAX_BYTES, MAX_DEPTH, MAX_ENTRIES, tooDeep, tooMany } from '../../model/limits.js';
import { failure } from '../../model/problem.js';
import { malformed, positionOf } from '../lines.js';
import type { YamlNode } from './node.js';

/** How many entries aliases may add to any text. A longer one may have one more for each character. */
const FREE_COPIES = 100_000;

export class Sharing {
  readonly #text: string;
  readonly #anchors = new Map<string, YamlNode>();
  readonly #open = new Set<YamlNode>();
  #copies = 0;
  #characters = 0;
  isUsed = false;

  constructor(text: string) {
    this.#text = text;
  }

  /** Gives a node an anchor. No alias may name it until `read` has read its value. */
  anchor(name: string, node: YamlNode, read: () => void): void {
    this.#anchors.set(name, node);
    this.#open.add(node);
    read();
    this.#open.delete(node);
  }

  /** Gives an alias the value of its anchor. */
  resolve(name: string, alias: YamlNode, depth: number): void {
    const target = this.#anchors.get(name);
    const at = alias.valueStart;
    if (!target)
      throw malformed(this.#text, at, 'this alias has no anchor above it; a text that starts with * needs quotes');
    if (this.#open.has(target))
      throw malformed(this.#text, at, 'this alias lies inside its own anchor, and would expand in a circle');
    this.isUsed = true;
    (target.aliases ??= []).push(alias);
    this.#fill(alias, target, at, depth);
  }

  /** Gives a mapping the members that its merge key offers and that it lacks. The first to offer one counts. */
  merge(mapping: YamlNode, node: YamlNode, depth: number): void {
    const offers = node.form === 'list' ? (node.children ?? []) : [node];
    if (offers.some(({ children, form }) => !children || form))
      throw malformed(this.#text, node.start, 'the merge key << takes a mapping, or a list of mappings');
    this.isUsed = true;
    const own = mapping.children ?? [];
    const taken = new Set(own.map(({ key }) => key));
    const offered = offers.flatMap(({ children = [] }) => children);
    const merged = offered
      .filter(({ key }) => !taken.has(key) && taken.add(key))
      .map((member) => this.#copy(member, mapping, node.start, depth + 1));
    const before = own.filter(({ start }) => start < node.start);
    mapping.children = [...before, ...merged, ...own.slice(before.length)];
    mapping.merge = { node, keys: new Set(offered.map(({ key }) => key)) };
  }

  #copy(source: YamlNode, parent: YamlNode, at: number, depth: number): YamlNode {
    const { key, keySpelling, line, column, layout } = source;
    const copy = {
      key,
      keySpelling,
      line,
      column,
      layout,
      parent,
      source,
      start: at,
      head: at,
      valueStart: at,
      end: at,
    };
    this.#fill(copy, source, at, depth);
    return copy;
  }

  #fill(node: YamlNode, source: YamlNode, at: number, depth: number): void {
    if (depth > MAX_DEPTH) throw tooDeep(positionOf(this.#text, at));
    this.#characters += node.key.length + (source.text?.length ?? 0);
    if (++this.#copies > FREE_COPIES + this.#text.length || this.#characters > MAX_BYTES) {
      const reason = 'the aliases of this file expand to more than the limit allows';
      throw failure('limit-exceeded', reason, positionOf(this.#text, at));
    }
    if (this.#copies > MAX_ENTRIES) throw tooMany('entries', positionOf(this.#text, at));
    node.text = source.text;
    node.literal = source.literal;
    node.form = source.form;
    node.spelling = source.spelling;
    node.blockStyle = source.blockStyle;
    node.children = source.children?.map((child) => this.#copy(child, node, at, depth + 1));
  }
}
