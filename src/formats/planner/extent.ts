// All that belongs to an item of a list, so that its comments move and go with it.
import { indentAt, LINE_END, skip } from '../lines.js';
import type { Span, Splice } from '../splice.js';

/** Only an item that starts a line has `above`, and only one that also ends a line has `beside`. */
export interface Extent {
  /** The whole lines of comment right above it. With none, the empty span at the start of its line. */
  readonly above: Span | undefined;
  readonly body: Span;
  /** The rest of its last line. */
  readonly beside: Span | undefined;
  /** Whether the body itself ends in a comment, as one that is whole lines may. */
  readonly holdsComment?: boolean;
}

const REST_OF_LINE = /^[ \t]*(?:\r\n?|\n)$/;

/** The lines of comment right above `start`. `gap` is an offset after which only comments and punctuation precede it. */
export function commentsAbove(text: string, gap: number, start: number, comment: RegExp): Span | undefined {
  const indent = indentAt(text, start);
  if (indent === undefined) return undefined;
  const end = start - indent.length;
  let top = end;
  for (const { 0: found, index } of [...text.slice(gap, end).matchAll(comment)].reverse()) {
    const before = indentAt(text, gap + index);
    if (before === undefined || !REST_OF_LINE.test(text.slice(gap + index + found.length, top))) break;
    top = gap + index - before.length;
  }
  return { start: top, end };
}

/** The rest of the line, if it is only what the sticky pattern `comments` matches. */
export function commentsBeside(text: string, start: number, comments: RegExp): Span | undefined {
  const end = skip(comments, text, start);
  return skip(LINE_END, text, end) > end ? { start, end } : undefined;
}

/** Where the last of the siblings before `start` ends. They are in the order of the text. */
export function endBefore(siblings: readonly Span[], start: number): number | undefined {
  let [low, high] = [0, siblings.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((siblings[middle]?.start ?? start) < start) low = middle + 1;
    else high = middle;
  }
  return siblings[low - 1]?.end;
}

export function hasComments(text: string, { above, beside, holdsComment = false }: Extent): boolean {
  return holdsComment || [above, beside].some((span) => span && text.slice(span.start, span.end).trim() !== '');
}

/** Puts each item in the place of another. Comments stay behind unless every place can take them. */
export function exchanges(moves: readonly { readonly from: Extent; readonly to: Extent }[]): Splice[] {
  return (['above', 'body', 'beside'] as const).flatMap((part) => {
    const splices = moves.flatMap(({ from, to }) =>
      from[part] && to[part] ? { ...to[part], text: '', from: from[part] } : [],
    );
    return splices.length === moves.length ? splices : [];
  });
}

/** Takes out the comments of an item that goes. */
export function removalOfComments(text: string, { above, beside }: Extent): Splice[] {
  if (!above) return [];
  return [{ start: above.start, end: beside ? skip(LINE_END, text, beside.end) : above.end, text: '' }];
}
