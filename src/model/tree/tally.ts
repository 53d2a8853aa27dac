// Counts what a tree costs once it is indexed and bound, which the size of its text says little about.
import { levelsOf, MAX_DEPTH, MAX_DOTS, MAX_ENTRIES, MAX_NAME_CHARACTERS, tooMany } from '../limits.js';
import type { Position } from '../problem.js';
import { endOfString } from './json-text.js';

/** What an item's number adds to a name, at most. */
const INDEX_LENGTH = 6;

/** The running counts of one profile. Each method throws as soon as one passes its limit. */
export class Tally {
  entries = 0;
  dots = 0;
  characters = 0;

  /** Counts entries whose full names have `length` characters each. */
  add(entries: number, length: number, at?: Position): void {
    this.entries += entries;
    this.characters += entries * length;
    if (this.entries > MAX_ENTRIES) throw tooMany('entries', at);
    if (this.characters > MAX_NAME_CHARACTERS) throw tooMany('characters in its full names', at);
  }

  /** Counts the dots of a key, and the groups that they make and that are not among those `seen` beside it. */
  addDots(key: string, prefixLength: number, seen: Set<string>, at?: Position): void {
    let isNew = true;
    for (let dot = key.lastIndexOf('.'); dot > 0; dot = key.lastIndexOf('.', dot - 1)) {
      if (++this.dots > MAX_DOTS) throw tooMany('dots in its keys', at);
      isNew &&= seen.size < seen.add(key.slice(0, dot)).size;
      if (isNew) this.add(1, prefixLength + dot, at);
    }
  }

  /** Counts what a list or an object in JSON holds, without parsing it. What is too deep is refused when read, and gets no name. */
  addJson(text: string, nameLength: number, at?: Position): void {
    const token = /[",:[\]{}]/g;
    const open: { readonly length: number; readonly isList: boolean; seen?: Set<string> }[] = [];
    let [length, keyStart, keyEnd] = [nameLength, 0, 0];
    while (token.test(text)) {
      const index = token.lastIndex - 1;
      const mark = text[index];
      if (mark === '"') [keyStart, keyEnd] = [index + 1, (token.lastIndex = endOfString(text, index)) - 1];
      else if (mark === '[' || mark === '{')
        open.push({ length: open.length < MAX_DEPTH ? length : 0, isList: mark === '[' });
      else if (mark === ']' || mark === '}') open.pop();
      const holder = open.at(-1);
      if (!holder) return;
      if (mark === ':' && !holder.isList) {
        const key = text.slice(keyStart, keyEnd).replace(/\\u002e/gi, '.');
        keyStart = keyEnd;
        this.add(1, (length = holder.length + 1 + key.length), at);
        if (key.includes('.') && levelsOf(key) <= MAX_DEPTH)
          this.addDots(key, holder.length + 1, (holder.seen ??= new Set()), at);
      } else if (mark === '{' && open.length > MAX_ENTRIES) {
        throw tooMany('entries', at);
      } else if (holder.isList && (mark === ',' || (mark === '[' && text[index + 1] !== ']'))) {
        this.add(1, (length = holder.length + 1 + INDEX_LENGTH), at);
      }
    }
  }

  /** Counts all that `count` adds or, if that passes a limit, none of it. */
  attempt(count: () => void): void {
    const { entries, dots, characters } = this;
    try {
      count();
    } catch (thrown) {
      Object.assign(this, { entries, dots, characters });
      throw thrown;
    }
  }
}
