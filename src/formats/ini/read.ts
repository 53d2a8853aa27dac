import { addTo } from '../../model/data.js';
import { joinName } from '../../model/names.js';
import { MAX_DEPTH, MAX_ENTRIES, MAX_NAME_CHARACTERS, MAX_WARNINGS, tooDeep, tooMany } from '../../model/limits.js';
import { type Problem, warning } from '../../model/problem.js';
import type { ParseContext } from '../format.js';
import { matchAt, requireText, type RowOffsets } from '../lines.js';
import { cancel, type Node } from '../planner/plan.js';
import { AFTER_SPACE, type Dialect, NO_SPACE } from './dialect.js';

/** One line that holds a header, a value or a bare `Key[]`, by its offsets. */
export interface Row extends RowOffsets {
  /** The indented lines below it that other programs read as part of its value, and the first that may be a key. */
  tail?: { readonly next: number; readonly doubtfulLine: number | undefined };
  /** The row whose indented value it may be part of. */
  head?: Row;
}

/** A `key: value` or a bare key. If it has an "=" in its value it is an entry too, under another name. */
export interface StrayLine {
  readonly row: Row;
  readonly line: number;
  readonly isEntry: boolean;
}

/** Stray lines answer to their names in any letter case, as entries do. */
export function strayName(group: string, key: string): string {
  return joinName(group, key).toLowerCase();
}

/** The file, a section, a value, or a list or record that brackets make, which has no row of its own. */
export interface IniNode extends Node<IniNode> {
  readonly kind: 'file' | 'section' | 'brackets' | 'value';
  readonly row?: Row;
  /** Of a section: its index among the file's children. */
  readonly place?: number;
  form?: 'list' | undefined;
  children?: IniNode[];
  cancelled?: boolean;
  /** Of brackets and values: its key as it is spelled, with any quotes. That of an item in `Key[]` is empty. */
  readonly step?: string;
  /** Of the file, by `strayName`. */
  readonly strayLines?: Map<string, StrayLine[]>;
}

