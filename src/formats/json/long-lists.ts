// Finds the long arrays of a JSON text. The engine's own parser checks them, which is many times quicker and smaller
// than making an entry of each value in them, and one that has not changed since the last read is not looked at again.
import { type Data, fromJson, isList, isRecord } from '../../model/data.js';
import { MAX_ENTRIES, tooMany } from '../../model/limits.js';
import { endOfString } from '../../model/tree/json-text.js';
import { positionOf } from '../lines.js';
import type { LongList } from '../../model/tree/tree.js';

/** In characters. */
const LONG = 32_768;
const MOST_COLLECTIONS = 5 * MAX_ENTRIES;

const [LINE_FEED, RETURN, QUOTE, DOT, COLON, SLASH, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN, CLOSE] = [
  0x0a, 0x0d, 0x22, 0x2e, 0x3a, 0x2f, 0x5c, 0x5b, 0x5d, 0x7b, 0x7d,
];

/** What one pass over an array's text finds. */
interface Survey {
  readonly end: number;
  readonly depth: number;
  readonly lineEnds: number;
  readonly keys: number;
  readonly collections: number;
  /** The most dots in one key, counting each escape as one. */
  readonly dots: number;
}

/** The offset of the last character of the comment that starts here, if one does. */
function commentEnd(text: string, start: number): number {
  const end = text[start + 1] === '*' ? /\*\/|$/g : text[start + 1] === '/' ? /(?=[\r\n])|$/g : undefined;
  if (!end) return start;
  end.lastIndex = start + 2;
  end.test(text);
  return end.lastIndex - 1;
}

function dotsIn(text: string, start: number, end: number): number {
  let dots = 0;
  for (let at = start; at < end; at++) if (text.charCodeAt(at) === DOT || text.charCodeAt(at) === BACKSLASH) dots++;
  return dots;
}

function survey(text: string, start: number): Survey {
  let [open, depth, lineEnds, keys, dots, stringStart, stringEnd] = [0, 0, 0, 0, 0, 0, 0];
  let collections = -1;
  let at = start;
  do {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      stringStart = at;
      at = stringEnd = endOfString(text, at) - 1;
    } else if (code === COLON) {
      keys++;
      dots = Math.max(dots, dotsIn(text, stringStart, stringEnd));
      stringStart = stringEnd;
    } else if (code === OPEN || code === OPEN_LIST) {
      depth = Math.max(depth, ++open);
      collections++;
    } else if (code === CLOSE || code === CLOSE_LIST) open--;
    else if (code === LINE_FEED || (code === RETURN && text.charCodeAt(at + 1) !== LINE_FEED)) lineEnds++;
    else if (code === SLASH) at = commentEnd(text, at);
  } while (++at < text.length && open > 0);
  return { end: at, depth, lineEnds, keys, collections, dots };
}

function keysIn(data: unknown): number {
  let keys = 0;
  if (isList(data)) for (const item of data) keys += keysIn(item);
  else if (isRecord(data)) for (const key of Object.keys(data)) keys += 1 + keysIn(data[key]);
  return keys;
}

export class JsonList implements LongList {
  readonly levels: number;
  readonly collections: number;
  readonly lineEnds: number;
  readonly #survey: Survey;
  /** Kept only until the read is over, so that a list which no variable takes costs no memory. */
  readonly #parsed: WeakRef<readonly Data[]>;

  constructor(
    public source: string,
    parsed: readonly Data[],
    found: Survey,
  ) {
    this.levels = found.depth * (1 + found.dots);
    this.collections = found.collections;
    this.lineEnds = found.lineEnds;
    this.#survey = found;
    this.#parsed = new WeakRef(parsed);
  }

  data(): readonly Data[] | undefined {
    if (this.#survey.dots > 0) return undefined;
    const data = this.#parsed.deref() ?? (JSON.parse(this.source) as Data[]);
    return keysIn(data) === this.#survey.keys ? data : undefined;
  }
}

export interface Placed {
  readonly start: number;
  readonly list: JsonList;
}

/** The one of `known` that stands here. It takes its source from the new text, so that the old one can be freed. */
function knownAt(text: string, start: number, known: readonly JsonList[]): JsonList | undefined {
  const list = known.find(({ source }) => text.slice(start, start + source.length) === source);
  if (list) list.source = text.slice(start, start + list.source.length);
  return list;
}

/** The long arrays that lie in no other array, and are JSON with no comments. `mostDepth` is the deepest that is taken. */
export function findLongLists(text: string, known: readonly JsonList[], mostDepth: number): Placed[] {
  const found: Placed[] = [];
  let collections = 0;
  for (let at = 0; at <= text.length - LONG; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at) - 1;
    else if (code === SLASH) at = commentEnd(text, at);
    if (code !== OPEN_LIST) continue;
    // The next that is known is the likeliest, and trying them all at each array would take quadratic time.
    let list = knownAt(text, at, known.slice(found.length, found.length + 2));
    let end = at + (list?.source.length ?? 0);
    if (!list) {
      const surveyed = survey(text, at);
      // Even the engine's parser needs seconds, and most of the heap, for millions of them.
      if ((collections += surveyed.collections) > MOST_COLLECTIONS) throw tooMany('entries', positionOf(text, at));
      const source = text.slice(at, (end = surveyed.end));
      const parsed = source.length >= LONG && surveyed.depth <= mostDepth ? fromJson(source) : undefined;
      if (isList(parsed)) list = new JsonList(source, parsed, surveyed);
    }
    if (list) found.push({ start: at, list });
    at = end - 1;
  }
  return found;
}
