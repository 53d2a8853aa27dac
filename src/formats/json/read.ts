import { endOfString } from '../../model/tree/json-text.js';
import { asLongList } from '../../model/tree/tree.js';
import { MAX_DEPTH, MAX_ENTRIES, tooDeep, tooMany } from '../../model/limits.js';
import { Lines, malformed, matchAt, positionOf } from '../lines.js';
import type { ParseContext } from '../format.js';
import { findLongLists, type JsonList, type Placed } from './long-lists.js';
import { scan } from './scan.js';
import { cancel, type Node, rootOf } from '../planner/plan.js';

/** A member of an object or an item of an array, with its place in the text. */
export interface JsonNode extends Node<JsonNode> {
  text: string | undefined;
  literal: number | boolean | null | undefined;
  children: JsonNode[] | undefined;
  form: 'list' | undefined;
  cancelled?: boolean;
  /** Where its key starts and ends. For an item, both are where its value starts. */
  readonly start: number;
  readonly keyEnd: number;
  readonly valueStart: number;
  end: number;
  /** Where the comma after it stands. */
  comma: number | undefined;
  readonly longList?: JsonList;
  /** On the node of a whole text: what the next read of its file may reuse. */
  longLists?: readonly JsonList[];
}

/** Of the members with one key the last counts, as for `JSON.parse`. */
function cancelDuplicates(members: readonly JsonNode[]): void {
  const last = new Map(members.map((member) => [member.key, member]));
  if (last.size < members.length) members.filter((member) => last.get(member.key) !== member).forEach(cancel);
}

/** "CloseBraceExpected" becomes "close brace expected". */
function inWords(code: string): string {
  if (code === 'InvalidSymbol') return 'expected a text in double quotes, a finite number, true, false or null';
  return code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
}

/** What people type that JSON does not take, by how the text goes on where the error is. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/'/y, 'JSON has only double quotes, unlike JSON5'],
  [/[\u201C\u201D\u2018\u2019]/y, 'these are typographic quotes, and JSON needs straight ones'],
  [/[#;]/y, 'a comment starts with "//", and an entry ends with ","'],
  [/[\p{L}\d_$.-]+\s*[:=](?![/\\])/uy, 'a key needs double quotes, unlike in JSON5'],
];

function likelyCause(code: string, text: string, offset: number): string {
  if (offset >= text.trimEnd().length) return '; is the file cut off?';
  // A backslash before the closing quote leaves the string open.
  const isOpenPath = code === 'UnexpectedEndOfString' && matchAt(/.*\\"/y, text, offset) !== null;
  if (code === 'InvalidEscapeCharacter' || code === 'InvalidUnicode' || isOpenPath)
    return '; a backslash, as in a Windows path, must be written twice';
  const cause = SLIPS.find(([pattern]) => matchAt(pattern, text, offset))?.[1];
  return cause === undefined ? '' : `; ${cause}`;
}

/** Spaces that come with pasted text, such as the no-break one, count as spaces outside strings. */
function withPlainSpaces(text: string): string {
  if (!/[\u00A0\u202F]/.test(text)) return text;
  // Comments are matched whole, since a quote in one starts no string.
  const token = /"|\/\/[^\r\n]*|\/\*.*?(?:\*\/|$)|[\u00A0\u202F]+/gs;
  let plain = '';
  let done = 0;
  for (let found = token.exec(text); found; found = token.exec(text)) {
    const { 0: mark, index } = found;
    if (mark === '"') {
      token.lastIndex = endOfString(text, index);
    } else if (!mark.startsWith('/')) {
      plain += text.slice(done, index) + ' '.repeat(mark.length);
      done = token.lastIndex;
    }
  }
  return plain + text.slice(done);
}

/** A part of a text that is read by itself. */
interface Part {
  readonly start: number;
  readonly end: number;
  /** The lists in it that are passed over. */
  readonly lists: readonly Placed[];
  /** Where the part is a long list: its node, which gets the items. */
  readonly list?: JsonNode;
}

