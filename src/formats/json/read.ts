import { endOfString } from '../../model/tree/json-text.js';
import { MAX_DEPTH, tooDeep } from '../../model/limits.js';
import libraries from '../libraries.cjs';
import { Lines, malformed, matchAt, positionOf } from '../lines.js';
import { cancel, type Node } from '../planner/plan.js';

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

/** Reads the top-level object. For a text of only comments, the node has no children and no place. */
export function readJson(text: string): JsonNode {
  const { visit, printParseErrorCode } = libraries.jsoncParser();
  const lines = new Lines(text);
  const open: JsonNode[] = [];
  let root: JsonNode | undefined;
  let property: { key: string; start: number; end: number } | undefined;

  const begin = (offset: number, length: number): JsonNode => {
    const parent = open.at(-1);
    const { key = String(parent?.children?.length), start = offset, end: keyEnd = offset } = property ?? {};
    const { line, column } = lines.seek(start);
    // prettier-ignore
    const node: JsonNode = {
      key, text: undefined, literal: undefined, children: undefined, form: undefined, line, column, parent,
      start, keyEnd, valueStart: offset, end: offset + length, comma: undefined,
    };
    if (!parent && text[offset] !== '{') throw malformed(text, offset, 'a JSON profile must be an object');
    parent?.children?.push(node);
    root ??= node;
    property = undefined;
    return node;
  };
  const enter = (offset: number): void => {
    if (open.length >= MAX_DEPTH) throw tooDeep(positionOf(text, offset));
    const node = begin(offset, 1);
    node.children = [];
    if (text[offset] === '[') node.form = 'list';
    open.push(node);
  };
  const leave = (offset: number): void => {
    const node = open.pop();
    if (node) node.end = offset + 1;
    if (node?.children && !node.form) cancelDuplicates(node.children);
  };

  visit(
    withPlainSpaces(text),
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, start, length) {
        property = { key, start, end: start + length };
      },
      onLiteralValue(value: string | number | boolean | null, offset, length) {
        const node = begin(offset, length);
        if (typeof value !== 'string') node.literal = value;
        if (value !== null) node.text = typeof value === 'string' ? value : text.slice(offset, offset + length);
      },
      onSeparator(character, offset) {
        const last = open.at(-1)?.children?.at(-1);
        if (last && character === ',') last.comma = offset;
      },
      onError(code, offset) {
        const name = printParseErrorCode(code);
        throw malformed(text, offset, `this is not valid JSON: ${inWords(name)}${likelyCause(name, text, offset)}`);
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  // prettier-ignore
  return root ?? {
    key: '', text: undefined, literal: undefined, children: undefined, form: undefined, parent: undefined,
    start: 0, keyEnd: 0, valueStart: 0, end: 0, comma: undefined,
  };
}
