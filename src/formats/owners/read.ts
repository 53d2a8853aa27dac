// Reads a file as its owner does, into the nodes of an INI file.
import { addTo } from '../../model/data.js';
import { MAX_ENTRIES, MAX_NAME_CHARACTERS, MAX_PROBLEMS, tooMany } from '../../model/limits.js';
import { warning } from '../../model/problem.js';
import type { ParseContext } from '../format.js';
import type { IniNode, Row } from '../ini/read.js';
import { INDENT, LINE_END, Lines, matchAt, requireText, restOfLine, skip, skipBack } from '../lines.js';
import { type Owner, plainHeader, type Reading } from './owner.js';
import { dottedKey, withPlainKeys, withPlainValue } from './plain-ini.js';

const BEFORE_COLON = /[\w.-]+(?=[ \t]*:)/y;

export interface Pair {
  readonly key: string;
  /** The key ends in `[]`. */
  readonly isItem: boolean;
  readonly keyEnd: number;
  readonly valueStart: number;
  /** A key that stands alone may have none. */
  readonly value: Reading | undefined;
  /** Where the text ends that a value would replace, if the key has none. */
  readonly end?: number;
  /** Why the owner may not take the key. */
  readonly doubt?: string | undefined;
}

export function readPair(owner: Owner, text: string, start: number, indent: string): Pair | undefined {
  const found = matchAt(owner.key, text, start)?.[0] ?? '';
  // Where keys have escapes, a space at the end of one is meant.
  const written = owner.readKey ? found : found.trimEnd();
  if (written === '') return undefined;
  const keyEnd = start + written.length;
  const isItem = written.endsWith('[]');
  const key = isItem ? written.slice(0, -2) : (owner.readKey?.(written) ?? written);
  const valueStart = skip(owner.separator, text, keyEnd);
  if (valueStart > keyEnd) {
    const read = owner.readValue(text, valueStart, indent);
    return { key, isItem, keyEnd, valueStart, value: withPlainValue(owner, read, text.slice(valueStart, read.end)) };
  }
  if (!/^\s*(?:[;#]|$)/.test(restOfLine(text, keyEnd))) return undefined;
  const value = owner.bare === undefined || isItem ? undefined : { text: owner.bare, end: keyEnd };
  return { key, isItem, keyEnd, valueStart, value };
}

/** A line that the owner does not take. That of a `key: value` has no value, and gives way to one that is saved. */
function readForeignPair(owner: Owner, text: string, start: number, indent: string): Pair | undefined {
  const plain = readPair(withPlainKeys(owner), text, start, indent);
  if (plain?.value || plain?.isItem) return { ...plain, doubt: `${owner.name} is not known to take this key` };
  const key = matchAt(BEFORE_COLON, text, start)?.[0];
  if (key === undefined) return undefined;
  const keyEnd = start + key.length;
  const end = start + restOfLine(text, start).length;
  const doubt = `${owner.name} does not take this line, and it is ignored; write "=" in place of ":"`;
  return { key, isItem: false, keyEnd, valueStart: keyEnd, value: undefined, end, doubt };
}

/** Whether this line is one of several that make a list. */
export function isItem(owner: Owner, { kind, key }: IniNode): boolean {
  return kind === 'value' && owner.repeatable?.test(key) === true;
}

/** A node whose key is not settled until the whole file is read. */
type UnsettledNode = IniNode & { key: string };

class Reader {
  readonly file: IniNode = { key: '', kind: 'file', parent: undefined, children: [] };
  readonly #owner: Owner;
  readonly #text: string;
  readonly #report: ParseContext['report'];
  readonly #lines: Lines;
  #section = this.file;
  /** The sections and the values that the owner takes as one. */
  readonly #same = new Map<string, UnsettledNode[]>();
  readonly #lists = new Map<string, IniNode>();
  readonly #homes = new Map<string, string>();
  #entries = 0;
  #characters = 0;
  #doubts = 0;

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
    if (++this.#entries > MAX_ENTRIES) throw tooMany('entries', this.#lines);
    // Each key is noted under the name of its group.
    this.#characters += line.startsWith('[') ? 0 : this.#section.key.length;
    if (this.#characters > MAX_NAME_CHARACTERS) throw tooMany('characters in its full names', this.#lines);
    const header = line.startsWith('[') ? this.#headerOf(line) : undefined;
    if (header || (line.startsWith('[') && this.#owner.readHeader)) {
      this.#readHeader(start, keyStart, header);
      return next;
    }
    const place = [this.#owner, this.#text, keyStart, this.#text.slice(start, keyStart)] as const;
    const pair = readPair(...place) ?? readForeignPair(...place);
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
    if (text !== undefined && this.#doubts++ < MAX_PROBLEMS)
      this.#report(warning('ambiguous-entry', text, { line, column }));
  }

  #rowOf(start: number, keyStart: number, keyEnd: number, valueStart = keyEnd, valueEnd = keyEnd): Row {
    // A value that is continued into the end of the text leaves the last line end alone.
    const last = valueEnd < this.#text.length ? valueEnd : Math.max(valueStart, skipBack('\r\n', this.#text, valueEnd));
    const end = last + restOfLine(this.#text, last).length;
    return { start, keyStart, keyEnd, valueStart, valueEnd: last, end, next: skip(LINE_END, this.#text, end) };
  }

  #headerOf(line: string): Reading | undefined {
    const { name, readHeader } = this.#owner;
    const plain = plainHeader(line);
    const doubt = readHeader
      ? `${name} does not take this header`
      : `${name} has no groups, and reads this line as a key`;
    return readHeader?.(line) ?? (plain && { ...plain, doubt });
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

  #note(name: string, node: UnsettledNode): void {
    const isRepeat = this.#same.has(name);
    if (isRepeat && this.#owner.isStrict) this.#doubt(`${this.#owner.name} does not take a name twice`);
    if (isRepeat && this.#owner.emptyCancels && this.#same.get(name)?.at(-1)?.text === '')
      this.#doubt(`${this.#owner.name} starts a list anew after an empty value; here a list holds all of its lines`);
    addTo(this.#same, name, node);
  }

  /** The lines of `key[]` in one section are one list. One with no value only declares it. */
  #addItem(name: string, item: IniNode): void {
    const { key, parent, line, column } = item;
    let list = this.#lists.get(name);
    if (list?.parent !== parent || !list) {
      list = { key, kind: 'brackets', form: 'list', parent, children: [], line, column };
      this.#lists.set(name, list);
      parent?.children?.push(list);
    }
    const last = list.children?.at(-1);
    const index = last ? Number(last.key) + (last.cancelled ? 0 : 1) : 0;
    list.children?.push({ ...item, key: String(index), parent: list, step: '', cancelled: item.text === undefined });
  }

  #add(start: number, keyStart: number, pair: Pair): Row {
    const { isItem: hasBrackets, keyEnd, valueStart, value } = pair;
    const owner = this.#owner;
    const key = owner.keepsBrackets && !pair.doubt ? pair.key : dottedKey(pair.key);
    const parent = this.#section;
    const { line, column } = this.#lines;
    const row = this.#rowOf(start, keyStart, keyEnd, valueStart, value?.end ?? pair.end);
    const node: IniNode = { key, kind: 'value', parent, text: value?.text, bare: true, row, line, column };
    const name = `${this.#groupName()}\n${owner.foldKey?.(key) ?? key}`;
    if ((hasBrackets ? this.#same : this.#lists).has(name)) this.#doubt('this key is given both with "[]" and without');
    if (hasBrackets) {
      this.#addItem(name, node);
    } else {
      parent.children?.push(node);
      this.#note(name, node);
    }
    this.#doubt(pair.doubt ?? (value ? value.doubt : `${owner.name} needs a value after this key`));
    if (value) this.#doubt(owner.doubtOf?.(parent.key, key, value.text));
    if (!pair.doubt && ((hasBrackets && !owner.hasBrackets) || key !== pair.key))
      this.#doubt(`${owner.name} takes these brackets as part of the key`);
    if (owner.needsGroup && parent === this.file) this.#doubt(`${owner.name} takes no key outside a group`);
    if (owner.sharesKeys && !hasBrackets && !isItem(owner, node) && !parent.key.includes('=')) {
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
