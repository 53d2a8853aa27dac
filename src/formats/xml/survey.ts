// Finds where the elements are. It takes nearly anything, so the reader checks all that it reports.
import { MAX_DEPTH, tooDeep } from '../../model/limits.js';
import { malformed, matchAt, skip } from '../lines.js';

/** An element's place. One that is never closed has no end. */
export interface Outline {
  readonly start: number;
  readonly end: number | undefined;
  readonly children: readonly Outline[];
}

export interface Survey {
  /** The text, with its comments, processing instructions and DOCTYPE turned into spaces. */
  readonly masked: string;
  readonly roots: readonly Outline[];
  readonly entities: ReadonlyMap<string, string | undefined>;
}

interface Growing extends Outline {
  end: number | undefined;
  readonly children: Growing[];
}

const UNCLOSED = 'this tag is never closed with ">"';
const UNQUOTED = /[^"'>]*/y;
const ENDS = new Map([
  ['<!--', { end: '-->', what: 'comment' }],
  ['<?', { end: '?>', what: 'processing instruction' }],
  ['<![CDATA[', { end: ']]>', what: 'CDATA section' }],
]);
const ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')?/y;

/** The offset after the comment, processing instruction or CDATA section that starts here. */
function endOf(text: string, start: number, opening: string): number {
  const { end, what } = ENDS.get(opening) ?? { end: opening, what: 'quotation' };
  const at = text.indexOf(end, start + opening.length);
  if (at < 0) throw malformed(text, start, `this ${what} is never closed`);
  return at + end.length;
}

function readDoctype(text: string, start: number, entities: Map<string, string | undefined>): number {
  const token = /<!--|<\?|<!ENTITY|["'[\]>]/g;
  let inSubset = false;
  for (let found = matchAt(token, text, start); found; found = token.exec(text)) {
    const [mark] = found;
    if (mark === '>' && !inSubset) return token.lastIndex;
    if (mark === '[' || mark === ']') inSubset = mark === '[';
    else if (mark === '<!ENTITY') {
      const [, name, double, single] = matchAt(ENTITY, text, found.index) ?? [];
      if (name !== undefined && !entities.has(name)) entities.set(name, double ?? single);
    } else if (mark !== '>') token.lastIndex = endOf(text, found.index, mark);
  }
  throw malformed(text, start, 'this DOCTYPE is never closed');
}

/** Hides all that may hold a "<" and is no tag. */
function mask(text: string, entities: Map<string, string | undefined>): string {
  const opening = /<(?:!--|\?|!\[CDATA\[|!DOCTYPE|!)/gi;
  const parts: string[] = [];
  let done = 0;
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const { 0: mark, index: start } = found;
    const isDoctype = mark.toUpperCase() === '<!DOCTYPE';
    if (!isDoctype && !ENDS.has(mark)) throw malformed(text, start, '"<!" must start a comment, CDATA or a DOCTYPE');
    opening.lastIndex = isDoctype ? readDoctype(text, start, entities) : endOf(text, start, mark);
    // CDATA is text, and stays visible as such, but with no markup in it.
    parts.push(text.slice(done, start), (mark === '<![CDATA[' ? '_' : ' ').repeat(opening.lastIndex - start));
    done = opening.lastIndex;
  }
  return parts.join('') + text.slice(done);
}

/** The offset after the tag that starts here. In an opening tag, a ">" between quotes does not end it. */
function endOfTag(masked: string, start: number): number {
  if (masked[start + 1] === '/') {
    const close = masked.indexOf('>', start);
    if (close < 0) throw malformed(masked, masked.lastIndexOf('<'), UNCLOSED);
    return close + 1;
  }
  for (let at = skip(UNQUOTED, masked, start); at < masked.length; at = skip(UNQUOTED, masked, at + 1)) {
    if (masked[at] === '>') return at + 1;
    at = masked.indexOf(masked.charAt(at), at + 1);
    if (at < 0) break;
  }
  throw malformed(masked, start, UNCLOSED);
}

/** Pairs the tags by their order alone. */
function outlines(masked: string): readonly Outline[] {
  const roots: Growing[] = [];
  const open: Growing[] = [];
  for (let start = masked.indexOf('<'), end; start >= 0; start = masked.indexOf('<', end)) {
    end = endOfTag(masked, start);
    if (masked[start + 1] === '/') {
      const closed = open.pop();
      if (closed) closed.end = end;
      continue;
    }
    const selfClosing = masked[end - 2] === '/';
    if (!selfClosing && open.length > MAX_DEPTH) throw tooDeep();
    const element: Growing = { start, end: selfClosing ? end : undefined, children: [] };
    (open.at(-1)?.children ?? roots).push(element);
    if (!selfClosing) open.push(element);
  }
  return roots;
}

export function survey(text: string): Survey {
  const entities = new Map<string, string | undefined>();
  const masked = mask(text, entities);
  return { masked, entities, roots: outlines(masked) };
}
