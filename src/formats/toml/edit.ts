// Turns a plan into splices of a TOML text, which always ends in a line end here.
import { addTo, isRecord } from '../../model/data.js';
import { firstKey } from '../../model/names.js';
import type { EditContext } from '../format.js';
import { cutKey } from '../json/write.js';
import { lineEndNear, skip } from '../lines.js';
import { shaped } from '../planner/dotted-keys.js';
import { nest } from '../planner/nest.js';
import type { NewEntry } from '../planner/new-entry.js';
import { type Abilities, type Additions, byPlace, type Plan } from '../planner/plan.js';
import { insertion, removal, type Splice } from '../splice.js';
import { extentOfPair, rearrange, type Rearrangement } from './brackets.js';
import { isTableItem, lineage, type Pair, type TomlNode } from './node.js';
import { nextLine } from './read.js';
import { rewriteScalar, writeKey } from './scalars.js';
import { aboveBlanks, extentOfTable, removalOfSection } from './sections.js';
import { lastTableIn, plainStyle, styleLike } from './style.js';
import {
  isTable,
  type Style,
  takesHeaders,
  writeDotted,
  writePair,
  writePath,
  writeSection,
  writeSections,
  writeTable,
  writeValue,
} from './write.js';

/** Lines such as `#:schema`, which count only at the top of a file. */
const DIRECTIVES = /(?:#[:!].*\r?\n)*/y;

export const abilities: Abilities<TomlNode> = {
  holdsText: () => true,
  holdsMembers: (node) => node.children !== undefined,
  holdsItem: (node, value) => node.kind !== 'tables' || isRecord(value),
  wrapsItems: (node) => node.kind !== 'tables',
  repeats: () => false,
  canRename: (node) => node.parent?.form !== 'list',
  hasWholeName: () => false,
  extentOf: (text, node) => (node.pair ? extentOfPair(text, node.pair) : extentOfTable(node)),
  nestsItems: true,
  replacesInPlace: true,
};

/** Of a neighbour that is another setting, only the quotes are worth following. */
function quotesOf(node: TomlNode | undefined): TomlNode | undefined {
  return /^'(?!'')/.test(node?.source ?? '') ? node : undefined;
}

export class TomlEditor {
  readonly #text: string;
  readonly #root: TomlNode;
  readonly #plan: Plan<TomlNode>;
  readonly #style: Style;
  readonly #moved: Set<number | undefined>;
  readonly #dropped: Set<number>;
  readonly #brackets = new Map<TomlNode, Rearrangement>();
  /** New lines that meet at one offset go in this order, so that each lies under the right header. */
  readonly #splices: Splice[] = [];
  readonly #sectionsBelow: Splice[] = [];
  readonly #sectionsAbove: Splice[] = [];

  constructor(text: string, root: TomlNode, plan: Plan<TomlNode>, context: EditContext) {
    const section = root.sections.at(-1);
    const pair = root.sections.findLast(({ node }) => node.pairs.length > 0)?.node.pairs[0] ?? root.pairs[0];
    this.#text = text;
    this.#root = root;
    this.#plan = plan;
    this.#style = styleLike(text, plainStyle(context), pair, section);
    this.#moved = plan.movedStarts();
    this.#dropped = new Set(plan.dropped.flatMap(({ above }) => above?.start ?? []));
  }

  splices(): Splice[] {
    const { values, removed, renamed, added } = this.#plan;
    this.#replaceTables();
    for (const [node, key] of renamed) {
      for (const { start, end, owner } of node.mentions)
        if (!this.#isGone(owner)) this.#splices.push({ start, end, text: writeKey(key, this.#style) });
    }
    for (const [node, newEntry] of values) if (node.pair) this.#setValue(node.pair, newEntry);
    for (const node of removed) if (!this.#isGone(node.parent)) this.#remove(node);
    for (const [parent, additions] of [...added].sort(([a], [b]) => b.depth - a.depth)) {
      if (parent.form) for (const place of byPlace(additions)) this.#addItems(parent, place);
      else this.#addMembers(parent, this.#nested(parent, additions));
    }
    const inBrackets = [...this.#brackets].flatMap(([{ pair }, changes]) =>
      pair ? rearrange(this.#text, pair, changes, this.#style.padding) : [],
    );
    return [...inBrackets, ...this.#splices, ...this.#sectionsBelow, ...this.#sectionsAbove].map((splice) =>
      splice.text.includes('\n')
        ? { ...splice, text: splice.text.replace(/\r?\n/g, lineEndNear(this.#text, splice.start)) }
        : splice,
    );
  }

  /** What headers or dotted keys spell has no one place for a new value, and is lost with its last part. */
  #replaceTables(): void {
    const plan = this.#plan;
    const isEmptied = (node: TomlNode): boolean =>
      !node.pair && !node.section && !plan.added.has(node) && !node.children?.some((child) => !plan.removed.has(child));
    for (const node of new Set([...plan.emptied.keys(), ...plan.written])) {
      if (node.parent && !plan.values.has(node) && isEmptied(node))
        plan.values.set(node, { key: '', kind: node.form ?? 'record', children: [] });
    }
    for (const [node, newEntry] of plan.values) {
      if (node.pair) continue;
      if (!node.parent || isTableItem(node)) throw new Error('TOML can have only a table in its place');
      plan.removed.add(node);
      plan.add(node.parent, { newEntry: { ...newEntry, key: plan.keyOf(node) } });
    }
  }

  #isGone(node: TomlNode | undefined): boolean {
    return lineage(node).some((each) => this.#plan.removed.has(each));
  }

  /** The keys that lead to a node from the table `from`, or else from the top. A header has no numbers of items. */
  #pathOf(node: TomlNode, from = this.#root): string[] {
    const steps = lineage(node).filter((step) => step.depth > from.depth && !isTableItem(step));
    return steps.map((step) => this.#plan.keyOf(step)).reverse();
  }

  #changesIn(holder: TomlNode): Rearrangement {
    const changes = this.#brackets.get(holder) ?? { removed: new Set(), added: new Map() };
    this.#brackets.set(holder, changes);
    return changes;
  }

  #setValue({ node, valueStart, end }: Pair, newEntry: NewEntry): void {
    const style = this.#style;
    const text = newEntry.kind === 'scalar' ? rewriteScalar(newEntry, style, node) : writeValue(newEntry, style, node);
    this.#splices.push({ start: valueStart, end, text });
  }

  #remove(node: TomlNode): void {
    const text = this.#text;
    for (const pair of node.pair ? [node.pair] : node.kind === 'dotted' ? node.pairs : []) {
      if (pair.holder.pair) this.#changesIn(pair.holder).removed.add(pair);
      else this.#splices.push(removal(text, pair.start, pair.end));
    }
    const below = node.kind === 'tables' || isTableItem(node);
    for (const [at, section] of node.sections.entries()) {
      // The comments above the first header lie outside, and go only if the planner takes them for an item's.
      const above = at > 0 || this.#dropped.has(section.top);
      this.#splices.push(...removalOfSection(text, section, { above, below }));
    }
  }

  /** Dotted keys become tables, unless another entry has the key that such a table would need. */
  #nested(parent: TomlNode, additions: readonly { readonly newEntry: NewEntry }[]): NewEntry[] {
    const kept = parent.children?.filter((child) => !this.#plan.removed.has(child));
    const taken = new Set(kept?.map((child) => this.#plan.keyOf(child)));
    return nest(
      additions.map(({ newEntry }) => newEntry),
      (key, newEntry, group) => (group === '' && taken.has(firstKey(key)) ? -1 : cutKey(key, newEntry, group)),
    );
  }

  /** New lines of `parent`, which move along if it lies in an item that moves. */
  #lines(parent: TomlNode, at: number, lines: string): Splice {
    const item = lineage(parent).find(({ section }) => this.#moved.has(section?.start));
    return { ...insertion(at, lines), anchor: item?.section?.start };
  }

  #addBelow(parent: TomlNode, at: number, sections: readonly string[], { gap }: Style): void {
    const lead = aboveBlanks(this.#text, at) < at ? '' : gap;
    if (sections.length > 0) this.#sectionsBelow.push(this.#lines(parent, at, lead + sections.join(gap)));
  }

  /** Above the section whose comments start at `top`, which keeps the blank lines before it. */
  #addAbove(parent: TomlNode, top: number, sections: readonly string[], { gap }: Style): void {
    const at = Math.max(aboveBlanks(this.#text, top), skip(DIRECTIVES, this.#text, 0));
    const lines = at < top ? gap + sections.join(gap) : sections.join(gap) + gap;
    this.#sectionsAbove.push(this.#lines(parent, at, lines));
  }

  #addItems(list: TomlNode, { newEntries, after, before, top }: Additions<TomlNode>): void {
    const items = shaped(list, newEntries, { list: 'a TOML array', cut: cutKey });
    const like = before ?? after ?? list.children?.at(-1);
    if (list.pair) {
      const style = styleLike(this.#text, styleLike(this.#text, this.#style, like?.pairs[0]), like?.pair);
      const { added } = this.#changesIn(list);
      for (const item of items) addTo(added, before ? undefined : like?.pair, writeValue(item, style, like));
      return;
    }
    if (!items.every(isTable)) throw new Error('it lies in a TOML array of tables, and is no table');
    const style = styleLike(this.#text, this.#style, like?.pairs[0], like?.section);
    const sections = items.flatMap((item) => writeTable('[[', this.#pathOf(list), item, style, like));
    // Comments that are about the whole list stay above it.
    if (before && top !== undefined && top !== before.section?.top)
      this.#sectionsAbove.push(this.#lines(list, top, sections.join(style.gap) + style.gap));
    else if (before) this.#addAbove(list, top ?? 0, sections, style);
    else this.#addBelow(list, like?.sections.at(-1)?.bottom ?? 0, sections, style);
  }

  #addMembers(table: TomlNode, newEntries: readonly NewEntry[]): void {
    const text = this.#text;
    const last = table.pairs.at(-1);
    const holder = last?.holder ?? table;
    const example = lastTableIn(table);
    const neighbour = last ?? example?.sections[0]?.node.pairs[0];
    const style = styleLike(text, styleLike(text, this.#style, example?.pair), neighbour, table.sections.at(-1));
    const allowsHeaders = table.kind === 'table' && example?.sections.length !== 0;
    // The top level is for tables, whatever else it holds.
    const isBelow = (newEntry: NewEntry): boolean =>
      takesHeaders(newEntry) && (allowsHeaders || (!table.parent && example?.kind === 'array'));
    const prefix = this.#pathOf(table, holder);
    const pairs = newEntries
      .filter((newEntry) => !isBelow(newEntry))
      .flatMap((newEntry) => {
        const isDotted = example?.kind === 'dotted' || (newEntry.kind === 'group' && example?.kind !== 'inline');
        return (isDotted ? writeDotted : writePair)(prefix, newEntry, style, quotesOf(last?.node));
      });
    if (holder.pair) for (const pair of pairs) addTo(this.#changesIn(holder).added, last, pair);
    else if (pairs.length > 0) this.#addPairs(table, pairs, style);

    const sections = newEntries.filter(isBelow).flatMap((each) => writeSections(this.#pathOf(table), each, style));
    const belowOthers = table.parent ? table.sections.at(-1)?.bottom : undefined;
    this.#addBelow(table, belowOthers ?? text.length, sections, style);
  }

  #addPairs(table: TomlNode, pairs: readonly string[], style: Style): void {
    const text = this.#text;
    const last = table.pairs.at(-1);
    const [first] = table.sections;
    const indent = last || table.parent ? style.indent : '';
    const lines = pairs.map((pair) => `${indent}${pair}\n`).join('');
    if (last || table.section || !first) {
      const at = last ? nextLine(text, last.end) : (table.section?.bottom ?? text.length);
      this.#splices.push(this.#lines(table, at, lines));
    } else if (table.parent) {
      const header = `[${writePath(this.#pathOf(table), style)}]`;
      this.#addAbove(table, first.top, [writeSection(header, pairs, style)], style);
    } else {
      const at = Math.max(aboveBlanks(text, first.top), skip(DIRECTIVES, text, 0));
      this.#splices.push(insertion(at, at < first.top ? lines : lines + style.gap));
    }
  }
}
