// Lines that are no entries to us and are to other programs: `key: value`, a bare key and an indented continuation.
import type { Splice } from '../splice.js';
import { type IniNode, type Row, type StrayLine, strayName } from './read.js';

/** Takes out the lines that continue a value which is set or removed. Throws if they may be more than that. */
export function removalOfTail({ tail, next }: Row): Splice[] {
  if (!tail) return [];
  if (tail.doubtfulLine !== undefined)
    throw new Error(`the indented line ${tail.doubtfulLine} may be part of its value; unindent or remove that line`);
  return [{ start: next, end: tail.next, text: '' }];
}

/** Hands out each stray line once, when the name that it spells is written or removed. */
export class StrayLines {
  readonly #left: Map<string, readonly StrayLine[]>;

  constructor(file: IniNode) {
    this.#left = new Map(file.strayLines);
  }

  take(group: string, key: string): Row[] {
    const name = strayName(group, key);
    const strays = this.#left.get(name) ?? [];
    this.#left.delete(name);
    const entry = strays.find(({ isEntry }) => isEntry);
    if (entry) throw new Error(`line ${entry.line} gives it a value after ":"; write "=" there`);
    return strays.map(({ row }) => row);
  }
}
