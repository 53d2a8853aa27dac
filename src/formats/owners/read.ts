// Reads a file as its owner does, into the nodes of an INI file.
import { addTo } from '../../model/data.js';
import { warning } from '../../model/problem.js';
import type { ParseContext } from '../format.js';
import { type IniNode, requireText, type Row } from '../ini/read.js';
import { LINE_END, Lines, matchAt, skip, skipBack } from '../lines.js';
import { type Owner, type Reading, restOfLine } from './owner.js';

const INDENT = /[^\S\r\n]*/y;

export interface Pair {
  readonly key: string;
  /** The key ends in `[]`. */
  readonly isItem: boolean;
  readonly keyEnd: number;
  readonly valueStart: number;
  /** A key that stands alone may have none. */
  readonly value: Reading | undefined;
}

export function readPair(owner: Owner, text: string, start: number, indent: string): Pair | undefined {
  const found = matchAt(owner.key, text, start)?.[0] ?? '';
  // Where keys have escapes, a space at the end of one is meant.
  const written = owner.readKey ? found : found.trimEnd();
  if (written === '') return undefined;
  const keyEnd = start + written.length;
  const isItem = owner.hasBrackets === true && written.endsWith('[]');
  const key = isItem ? written.slice(0, -2) : (owner.readKey?.(written) ?? written);
  const valueStart = skip(owner.separator, text, keyEnd);
  if (valueStart > keyEnd) return { key, isItem, keyEnd, valueStart, value: owner.readValue(text, valueStart, indent) };
  if (!/^\s*(?:[;#]|$)/.test(restOfLine(text, keyEnd))) return undefined;
  const value = owner.bare === undefined ? undefined : { text: owner.bare, end: keyEnd };
  return { key, isItem, keyEnd, valueStart, value };
}

/** Whether this line is one of several that make a list. */
export function isItem(owner: Owner, { kind, key, step }: IniNode): boolean {
  return kind === 'value' && (step === '[]' || owner.repeatable?.test(key) === true);
}

/** A node whose key is not settled until the whole file is read. */
type Draft = IniNode & { key: string };

class Reader {
  readonly file: IniNode = { key: '', kind: 'file', parent: undefined, children: [] };
  readonly #owner: Owner;
  readonly #text: string;
  readonly #report: ParseContext['report'];
  readonly #lines: Lines;
  #section = this.file;
  /** The sections and the values that the owner takes as one. */
  readonly #same = new Map<string, Draft[]>();
  readonly #homes = new Map<string, string>();

  constructor(owner: Owner, text: string, { report }: ParseContext) {
    this.#owner = owner;
    this.#text = text;
    this.#report = report;
    this.#lines = new Lines(text);
  }

  /** Reads what starts on this line, and returns where the next thing does. */
  read(start: number): number {
    const keyStart = skip(INDENT, this.#text, start);
    const line = restOfLine(this.#text, keyStart);
    const next = skip(LINE_END, this.#text, keyStart + line.length);
    if (line === '' || this.#owner.comments.includes(line.charAt(0))) return next;
    this.#lines.seek(keyStart);
    if (line.startsWith('[') && this.#owner.readHeader) {
      this.#readHeader(start, keyStart, this.#owner.readHeader(line));
      return next;
    }
    if (/^\[.*\]\s*$/.test(line)) this.#doubt(`${this.#owner.name} has no groups, and reads this line as a key`);
    const pair = readPair(this.#owner, this.#text, keyStart, this.#text.slice(start, keyStart));
    if (pair) return this.#add(start, keyStart, pair).next;
    this.#doubt(`this line is no key and value that ${this.#owner.name} is known to take, and is ignored`);
    return next;
  }

  /** Spellings that the owner takes as one get one name, and a value that a later one overrules is cancelled. */
  finish(): IniNode {
    const owner = this.#owner;
    for (const nodes of this.#same.values()) {
      const isMixed = nodes.some(({ key }) => key !== nodes[0]?.key);
      const last = nodes.findLast(({ text }) => text !== undefined);
      for (const node of nodes) {
        if (isMixed) node.key = (node.kind === 'value' ? owner.foldKey : owner.foldGroup)?.(node.key) ?? node.key;
        if (last && node !== last && (node.text === undefined || !isItem(owner, last))) node.cancelled = true;
      }
    }
    return this.file;
  }

  #doubt(text: string | undefined): void {
    const { line, column } = this.#lines;
    if (text !== undefined) this.#report(warning('ambiguous-entry', text, { line, column }));
  }

  #rowOf(start: number, keyStart: number, keyEnd: number, valueStart = keyEnd, valueEnd = keyEnd): Row {
    // A value that is continued into the end of the text leaves the last line end alone.
    const last = valueEnd < this.#text.length ? valueEnd : Math.max(valueStart, skipBack('\r\n', this.#text, valueEnd));
    const end = last + restOfLine(this.#text, last).length;
    return { start, keyStart, keyEnd, valueStart, valueEnd: last, end, next: skip(LINE_END, this.#text, end) };
  }

  #readHeader(start: number, keyStart: number, header: Reading | undefined): void {
    const { line, column } = this.#lines;
    const row = header && this.#rowOf(start, keyStart, keyStart + header.end);
    const { file } = this;
    const place = file.children?.length;
    this.#section = { key: header?.text ?? '', kind: 'section', parent: file, children: [], row, place, line, column };
    this.#doubt(header ? header.doubt : `${this.#owner.name} does not take this header, so its keys are ignored`);
    if (!header) return;
    file.children?.push(this.#section);
    this.#note(this.#groupName(), this.#section);
  }

  #groupName(): string {
    return this.#owner.foldGroup?.(this.#section.key) ?? this.#section.key;
  }

  #note(name: string, node: Draft): void {
    const isRepeat = this.#same.has(name);
    if (isRepeat && this.#owner.isStrict) this.#doubt(`${this.#owner.name} does not take a name twice`);
    if (isRepeat && this.#owner.emptyCancels && this.#same.get(name)?.at(-1)?.text === '')
      this.#doubt(`${this.#owner.name} starts a list anew after an empty value; here a list holds all of its lines`);
    addTo(this.#same, name, node);
  }

  #add(start: number, keyStart: number, { key, isItem: hasBrackets, keyEnd, valueStart, value }: Pair): Row {
    const owner = this.#owner;
    const parent = this.#section;
    const { line, column } = this.#lines;
    const row = this.#rowOf(start, keyStart, keyEnd, valueStart, value?.end);
    const step = hasBrackets ? '[]' : '';
    const node: IniNode = { key, kind: 'value', parent, text: value?.text, bare: true, step, row, line, column };
    parent.children?.push(node);
    this.#note(`${this.#groupName()}\n${owner.foldKey?.(key) ?? key}`, node);
    this.#doubt(value ? value.doubt : `${owner.name} needs a value after this key`);
    if (key.endsWith('[]')) this.#doubt(`"[]" makes no list for ${owner.name}, and is part of the key`);
    if (owner.needsGroup && parent === this.file) this.#doubt(`${owner.name} takes no key outside a group`);
    if (owner.sharesKeys && !isItem(owner, node) && !parent.key.includes('=')) {
      if ((this.#homes.get(key) ?? parent.key) !== parent.key)
        this.#doubt(`another group has the same key, and ${owner.name} takes the two as one`);
      this.#homes.set(key, parent.key);
    }
    return row;
  }
}

export function readOwned(owner: Owner, text: string, context: ParseContext): IniNode {
  requireText(text);
  const reader = new Reader(owner, text, context);
  for (let at = 0; at < text.length;) at = reader.read(at);
  return reader.finish();
}
