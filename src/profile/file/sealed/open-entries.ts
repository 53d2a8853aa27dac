// The entries of a secret, as they would be if nothing in them were sealed.
import type { Data } from '../../../model/data.js';
import { ConfigError } from '../../../model/problem.js';
import { isImpliedGroup } from '../../../model/tree/name-index.js';
import { type Shape, withoutStrangers } from '../../../model/tree/shape.js';
import { type Entry, entryOf, winnerOf } from '../../../model/tree/tree.js';
import { isNilMark } from '../../../model/untyped/bare-text.js';
import type { Codec } from '../options.js';
import { isSealedText, openText } from './sealed-text.js';

/** The one entry of a secret that is a whole file. */
export const WHOLE_KEY = 'varistoreSealed';

export function isWholeEntry({ key, text }: Entry): boolean {
  return key.toLowerCase() === WHOLE_KEY.toLowerCase() && isSealedText(text);
}

/** The texts that a value is made of, or would be if no other entry overrode them. */
export function textsIn(entries: readonly Entry[], shape?: Shape): string[] {
  return entries.flatMap((entry) => {
    const { text, children = [], form } = entry;
    if (isNilMark(entry)) return [];
    // What lies inside a single value belongs to other names.
    const isSingle = isSealedText(text) || (shape?.kind === 'scalar' && form !== 'list');
    return [...(text ? [text] : []), ...(isSingle ? [] : textsIn(children))];
  });
}

function openEntry(entry: Entry, text: string, codec: Codec | undefined): Entry {
  const { key, line, column } = entry;
  try {
    return entryOf(key, JSON.parse(openText(text, codec)) as Data, entry);
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    throw new ConfigError(thrown.problems.map((found) => ({ ...found, line, column })));
  }
}

/** Parts are opened too, as a migration may have moved a sealed text into a record. */
function openAll(entries: readonly Entry[], codec: Codec | undefined): readonly Entry[] {
  if (!textsIn(entries).some(isSealedText)) return entries;
  return entries.flatMap((entry) => {
    if (entry.cancelled) return entry;
    if (isSealedText(entry.text)) {
      const opened = openEntry(entry, entry.text, codec);
      return isWholeEntry(entry) ? (opened.children ?? []) : opened;
    }
    const inside = entry.children ?? [];
    // What was typed beside a sealed whole is newer, so it comes last.
    const ordered = [...inside.filter(isWholeEntry), ...inside.filter((child) => !isWholeEntry(child))];
    const children = openAll(ordered, codec);
    if (children === ordered) return entry;
    return { ...entry, children, ...(isImpliedGroup(entry) && { tails: children }) };
  });
}

/** Throws a located `ConfigError` if something cannot be opened. */
export function openEntries(found: readonly Entry[], shape: Shape, codec: Codec | undefined): readonly Entry[] {
  if (shape.kind !== 'scalar') return openAll(withoutStrangers(found, shape), codec);
  const winner = winnerOf(found);
  return winner && isSealedText(winner.text) ? [openEntry(winner, winner.text, codec)] : found;
}
