// Asks fast-xml-parser where the elements are. It takes nearly anything, so the reader checks all that it reports.
import { MAX_DEPTH, tooDeep } from '../../model/limits.js';
import { messageOf } from '../../model/problem.js';
import libraries from '../libraries.cjs';
import { malformed, matchAt } from '../lines.js';
import { movedAlong, type Outline, type Outlined } from './outline.js';

/** In `masked`, comments, processing instructions and the DOCTYPE are turned into spaces. */
export interface Survey extends Outlined {
  readonly entities: ReadonlyMap<string, string | undefined>;
}

interface Parsed {
  readonly e?: readonly Parsed[];
  readonly [meta: symbol]: { readonly startIndex: number; readonly endIndex?: number } | undefined;
}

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

/** Hides what misleads the parser: an apostrophe in a processing instruction makes it skip elements. */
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

function parse(masked: string): readonly Outline[] {
  const { XMLParser } = libraries.fastXmlParser();
  const meta = XMLParser.getMetaDataSymbol() as symbol;
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    jPath: false,
    maxNestedTags: MAX_DEPTH,
    // Names are read from the text. One name for all keeps the parser from refusing `constructor` and the like.
    transformTagName: (name) => (name.endsWith('/') ? 'e/' : 'e'),
  });
  const outline = (nodes: readonly Parsed[]): Outline[] => {
    const elements: Outline[] = [];
    for (const node of nodes) {
      const place = node[meta];
      if (place) elements.push({ start: place.startIndex, end: place.endIndex, children: outline(node.e ?? []) });
    }
    return elements;
  };
  return outline(parser.parse(masked) as Parsed[]);
}

/** The parser is asked only if the elements do not follow from those of the `last` text. */
export function survey(text: string, last: Outlined | undefined): Survey {
  const entities = new Map<string, string | undefined>();
  const masked = mask(text, entities);
  try {
    const roots = (last && movedAlong(last, masked)) ?? parse(masked);
    return { masked, entities, roots };
  } catch (thrown) {
    // The parser's own messages quote the text, which may hold a secret.
    const message = messageOf(thrown);
    if (message.startsWith('Maximum nested')) throw tooDeep();
    const at = /position (\d+)/.exec(message)?.[1];
    const open = masked.replaceAll('\r\n', '\n');
    throw malformed(open, at === undefined ? open.lastIndexOf('<') : Number(at), 'this tag is never closed with ">"');
  }
}
