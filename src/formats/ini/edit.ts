// Turns a plan into splices of an INI text, which always ends in a line end here.
import { addTo } from '../../model/data.js';
import { joinName } from '../../model/names.js';
import { isOneValue, type NewEntry } from '../planner/new-entry.js';
import type { EditContext } from '../format.js';
import { lineEndNear } from '../lines.js';
import { type Abilities, type Additions, byPlace, type Plan } from '../planner/plan.js';
import { insertion, type Splice } from '../splice.js';
import type { Dialect } from './dialect.js';
import type { IniNode, Row } from './read.js';
import {
  commentLinesEnd,
  endOf,
  extentOf,
  firstKeysAt,
  keysIn,
  lastOf,
  removalOf,
  rowsOf,
  subsectionsOf,
} from './rows.js';
import { removalOfTail, StrayLines } from './stray-lines.js';
import { isPlainKey, splitSection, type Style, writeEntry, writeKey, writeLines } from './write.js';

const NESTING: readonly IniNode['kind'][] = ['brackets', 'section', 'file'];

export const abilities: Abilities<IniNode> = {
  holdsText: (node) => node.kind === 'value',
  holdsMembers: (node) => node.kind !== 'value',
  repeats: (node) => node.kind !== 'brackets',
  canRename: (node, key) => node.step !== '' && isPlainKey(key),
  hasWholeName: (node) => node.kind === 'section',
  extentOf,
  nestsItems: false,
  replacesInPlace: false,
};

/** The line that new ones go next to, and look like. */
function neighbourRow(parent: IniNode, { after, before }: Additions<IniNode>): Row | undefined {
  if (before) return rowsOf(before)[0];
  const above = after ? [after, ...subsectionsOf(after)] : keysIn(parent);
  return lastOf(above.flatMap(rowsOf));
}

export class IniEditor {
  readonly #text: string;
  readonly #file: IniNode;
  readonly #plan: Plan<IniNode>;
  readonly #style: Style;
  readonly #splices: Splice[] = [];
  readonly #strayLines: StrayLines;
  readonly #respelled = new Set<IniNode>();
  /** The lines of each new section. They go last, below all other new lines. */
  readonly #sections = new Map<string, string[]>();
  #sectionsHaveDots: boolean | undefined;

  constructor(
    text: string,
    file: IniNode,
    plan: Plan<IniNode>,
    dialect: Dialect,
    { canEncode, encoding }: EditContext,
  ) {
    this.#text = text;
    this.#file = file;
    this.#plan = plan;
    this.#strayLines = new StrayLines(file);
    const example = file.children?.find(({ text, children }) => text ?? children?.[0]?.text);
    this.#style = { dialect, canEncode, encoding, indent: '', equals: ' = ' };
    this.#style = this.#styleOf(example?.children?.[0]?.row ?? example?.row);
  }

