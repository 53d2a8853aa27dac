import { indentAt, LINE_END, lineEndNear, skip, skipBack, SPACES } from './lines.js';

/** An edit as data: the text from `start` to `end` gives way to `text`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}

/** Makes all the edits at once. Insertions at one offset keep their order, and only removals may overlap. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const parts: string[] = [];
  let done = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (splice.start < done && splice.text !== '') throw new Error('two changes need the same part of the file');
    parts.push(text.slice(done, Math.max(done, splice.start)), splice.text);
    done = Math.max(done, splice.end);
  }
  return parts.join('') + text.slice(done);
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
