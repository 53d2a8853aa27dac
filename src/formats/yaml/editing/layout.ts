// The lines that an entry takes up, with its comments.
import { LINE_END, matchAt, REST_OF_LINE, skip } from '../../lines.js';
import { commentsAbove, commentsBeside, endBefore, type Extent } from '../../planner/extent.js';
import { isFlow, type YamlNode } from '../node.js';

export const COMMENT_ON_LINE = /[ \t]*(?:#[^\r\n]*)?/y;
const COMMENT = /#[^\r\n]*/g;
const COMMENT_LINE = /( *)#[^\r\n]*(?:\r\n?|\n)/y;

/** How many characters precede an offset on its line. */
export function columnOf(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !'\r\n'.includes(text.charAt(start - 1))) start--;
  return offset - start;
}

/** Where the line below an offset starts. */
export function nextLine(text: string, offset: number): number {
  return skip(LINE_END, text, skip(REST_OF_LINE, text, offset));
}

/** Where the line below an entry of a block starts, past the comments that are indented under it. */
export function lineBelow(text: string, node: YamlNode): number {
  const column = columnOf(text, node.start);
  let at = nextLine(text, node.end);
  while ((matchAt(COMMENT_LINE, text, at)?.[1]?.length ?? 0) > column) at = nextLine(text, at);
  return at;
}

/** In a block, an item is whole lines from its dash on, so that all that is edited in it moves with it. */
export function extentOf(text: string, node: YamlNode): Extent {
  const { parent, start, end, comma } = node;
  if (node.source) return { above: undefined, body: { start, end }, beside: undefined };
  const gap = endBefore(parent?.written ?? [], start) ?? parent?.head ?? 0;
  const above = commentsAbove(text, gap, start, COMMENT);
  if (isFlow(parent)) {
    const after = comma === undefined || text.slice(end, comma).trim() !== '' ? end : comma + 1;
    return { above, body: { start, end }, beside: above && commentsBeside(text, after, COMMENT_ON_LINE) };
  }
  const body = { start, end: lineBelow(text, node) };
  const holdsComment = text.slice(end, body.end).includes('#');
  if (!above) return { above, body, beside: undefined, holdsComment };
  // Comments that are indented under the item before belong to that one.
  let top = above.start;
  const hasItemBefore = parent?.written?.[0] !== node;
  while (hasItemBefore && top < above.end && (matchAt(COMMENT_LINE, text, top)?.[1]?.length ?? 0) > start - above.end)
    top = nextLine(text, top);
  return { above: { start: top, end: above.end }, body, beside: undefined, holdsComment };
}
