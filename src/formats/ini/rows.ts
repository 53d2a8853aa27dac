// Which lines make up a node.
import { commentsAbove, type Extent } from '../planner/extent.js';
import { skip, skipBack, SPACES } from '../lines.js';
import type { Splice } from '../splice.js';
import type { IniNode, Row } from './read.js';

const COMMENT = /[;#].*/g;
const COMMENT_LINES = /(?:[ \t]*[;#].*(?:\r\n?|\n))*/y;

/** The rows of a node and of all inside it. */
export function rowsOf(node: IniNode): Row[] {
  return [...(node.row ? [node.row] : []), ...(node.children?.flatMap(rowsOf) ?? [])];
}

export function lastOf(rows: readonly Row[]): Row | undefined {
  return rows.reduce<Row | undefined>((last, row) => (last && last.start > row.start ? last : row), undefined);
}

/** Where a row ends, with the lines that are indented below it: other programs read those as part of its value. */
export function endOf(row: Row): number {
  const tail = row.tail ?? row.head?.tail;
  return Math.max(tail?.next ?? 0, row.next);
}

export function commentLinesEnd(text: string, start: number): number {
  return skip(COMMENT_LINES, text, start);
}

/** Keys in no group go above the first section, and above the comment that belongs to it. */
export function firstKeysAt(text: string, sectionStart: number): number {
  const above = text.slice(0, sectionStart).split(/(?<=\n|\r(?!\n))/);
  return above.slice(0, above.findLastIndex((line) => !/^\s*[;#]/.test(line)) + 1).join('').length;
}

/** A comment at the end of the line stays, on a line of its own. */
export function removalOf(text: string, { start, keyStart, valueEnd, end, next }: Row): Splice {
  const comment = skip(SPACES, text, valueEnd);
  const hasComment = text.slice(comment, end).trim() !== '';
  return hasComment ? { start: keyStart, end: comment, text: '' } : { start, end: next, text: '' };
}

/** The sections right below one that are named as parts of it, as `[server.auth]` is of `[server]`. */
export function subsectionsOf(node: IniNode): IniNode[] {
  const sections = node.kind === 'section' ? (node.parent?.children ?? []) : [];
  const isPart = (other: IniNode | undefined): other is IniNode => other?.key.startsWith(`${node.key}.`) === true;
  const parts: IniNode[] = [];
  for (let at = (node.place ?? 0) + 1, next = sections[at]; isPart(next); next = sections[++at]) parts.push(next);
  return parts;
}

/** Where the run of comment lines and blank ones starts that ends at the start of a line. */
function topOfComments(text: string, start: number): number {
  let top = start;
  while (top > 0) {
    let above = skipBack('\r\n', text, top);
    while (above > 0 && !'\r\n'.includes(text.charAt(above - 1))) above--;
    if (!/^\s*[;#]/.test(text.slice(above, top))) break;
    top = above;
  }
  return top;
}

export function extentOf(text: string, node: IniNode): Extent {
  const rows = [node, ...subsectionsOf(node)].flatMap(rowsOf);
  const [first] = rows;
  const last = lastOf(rows);
  if (!first || !last) return { above: undefined, body: { start: 0, end: 0 }, beside: undefined };
  const above = commentsAbove(text, topOfComments(text, first.start), first.keyStart, COMMENT);
  if (node.kind === 'value') {
    const { valueStart, valueEnd, end } = first;
    return { above, body: { start: valueStart, end: valueEnd }, beside: { start: valueEnd, end } };
  }
  const end = endOf(last);
  // The rows of brackets need not follow each other, and then the lines between them are not theirs.
  const hasOthers = rows.some((row, at) => /^\s*[^\s;#]/m.test(text.slice(rows[at - 1]?.next ?? row.start, row.start)));
  const lineEnd = skipBack('\r\n', text, end);
  // A section has its last line end in it, so that a line which is added to it moves with it.
  if (node.kind === 'section')
    return { above, body: { start: first.start, end }, beside: { start: lineEnd, end: lineEnd } };
  const beside = hasOthers ? undefined : { start: lineEnd, end: lineEnd };
  return { above, body: { start: first.start, end: lineEnd }, beside };
}

/** What a node holds, sections aside. */
export function keysIn(parent: IniNode): IniNode[] {
  return parent.children?.filter(({ kind }) => kind !== 'section') ?? [];
}
