import { addTo } from '../model/data.js';
import { indentAt, LINE_END, lineEndNear, skip, skipBack, SPACES } from './lines.js';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An edit as data: the text from `start` to `end` gives way to `text`. */
export interface Splice extends Span {
  readonly text: string;
  /** In place of `text`: another span, with the edits inside it. Such splices only ever exchange their spans. */
  readonly from?: Span;
  /** For an insertion at the very end of a span that may move: an offset in that span, which it then moves with. */
  readonly anchor?: number;
}

/** A text, and what splices have made of it. */
export interface Spliced {
  readonly text: string;
  readonly splices: readonly Splice[];
  readonly edited: string;
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}

function liesIn({ start, end, anchor }: Splice, span: Span): boolean {
  if (anchor !== undefined) return anchor >= span.start && anchor < span.end;
  return start === end ? start > span.start && end < span.end : start >= span.start && end <= span.end;
}

/** Works out the text of each span that moves, and leaves the splices that lie in none. */
function withMovesMade(text: string, splices: readonly Splice[]): Splice[] {
  const placeOf = ({ anchor, start }: Splice): number => anchor ?? start;
  const sizeOf = ({ from, start, end }: Splice): number => (from ? end - start : 0);
  const inside = new Map<number, Splice[]>();
  const nested = new Set<Splice>();
  let holder: Splice | undefined;
  for (const splice of splices.toSorted((a, b) => placeOf(a) - placeOf(b) || sizeOf(b) - sizeOf(a))) {
    if (holder && liesIn(splice, holder)) {
      const [start, end] = [Math.min(splice.start, holder.end), Math.min(splice.end, holder.end)];
      addTo(inside, holder.start, { ...splice, start, end });
      nested.add(splice);
    } else if (sizeOf(splice) > 0) holder = splice;
  }
  const textOf = (span: Span): string =>
    span.start === span.end ? '' : applySplices(text, inside.get(span.start) ?? [], span);
  const outer = splices.filter((splice) => !nested.has(splice));
  return outer.map((splice) => (splice.from ? { ...splice, text: textOf(splice.from) } : splice));
}

/** Makes all the edits at once. Insertions at one offset keep their order, and only removals may overlap. */
export function applySplices(text: string, given: readonly Splice[], span = { start: 0, end: text.length }): string {
  const splices = given.some(({ from }) => from) ? withMovesMade(text, given) : given;
  // Not by `join`, which would copy a large text at once, even one that is then refused for its size.
  let edited = '';
  let done = span.start;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (splice.start < done && splice.text !== '') throw new Error('two changes need the same part of the file');
    edited += text.slice(done, Math.max(done, splice.start)) + splice.text;
    done = Math.max(done, splice.end);
  }
  return edited + text.slice(done, span.end);
}

/** Removes a span, and its line too if nothing else stands on it. */
export function removal(text: string, start: number, end: number): Splice {
  const after = skip(SPACES, text, end);
  const nextLine = skip(LINE_END, text, after);
  if (nextLine === after) return { start, end: after, text: '' };
  const ownLine = indentAt(text, start) !== undefined;
  return { start: skipBack(' \t', text, start), end: ownLine ? nextLine : end, text: '' };
}

/** Adds lines below the one that holds `offset`, past what `trailer` matches there: comments that belong to it. */
export function linesBelow(text: string, offset: number, trailer: RegExp, lines: string): Splice {
  const lineEnd = lineEndNear(text, offset);
  const after = skip(trailer, text, offset);
  const nextLine = skip(LINE_END, text, after);
  const block = lines.replaceAll('\n', lineEnd);
  return nextLine > after ? insertion(nextLine, block + lineEnd) : insertion(offset, lineEnd + block);
}

/** Adds the first lines to a block whose content lies between `start` and `end`, below any comments in it. */
export function firstLines(text: string, start: number, end: number, lines: string, outerIndent: string): Splice {
  const last = Math.max(start, skipBack(' \t\r\n', text, end));
  if (/[\r\n]/.test(text.slice(last, end))) return linesBelow(text, last, SPACES, lines);
  return { start: last, end, text: `\n${lines}\n${outerIndent}`.replaceAll('\n', lineEndNear(text, end)) };
}
