import type { AST } from 'toml-eslint-parser' with { 'resolution-mode': 'import' };
import { MAX_DEPTH, tooDeep } from '../../model/limits.js';
import { isRounded } from '../../model/spelling.js';
import { Lines, malformed, skip, skipBack } from '../lines.js';
import { commentsAbove } from '../planner/extent.js';
import { lineage, type Pair, type Section, type TomlNode } from './node.js';
import { parseToml } from './parse.js';

type Key = AST.TOMLBare | AST.TOMLQuoted;

export const COMMENT = /#[^\r\n]*/g;
const REST_OF_LINE = /[^\n]*\n?/y;
const COMMENT_LINE = /[ \t]*#[^\n]*\n?/y;
const BLANK = /\s+|#[^\n]*/y;

/** Where the line after the one that holds `offset` starts. */
export function nextLine(text: string, offset: number): number {
  return skip(REST_OF_LINE, text, offset);
}

/** One match at a time, since a pattern that repeats a group runs out of stack. */
function skipAll(pattern: RegExp, text: string, offset: number): number {
  let at = offset;
  for (let next = skip(pattern, text, at); next > at; next = skip(pattern, text, at)) at = next;
  return at;
}

function nameOf(key: Key): string {
  return key.type === 'TOMLBare' ? key.name : key.value;
}

/** A number that JavaScript cannot hold has only its text, so that a type for numbers refuses it. */
function scalarOf(value: AST.TOMLValue, source: string): Pick<TomlNode, 'kind' | 'text' | 'literal'> {
  if (value.kind === 'string') return { kind: 'string', text: value.value, literal: undefined };
  if (value.kind === 'boolean') return { kind: 'boolean', text: source, literal: value.value };
  if (value.kind !== 'integer' && value.kind !== 'float') return { kind: 'date', text: source, literal: undefined };
  const text = value.kind === 'integer' ? String(value.bigint) : source.replace(/^\+|_/g, '');
  const number = Number(text);
  return { kind: value.kind, text, literal: Number.isFinite(number) && !isRounded(text, number) ? number : undefined };
}

class Reader {
  readonly #text: string;
  readonly #lines: Lines;
  readonly #root: TomlNode;
  /** The tables inside each table, by key. */
  readonly #tables = new Map<TomlNode, Map<string, TomlNode>>();

  constructor(text: string) {
    this.#text = text;
    this.#lines = new Lines(text);
    this.#root = this.#node(undefined, '', 0, 'table');
  }

  read(): TomlNode {
    for (const part of parseToml(this.#text).body) {
      if (part.type === 'TOMLTable') this.#section(part);
      else this.#pair(this.#root, part);
    }
    return this.#root;
  }

  #node(parent: TomlNode | undefined, key: string, offset: number, kind: TomlNode['kind']): TomlNode {
    const { line, column } = this.#lines.seek(offset);
    const depth = parent ? parent.depth + 1 : 0;
    if (depth > MAX_DEPTH) throw tooDeep({ line, column });
    // prettier-ignore
    const node: TomlNode = {
      key, text: undefined, literal: undefined, children: [], form: kind === 'tables' ? 'list' : undefined, line, column,
      parent, kind, source: undefined, depth, pair: undefined, section: undefined, pairs: [], sections: [], mentions: [],
    };
    parent?.children?.push(node);
    return node;
  }

  #table(parent: TomlNode, key: Key, kind: TomlNode['kind']): TomlNode {
    const tables = this.#tables.get(parent) ?? new Map<string, TomlNode>();
    const table = tables.get(nameOf(key)) ?? this.#node(parent, nameOf(key), key.range[0], kind);
    this.#tables.set(parent, tables.set(table.key, table));
    return table;
  }

  #mention(nodes: readonly TomlNode[], keys: readonly Key[], owner: TomlNode): void {
    keys.forEach(({ range: [start, end] }, at) => {
      const node = nodes[at];
      // Most have one, and a first `push` makes room for 17.
      if (node?.mentions.length === 0) node.mentions = [{ start, end, owner }];
      else node?.mentions.push({ start, end, owner });
    });
  }

  #section({ key: { keys }, kind, body, range }: AST.TOMLTable): void {
    const text = this.#text;
    let node = this.#root;
    const named = keys.map((key, at) => {
      const isList = kind === 'array' && at === keys.length - 1;
      const table = this.#table(node, key, isList ? 'tables' : 'table');
      if (isList) this.#node(table, String(table.children?.length), key.range[0], 'table');
      node = (table.kind === 'tables' ? table.children?.at(-1) : undefined) ?? table;
      return table;
    });
    this.#mention(named, keys, node);
    for (const pair of body) this.#pair(node, pair);

    const previous = this.#root.sections.at(-1);
    const start = skipBack(' \t', text, range[0]);
    const gap = previous?.end ?? this.#root.pairs.at(-1)?.end ?? 0;
    const top = commentsAbove(text, gap, range[0], COMMENT)?.start ?? start;
    const end = nextLine(text, range[1]);
    const below = skipAll(COMMENT_LINE, text, end);
    const bottom = text[skip(/[ \t]*/y, text, below)] === '[' ? end : below;
    const section: Section = { node, top, start, end, bottom, previous };
    node.section = section;
    for (const around of lineage(node)) around.sections.push(section);
  }

  #pair(holder: TomlNode, { key, value }: AST.TOMLKeyValue): void {
    const { keys } = key;
    const dotted: TomlNode[] = [];
    for (const step of keys.slice(0, -1)) {
      const table = this.#table(dotted.at(-1) ?? holder, step, 'dotted');
      if (table.section ?? table.form)
        throw malformed(this.#text, step.range[0], 'this is not valid TOML: a dotted key reopens a table');
      table.kind = 'dotted';
      dotted.push(table);
    }
    const node = this.#node(dotted.at(-1) ?? holder, keys.map(nameOf).at(-1) ?? '', key.range[0], 'inline');
    const pair = this.#value(node, holder, key.range, value);
    for (const table of dotted) table.pairs.push(pair);
    this.#mention([...dotted, node], keys, node);
  }

  #value(node: TomlNode, holder: TomlNode, [start, keyEnd]: AST.Range, value: AST.TOMLContentNode): Pair {
    const text = this.#text;
    const [valueStart, end] = value.range;
    if (value.type === 'TOMLInlineTable') {
      for (const pair of value.body) this.#pair(node, pair);
    } else if (value.type === 'TOMLArray') {
      node.kind = 'array';
      node.form = 'list';
      for (const [at, item] of value.elements.entries()) {
        const [offset] = item.range;
        this.#value(this.#node(node, String(at), offset, 'inline'), node, [offset, offset], item);
      }
    } else {
      node.source = text.slice(valueStart, end);
      Object.assign(node, scalarOf(value, node.source), { children: undefined });
    }
    const next = holder.kind === 'table' ? end : skipAll(BLANK, text, end);
    node.pair = { node, holder, start, keyEnd, valueStart, end, comma: text[next] === ',' ? next : undefined };
    holder.pairs.push(node.pair);
    return node.pair;
  }
}

export function readToml(text: string): TomlNode {
  return new Reader(text).read();
}
