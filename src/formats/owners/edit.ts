// Turns a plan into splices of an owner's file, which always ends in a line end here.
import { addTo } from '../../model/data.js';
import type { IniNode, Row } from '../ini/read.js';
import { commentLinesEnd, firstKeysAt, keysIn, lastOf, removalOf, rowsOf } from '../ini/rows.js';
import { lineEndNear, skipBack } from '../lines.js';
import { isOneValue, type NewEntry } from '../planner/new-entry.js';
import { type Additions, byPlace, type Plan } from '../planner/plan.js';
import { insertion, type Splice } from '../splice.js';
import { type Line, linesOf, type Style, writeHeader, writeKey, writeLine, writeValue } from './write.js';

export class OwnedEditor {
  readonly #text: string;
  readonly #file: IniNode;
  readonly #plan: Plan<IniNode>;
  readonly #style: Style;
  readonly #splices: Splice[] = [];
  /** The lines that go last in their group, by its name as the owner compares it. */
  readonly #groups = new Map<string, Line[]>();

  constructor(text: string, file: IniNode, plan: Plan<IniNode>, style: Style) {
    this.#text = text;
    this.#file = file;
    this.#plan = plan;
    this.#style = style;
    this.#style = this.#styleOf(file.children?.flatMap((node) => node.children ?? node)[0]?.row);
  }

  splices(): Splice[] {
    const { values, removed, emptied, renamed, added } = this.#plan;
    if ([...emptied.keys()].some(({ kind }) => kind === 'brackets'))
      throw new Error(`${this.#style.owner.name} has no empty list; reset the variable instead`);
    for (const [node, key] of renamed) this.#rename(node, key);
    for (const [node, newEntry] of values) this.#setValue(node, newEntry);
    for (const [parent, additions] of added) {
      const isHeading = this.#isHeading(parent);
      for (const place of byPlace(additions))
        if (parent.kind === 'brackets') this.#addItems(parent, place);
        else this.#add(parent, place, { isHeading });
    }
    this.#addToGroups();
    for (const row of [...removed].flatMap(rowsOf)) this.#splices.push(removalOf(this.#text, row));
    return this.#splices;
  }

  #styleOf(row: Row | undefined): Style {
    if (!row) return this.#style;
    const written = this.#text.slice(row.keyEnd, row.valueStart).replace(/[ \t]+/g, ' ');
    const equals = /^ ?[=:] ?$/.test(written) ? written.replace(/^ .$/, '$& ') : this.#style.equals;
    return { ...this.#style, indent: this.#text.slice(row.start, row.keyStart), equals };
  }