/** The part's text, with `[]` in place of each list that is passed over. */
function skeletonOf(text: string, { start, end, lists }: Part): string {
  const ends = [start, ...lists.map((placed) => placed.start + placed.list.source.length)];
  return ends.map((from, at) => text.slice(from, lists[at]?.start ?? end)).join('[]');
}

/** Makes a node that of a long list, which takes its source from this text, so that an older one can be freed. */
export function makeLongList(node: JsonNode, list: JsonList, text: string): void {
  const items = { start: node.valueStart, end: node.end, lists: [], list: node };
  list.source = text.slice(items.start, items.end);
  asLongList(node, list, () => readPart(text, items)?.children);
}

function readPart(text: string, part: Part): JsonNode | undefined {
  const lines = new Lines(text);
  const open: JsonNode[] = [];
  let root: JsonNode | undefined;
  let property: { key: string; start: number; end: number } | undefined;
  /** From an offset in the skeleton to one in the text. */
  let shift = part.start;
  let passed = 0;
  let nodes = 0;

  const begin = (offset: number, length: number): JsonNode => {
    const holder = open.at(-1);
    const parent = holder === root ? (part.list ?? holder) : holder;
    const { key = String(holder?.children?.length), start = offset, end: keyEnd = offset } = property ?? {};
    const { line, column } = lines.seek(start);
    if (nodes++ > MAX_ENTRIES) throw tooMany('entries', lines);
    // prettier-ignore
    const node: JsonNode = {
      key, text: undefined, literal: undefined, children: undefined, form: undefined, line, column, parent,
      start, keyEnd, valueStart: offset, end: offset + length, comma: undefined,
    };
    if (!parent && text[offset] !== '{') throw malformed(text, offset, 'a JSON profile must be an object');
    holder?.children?.push(node);
    root ??= node;
    property = undefined;
    return node;
  };
  const enter = (at: number): void => {
    const offset = at + shift;
    if (open.length >= MAX_DEPTH) throw tooDeep(positionOf(text, offset));
    const node = begin(offset, 1);
    node.children = [];
    if (text[offset] === '[') node.form = 'list';
    open.push(node);
  };
  const leave = (at: number): void => {
    const node = open.pop();
    if (!node) return;
    const placed = part.lists[passed];
    const list = placed?.start === node.valueStart ? placed.list : undefined;
    if (list) shift += list.source.length - '[]'.length;
    node.end = at + shift + 1;
    if (node.children && !node.form) cancelDuplicates(node.children);
    if (!list) return;
    passed++;
    lines.seek(node.valueStart).pass(node.end, list.lineEnds);
    makeLongList(node, list, text);
  };

  scan(withPlainSpaces(skeletonOf(text, part)), {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onObjectProperty(key, start, length) {
      property = { key, start: start + shift, end: start + shift + length };
    },
    onLiteralValue(value, at, length) {
      const offset = at + shift;
      const node = begin(offset, length);
      if (typeof value !== 'string') node.literal = value;
      if (value !== null) node.text = typeof value === 'string' ? value : text.slice(offset, offset + length);
    },
    onSeparator(character, offset) {
      const last = open.at(-1)?.children?.at(-1);
      if (last && character === ',') last.comma = offset + shift;
    },
    onError(name, at) {
      const offset = at + shift;
      throw malformed(text, offset, `this is not valid JSON: ${inWords(name)}${likelyCause(name, text, offset)}`);
    },
  });
  return root;
}

/** Reads the top-level object. For a text of only comments, the node has no children and no place. */
export function readJson(text: string, context?: ParseContext): JsonNode {
  const known = rootOf<JsonNode>(context?.previous ?? [])?.longLists ?? [];
  const lists = findLongLists(text, known, MAX_DEPTH);
  const root = readPart(text, { start: 0, end: text.length, lists });
  if (root && lists.length > 0) root.longLists = lists.map(({ list }) => list);
  // prettier-ignore
  return root ?? {
    key: '', text: undefined, literal: undefined, children: undefined, form: undefined, parent: undefined,
    start: 0, keyEnd: 0, valueStart: 0, end: 0, comma: undefined,
  };
}