const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/y;
const STRAY = /^([^\s:=][^:=]*)(?::\s*|$)/;
/** A bare key or a `key: value`, but no URL or Windows path. */
const MAY_BE_KEY = /^[\w.-]+\s*$|^[\w. -]+:(?![/\\])/;
/** A `key: value` whose value has an "=", as it is seen up to there. */
const HAS_COLON = /^[^"'].*:\s|^[\w.-]+:[a-z]+:\/\//;

/** The name in a header such as `[a]` or `[a][b]`, and where the header ends. */
function readHeader(line: string): { name: string; length: number } | undefined {
  const close = /\](?=\s*(?:[;#]|$))/.exec(line);
  const name =
    close &&
    line
      .slice(1, close.index)
      .split('][')
      .map((part) => part.trim())
      .join('.');
  return close && name ? { name, length: close.index + 1 } : undefined;
}

class Reader {
  readonly #strayLines = new Map<string, StrayLine[]>();
  readonly file: IniNode = { key: '', kind: 'file', parent: undefined, children: [], strayLines: this.#strayLines };
  /** The last line that a deeper one may continue. */
  #head: Row | undefined;
  #section = this.file;
  /** The brackets of each node, by key. */
  readonly #brackets = new Map<IniNode, Map<string, IniNode>>();
  /** How many items of each list stand. */
  readonly #lengths = new Map<IniNode, number>();
  /** Lines that are no comments, and the lists and records that their brackets make. */
  #entries = 0;
  #strayCharacters = 0;

  constructor(private readonly dialect: Dialect) {}

  /** Returns a warning, if the line deserves one. */
  line(content: string, line: number, start: number, next: number): Problem | undefined {
    const text = content.trimStart();
    if (text === '' || text.startsWith(';') || text.startsWith('#')) return undefined;
    const keyStart = start + content.length - text.length;
    const at = { line, column: keyStart - start + 1 };
    if (++this.#entries > MAX_ENTRIES) throw tooMany('entries', at);
    const rowOf = (key: number, value: number, length: number): Row => {
      const valueStart = keyStart + value;
      return {
        start,
        keyStart,
        keyEnd: keyStart + key,
        valueStart,
        valueEnd: valueStart + length,
        end: start + content.length,
        next,
      };
    };
    if (text.startsWith('[')) {
      const header = readHeader(text);
      this.#head = undefined;
      const row = header && rowOf(header.length, header.length, 0);
      const place = this.file.children?.length;
      this.#section = { key: header?.name ?? '', kind: 'section', parent: this.file, children: [], row, place, ...at };
      if (header) this.file.children?.push(this.#section);
      return header
        ? undefined
        : warning('malformed-profile', 'this header is not closed with "]", so it and its keys are ignored', at);
    }

    const rawKey = (matchAt(this.dialect.key, text, 0)?.[0] ?? '').trimEnd();
    const steps = [rawKey];
    let offset = text.length - text.slice(rawKey.length).trimStart().length;
    let keyEnd = rawKey.length;
    for (
      let match;
      text[offset] === '[' && (match = matchAt(this.dialect.brackets, text, offset));
      offset += match[0].length
    ) {
      if (steps.push(match[1]?.trim() ?? '') > MAX_DEPTH) throw tooDeep(at);
      keyEnd = offset + match[0].trimEnd().length;
    }
    if (rawKey !== '' && text[offset] === '=') {
      const rest = text.slice(offset + 1).trimStart();
      const gap = text.length - rest.length - offset - 1;
      const { text: value, length, literal, isDoubtful } = this.dialect.read(rest, gap > 0 ? AFTER_SPACE : NO_SPACE);
      // An empty value stands right after "=" and one space, so that a comment keeps its distance.
      const valueStart = offset + 1 + (length === 0 ? Math.min(gap, text[offset + 1] === ' ' ? 1 : 0) : gap);
      const row = rowOf(keyEnd, valueStart, length);
      // `alpha>=1` and `beta==2` are more likely requirements than keys.
      const isTail = this.#continues(row, line, /[<>~!]$/.test(rawKey) || rest.startsWith('=') ? 'entry' : 'key');
      if (!isTail && HAS_COLON.test(rawKey)) this.#addStrayLine(text, { row, line, isEntry: true });
      this.#add(steps, {
        text: value,
        literal,
        bare: length === value.length,
        row,
        ...at,
      });
      if (HAS_COLON.test(rawKey))
        return warning(
          'ambiguous-entry',
          'this key is read up to the "=", as ":" does not part a key from its value',
          at,
        );
      if (isTail)
        return warning('ambiguous-entry', 'this indented line is read as a key, not as part of the value above', at);
      if (isDoubtful)
        return warning(
          'ambiguous-entry',
          'the "#" is read as part of this value; start a comment with ";", or put the value in quotes',
          at,
        );
    } else if (steps.length > 1 && steps.at(-1) === '' && /^(?:;|$)/.test(text.slice(offset))) {
      this.#head = undefined;
      this.#add(steps, { cancelled: true, row: rowOf(keyEnd, keyEnd, 0), ...at });
    } else {
      const [uncommented = ''] = text.split(/\s[;#]/, 1);
      const [lead = uncommented, key = lead] = STRAY.exec(uncommented) ?? [];
      const row = rowOf(key.trimEnd().length, lead.length, uncommented.length - lead.length);
      // People also start a comment with slashes, and that is no part of a value.
      const isTail = !/^\/\/\s/.test(text) && this.#continues(row, line, MAY_BE_KEY.test(text) ? 'word' : 'text');
      if (!isTail || row.head?.valueEnd !== row.head?.valueStart)
        this.#addStrayLine(uncommented, { row, line, isEntry: false });
      const cause = isTail
        ? '; a value cannot go on in an indented line'
        : key === lead
          ? ''
          : '; write "=" in place of ":"';
      const said = `this line is not a [group], a key = value or a comment, and is ignored${cause}`;
      return warning('malformed-profile', said, at);
    }
    return undefined;
  }

  #addStrayLine(text: string, stray: StrayLine): void {
    const key = STRAY.exec(text)?.[1]?.trimEnd();
    if (key === undefined) return;
    this.#strayCharacters += this.#section.key.length + key.length;
    if (this.#strayCharacters > MAX_NAME_CHARACTERS) throw tooMany('characters in its full names', stray);
    addTo(this.#strayLines, strayName(this.#section.key, key), stray);
  }

  /** Whether a line is part of the value above to other programs. An indented `key` is so only below an open value. */
  #continues(row: Row, line: number, kind: 'key' | 'entry' | 'word' | 'text'): boolean {
    const head = this.#head;
    const isDeeper = head !== undefined && row.keyStart - row.start > head.keyStart - head.start;
    const isEmpty = head?.valueStart === head?.valueEnd;
    if (!isDeeper || (kind === 'key' && !isEmpty && !head.tail)) {
      const outer = head?.head ?? head;
      if (outer && row.keyStart - row.start > outer.keyStart - outer.start) row.head = outer;
      this.#head = row;
      return false;
    }
    const mayBeKey = kind === 'word' ? !isEmpty : kind !== 'text';
    head.tail = { next: row.next, doubtfulLine: head.tail?.doubtfulLine ?? (mayBeKey ? line : undefined) };
    row.head = head;
    return true;
  }

  /** `steps` are the key and what stands in each pair of brackets. A `cancelled` value is a bare `Key[]`. */
  #add(
    steps: readonly string[],
    value: Pick<IniNode, 'text' | 'literal' | 'bare' | 'row' | 'line' | 'column' | 'cancelled'>,
  ): void {
    let parent = this.#section;
    steps.forEach((step, index) => {
      const isLast = index === steps.length - 1;
      const key = step === '' ? this.#nextItem(parent) : this.#unquote(step);
      if (isLast && value.cancelled) this.#empty(parent);
      if (isLast) parent.children?.push({ key, kind: 'value', parent, step, ...value });
      else parent = this.#bracketsIn(parent, key, { step, line: value.line, column: value.column });
      // `Key[a]` after a bare `Key[]` fills a record.
      if (steps[index + 1] && this.#lengths.get(parent) === 0) parent.form = undefined;
    });
  }

  #unquote(step: string): string {
    return /^["']/.test(step) ? this.dialect.read(step, NO_SPACE).text : step;
  }

  #nextItem(list: IniNode): string {
    const length = this.#lengths.get(list) ?? 0;
    list.form = 'list';
    this.#lengths.set(list, length + 1);
    return String(length);
  }

  /** A bare `Key[]`, which has been counted as an item, cancels the items since the last one. */
  #empty(list: IniNode): void {
    const { children = [] } = list;
    const hadItems = (this.#lengths.get(list) ?? 0) > 1;
    if (hadItems) children.slice(children.findLastIndex(({ cancelled }) => cancelled) + 1).forEach(cancel);
    this.#lengths.set(list, 0);
    this.#brackets.delete(list);
  }

  #bracketsIn(parent: IniNode, key: string, place: Pick<IniNode, 'step' | 'line' | 'column'>): IniNode {
    const known = this.#brackets.get(parent) ?? new Map<string, IniNode>();
    this.#brackets.set(parent, known);
    let node = known.get(key);
    if (!node) {
      this.#entries++;
      known.set(key, (node = { key, kind: 'brackets', parent, children: [], ...place }));
      parent.children?.push(node);
    }
    return node;
  }
}

export function readIni(text: string, dialect: Dialect, { report }: ParseContext): IniNode {
  requireText(text);
  const reader = new Reader(dialect);
  const warnings: Problem[] = [];
  for (let start = 0, line = 1; start < text.length; line++) {
    const [all = '', content = ''] = matchAt(LINE, text, start) ?? [];
    const wrong = reader.line(content, line, start, start + all.length);
    if (wrong && warnings.length < MAX_WARNINGS) warnings.push(wrong);
    start += all.length;
  }
  warnings.forEach((found) => report(found));
  return reader.file;
}