  #withLineEnds(text: string, near: number): string {
    return text.includes('\n') ? text.replaceAll('\n', lineEndNear(this.#text, Math.max(near - 2, 0))) : text;
  }

  #rename({ row, kind }: IniNode, key: string): void {
    const text = kind === 'section' ? writeHeader(key, this.#style) : writeKey(key, this.#style);
    if (row) this.#splices.push({ start: row.keyStart, end: row.keyEnd, text });
  }

  #setValue({ row, text }: IniNode, newEntry: NewEntry): void {
    if (!row) return;
    const { keyEnd, valueStart: start, valueEnd: end } = row;
    const written = this.#text.slice(start, end);
    const value = writeValue(newEntry, this.#style, { written, text, indent: this.#styleOf(row).indent });
    const needsSpace = /^ [=:]$/.test(this.#text.slice(keyEnd, start)) && /^(?:[\r\n]|$)/.test(written);
    const before = start === keyEnd ? this.#style.equals : needsSpace && /^[^\n]/.test(value) ? ' ' : '';
    const after = start === end && /[;#]/.test(this.#text.charAt(end)) ? ' ' : '';
    this.#splices.push({ start, end, text: before + this.#withLineEnds(value, end) + after });
  }

  #insert(at: number, lines: readonly string[]): void {
    if (lines.length > 0) this.#splices.push(insertion(at, this.#withLineEnds(`${lines.join('\n')}\n`, at)));
  }

  #addItems(list: IniNode, { after, before, top, newEntries }: Additions<IniNode>): void {
    const row = (after ?? before)?.row ?? lastOf(rowsOf(list));
    if (!row) return;
    const style = this.#styleOf(row);
    const lead = this.#text.slice(row.start, row.keyEnd) + style.equals;
    const lines = newEntries.map((each) => {
      if (!isOneValue(each)) throw new Error(`${style.owner.name} has no list of lists or objects`);
      return lead + writeValue(each, style, { written: '', indent: style.indent });
    });
    this.#insert(before && !after ? (top ?? row.start) : row.next, lines);
  }

  /** `[opcache]` only heads keys that have its name in them, so `opcache.enable` must be written whole. */
  #isHeading(parent: IniNode): boolean {
    if (this.#style.owner.sharesKeys !== true || !/^[a-z\d]+$/.test(this.#plan.keyOf(parent))) return false;
    return keysIn(parent).every(({ key }) => key.includes('.'));
  }

  /** Lines go beside their neighbour if they have one in their own group. */
  #add(
    parent: IniNode,
    { after, before, top, isItem, newEntries }: Additions<IniNode>,
    { isHeading }: { readonly isHeading: boolean },
  ): void {
    const { owner } = this.#style;
    const around = this.#plan.keyOf(parent);
    const { row, kind } = after ?? before ?? {};
    const isBeside = (line: Line): boolean => kind === 'value' && line.group === around;
    // What follows a section is a section too, or a key in one.
    const lines = newEntries
      .flatMap((each) => linesOf(kind === 'section' ? { ...each, dotted: true } : each, around, owner))
      .map((line) =>
        isHeading && !line.key.includes('.') ? { ...line, group: '', key: `${around}.${line.key}` } : line,
      );
    for (const line of lines) if (!isBeside(line)) addTo(this.#groups, this.#folded(line.group), line);
    if (!row) return;
    const style = this.#styleOf(row);
    const beside = lines.filter(isBeside).flatMap((line) => writeLine({ isItem, ...line }, style));
    this.#insert(after ? row.next : (top ?? row.start), beside);
  }

  #folded(group: string): string {
    return this.#style.owner.foldGroup?.(group) ?? group;
  }

  #addToGroups(): void {
    const plan = this.#plan;
    const sections = this.#file.children?.filter((node) => node.kind === 'section' && !plan.removed.has(node)) ?? [];
    const known = new Map([this.#file, ...sections].map((node) => [this.#folded(plan.keyOf(node)), node]));
    for (const [name, lines] of this.#groups) {
      const parent = known.get(name);
      if (parent) this.#append(parent, lines);
    }
    const isAfterBlank = this.#text.length - skipBack('\n', this.#text, this.#text.length) > 1;
    let needsGap = this.#splices.length > 0 || !(this.#text === '' || isAfterBlank || this.#text.endsWith('\n\r\n'));
    for (const [name, lines] of this.#groups) {
      if (known.has(name)) continue;
      const header = writeHeader(lines[0]?.group ?? name, this.#style);
      const keys = lines.flatMap((line) => writeLine(line, this.#style));
      this.#insert(this.#text.length, [...(needsGap ? [''] : []), header, ...keys]);
      needsGap = true;
    }
  }

  #append(parent: IniNode, lines: readonly Line[]): void {
    const values = keysIn(parent);
    this.#requireNoTwins(values, lines);
    const last = lastOf(values.flatMap(rowsOf));
    const style = this.#styleOf(last);
    const written = lines.flatMap((line) => writeLine(line, style));
    const section = parent.children?.[0]?.row;
    if (last) this.#insert(last.next, written);
    else if (parent.row) this.#insert(commentLinesEnd(this.#text, parent.row.next), written);
    else if (section) this.#insert(firstKeysAt(this.#text, section.start), [...written, '']);
    else this.#insert(this.#text.length, written);
  }

  #requireNoTwins(values: readonly IniNode[], lines: readonly Line[]): void {
    const { foldKey, name } = this.#style.owner;
    if (!foldKey) return;
    const staying = values.filter((node) => !this.#plan.removed.has(node) && !this.#plan.renamed.has(node));
    const keys = new Map(staying.map(({ key }) => [foldKey(key), key]));
    for (const { key } of lines) {
      const twin = keys.get(foldKey(key)) ?? key;
      if (twin !== key)
        throw new Error(`${name} takes it for the key "${twin}", which the file has; use that spelling`);
    }
  }
}