  splices(): Splice[] {
    const { values, removed, emptied, renamed, added } = this.#plan;
    for (const [node, key] of [...renamed]) {
      const parts = subsectionsOf(node).filter((part) => !renamed.has(part) && !this.#plan.staying.has(part));
      for (const part of parts) renamed.set(part, key + part.key.slice(node.key.length));
    }
    for (const node of renamed.keys()) this.#rename(node);
    for (const [node, newEntry] of values) this.#setValue(node, newEntry);
    // Lines that join an entry come before those that join its section, and sections come after both.
    const innermostFirst = [...added].sort(([a], [b]) => NESTING.indexOf(a.kind) - NESTING.indexOf(b.kind));
    for (const [parent, additions] of innermostFirst) for (const place of byPlace(additions)) this.#add(parent, place);
    for (const node of emptied.keys()) {
      const row = lastOf(rowsOf(node));
      if (!row || node.kind !== 'brackets') continue;
      this.#insert(row.next, [`${this.#styleOf(row).indent}${this.#pathOf(node)}[]`], row);
    }
    for (const node of removed) for (const row of rowsOf(node)) this.#remove(row);
    for (const node of [...values.keys(), ...removed, ...renamed.keys()]) this.#removeStrayLines(node);
    this.#addSections();
    return this.#splices;
  }

  #styleOf(row: Row | undefined): Style {
    // A key that is indented below another would join its value.
    if (row?.head) return this.#styleOf(row.head);
    if (!row) return this.#style;
    const equals = this.#text.slice(row.keyEnd, row.valueStart);
    if (!equals.includes('=')) return { ...this.#style, indent: this.#text.slice(row.start, row.keyStart) };
    const spaced = (side: string | undefined): string => (side === '=' ? '' : ' ');
    const after = row.valueEnd > row.valueStart ? equals.at(-1) : equals[0];
    return {
      ...this.#style,
      indent: this.#text.slice(row.start, row.keyStart),
      equals: `${spaced(equals[0])}=${spaced(after)}`,
    };
  }

  /** How the line of a value starts, or one that adds to brackets: `Key[a]`. */
  #pathOf(node: IniNode): string {
    const key = this.#plan.renamed.get(node);
    const step = key === undefined ? (node.step ?? '') : writeKey(key, this.#style);
    return node.parent?.kind === 'brackets' ? `${this.#pathOf(node.parent)}[${step}]` : step;
  }

  /** The key of brackets is spelled in each of their lines. */
  #rename(node: IniNode): void {
    const { row, kind, children = [] } = node;
    if (this.#plan.removed.has(node) || this.#respelled.has(node)) return;
    this.#respelled.add(node);
    if (!row) {
      for (const child of children) this.#rename(child);
      return;
    }
    const text = kind === 'section' ? this.#header(this.#plan.keyOf(node), { like: node }) : this.#pathOf(node);
    this.#splices.push({ start: row.keyStart, end: row.keyEnd, text });
  }

  /** Whether this is a section whose header is spelled `[a][b]`. */
  #hasNestedHeader({ kind, row }: IniNode): boolean {
    return kind === 'section' && this.#text.slice(row?.keyStart, row?.keyEnd).includes('][');
  }

  #header(name: string, { like }: { readonly like: IniNode | undefined }): string {
    const key = writeKey(name, this.#style);
    return `[${like && this.#hasNestedHeader(like) ? key.replaceAll('.', '][') : key}]`;
  }

  #setValue({ row, text = '', literal }: IniNode, newEntry: NewEntry): void {
    if (!row) return;
    const { valueStart: start, valueEnd: end } = row;
    const rest = this.#text.slice(end, row.end);
    const comment = rest.startsWith(';') ? ` ${rest}` : rest;
    const quote = end - start > text.length ? this.#text.charAt(start) : '';
    const old = { text, length: end - start, quote, literal: literal as number | undefined };
    const value = writeEntry(newEntry, this.#style, old, comment);
    const before = start === end && this.#text.slice(row.keyEnd, start).endsWith(' =') ? ' ' : '';
    // A ";" right after a bare value would be read as part of it.
    const after = comment !== rest && quote === '' ? ' ' : '';
    this.#splices.push({ start, end, text: before + value + after }, ...removalOfTail(row));
  }

