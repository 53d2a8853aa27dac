// Reads a value whose type only a validator knows, by offering it each thing that the entries could mean.
import { detached } from '../../model/data.js';
import { asJson } from '../../model/untyped/bare-text.js';
import { itemsOf } from '../../model/tree/shape.js';
import { isRounded } from '../../model/spelling.js';
import { dataOf, type Entry } from '../../model/tree/tree.js';
import { refuse, STORABLE } from '../../schema/refusal.js';
import type { Rules } from '../../schema/type.js';

function hasRounded({ literal, text = '', children }: Entry): boolean {
  return (typeof literal === 'number' && isRounded(text, literal)) || (children?.some(hasRounded) ?? false);
}

/** Tries the text as written, then as JSON. What is wrong is told of the reading that came closest. */
export function readStandard(entries: readonly Entry[], winner: Entry, rules: Rules): unknown {
  const written = dataOf(entries);
  if (written === undefined) return undefined;
  const isExact = !entries.some(hasRounded);
  const readings: unknown[] = [];
  if (isExact) readings.push(written);
  if (winner.literal !== undefined) readings.push(winner.text && detached(winner.text));
  if (winner.children && isExact) readings.push(rules.retype?.(written, asJson));
  const items = winner.form === 'element' && winner.text === undefined ? itemsOf(entries)?.items : undefined;
  if (items) {
    readings.push(items.map((item) => dataOf(item)));
    readings.push(items.map((item) => dataOf(item, asJson)));
  }
  for (const reading of readings) {
    try {
      return rules.accept(reading);
    } catch {
      // The last reading, below, tells why.
    }
  }
  if (!isExact) refuse('holds an integer past 2^53, which cannot be held exactly', STORABLE);
  return winner.text?.trim() === '' ? undefined : rules.accept(dataOf(entries, asJson));
}