  #remove(row: Row): void {
    this.#splices.push(removalOf(this.#text, row), ...removalOfTail(row));
  }

  #removeStrayLines(node: IniNode): void {
    if (node.parent?.kind === 'brackets' || node.kind === 'section') return;
    for (const row of this.#strayLines.take(node.parent?.key ?? '', this.#plan.keyOf(node))) this.#remove(row);
  }

  /** A new entry takes the place of a stray line that spells its name. Returns whether there was one. */
  #replacesStrayLine(parent: IniNode, newEntry: NewEntry): boolean {
    const rows = parent.kind === 'brackets' ? [] : this.#strayLines.take(parent.key, newEntry.key);
    const last = rows.at(-1);
    if (!last) return false;
    const style = this.#styleOf(last);
    const key = this.#text.slice(last.keyStart, last.keyEnd);
    const isSpelled = newEntry.key.toLowerCase().endsWith(key.toLowerCase());
    if (isSpelled)
      this.#insert(last.start, writeLines(writeKey(newEntry.key.slice(-key.length), style), newEntry, style));
    for (const row of rows) this.#remove(row);
    return isSpelled;
  }

  /** The lines belong in the section of `row`, if one is given, and so move with it. */
  #insert(at: number, lines: readonly string[], row?: Row): void {
    const lineEnd = lineEndNear(this.#text, Math.max(at - 2, 0));
    if (lines.length > 0) this.#splices.push({ ...insertion(at, lines.join(lineEnd) + lineEnd), anchor: row?.start });
  }

  #add(parent: IniNode, place: Additions<IniNode>): void {
    const { after, before, top } = place;
    const row = neighbourRow(parent, place);
    const newEntries = place.newEntries.filter(
      (each) => place.isItem === true || !this.#replacesStrayLine(parent, each),
    );
    const lines = this.#linesFor(parent, { ...place, newEntries }, this.#styleOf(row));
    if (row && before) {
      this.#insert(top ?? row.start, lines);
    } else if (row) {
      const inSection = after?.kind === 'section' ? undefined : (parent.row ?? row);
      this.#insert(endOf(row), lines, inSection);
    } else if (parent.row) {
      this.#insert(commentLinesEnd(this.#text, parent.row.next), lines, parent.row);
    } else {
      this.#addFirstKeys(lines);
    }
  }

  /** The lines that go to this place. Those that need a new section are put by for `#addSections`. */
  #linesFor(parent: IniNode, { after, before, isItem, newEntries }: Additions<IniNode>, style: Style): string[] {
    const neighbour = after ?? before;
    if (neighbour?.kind === 'section') return newEntries.flatMap((newEntry) => this.#sectionLines(newEntry, style));
    if (parent.kind === 'brackets') {
      return newEntries.flatMap((newEntry) => {
        const isNext = parent.form === 'list' && (isItem ?? newEntry.dotted) && isOneValue(newEntry);
        const step = isNext ? '' : writeKey(newEntry.key, style);
        return writeLines(`${this.#pathOf(parent)}[${step}]`, newEntry, style);
      });
    }
    const keepsDots = neighbour !== undefined || this.#hasDottedKeys(parent);
    return newEntries.flatMap((newEntry) => {
      const { section, key } =
        newEntry.dotted && !keepsDots ? splitSection(newEntry) : { section: '', key: newEntry.key };
      const path = writeKey(key, style);
      if (section === '') return writeLines(path, newEntry, style);
      const name = joinName(this.#plan.keyOf(parent), section);
      for (const line of writeLines(path, newEntry, this.#style)) addTo(this.#sections, name, line);
      return [];
    });
  }

  /** An empty section follows the rest of the file. */
  #hasDottedKeys(parent: IniNode): boolean {
    const own = keysIn(parent);
    const isDotted = ({ key }: IniNode): boolean => key.includes('.');
    if (own.length > 0 || parent.kind !== 'section') return own.some(isDotted);
    return (this.#sectionsHaveDots ??= this.#file.children?.some(({ children }) => children?.some(isDotted)) ?? false);
  }

  #addFirstKeys(lines: readonly string[]): void {
    const first = this.#file.children?.[0]?.row?.start ?? this.#text.search(/^[ \t]*\[/m);
    if (first < 0) {
      this.#insert(this.#text.length, lines);
      return;
    }
    if (lines.length > 0) this.#insert(firstKeysAt(this.#text, first), [...lines, '']);
  }

  /** One more of a list's or record's sections. */
  #sectionLines(newEntry: NewEntry, style: Style): string[] {
    const { section, key } = splitSection(newEntry);
    if (isOneValue(newEntry) && section !== '') {
      return ['', `[${writeKey(section, style)}]`, ...writeLines(writeKey(key, style), newEntry, style)];
    }
    const members = newEntry.children.flatMap((child) => writeLines(writeKey(child.key, style), child, style));
    return ['', `[${writeKey(newEntry.key, style)}]`, ...members];
  }

  #addSections(): void {
    const like = this.#file.children?.find((node) => this.#hasNestedHeader(node));
    let needsGap = this.#splices.length > 0 || !/(?:^|\n[ \t\r]*\n)$/.test(this.#text.slice(-40));
    for (const [name, lines] of this.#sections) {
      this.#insert(this.#text.length, [...(needsGap ? [''] : []), this.#header(name, { like }), ...lines]);
      needsGap = true;
    }
  }
}
