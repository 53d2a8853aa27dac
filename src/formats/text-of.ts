// How a value is spelled where only text can stand, so that it reads back in its own type.
import { TAGGED_NULL } from '../model/untyped/bare-text.js';
import { type Data, sameData, type Scalar } from '../model/data.js';
import type { Shape } from '../model/tree/shape.js';
import { spell } from '../model/spelling.js';
import type { Entry } from '../model/tree/tree.js';

/** Whether an entry would read as the value that is being written. */
export type ReadsBack = (entry: Entry) => boolean;

/** The kinds of place that a text can stand in. */
export const IN_TEXT: Entry = { key: '', textOnly: true };
export const IN_ELEMENT: Entry = { key: '', form: 'element' };

/** Gives nothing for a type in which a text can mean only one thing. */
export function readsBackAs(value: Data, shape: Shape | undefined): ReadsBack | undefined {
  if (!shape || !(shape.mixed === true || shape.kind === 'any')) return undefined;
  return (entry) => sameData(shape.read([entry]), value);
}

/** The plainest spelling that reads back in this place. `old` is the text that it replaces. */
export function textOf(value: Scalar, readsBack: ReadsBack | undefined, place: Entry, old = ''): string {
  const plain = spell(value, old);
  if (!readsBack) return plain;
  const spellings = [plain, value === null ? TAGGED_NULL : JSON.stringify(value)];
  return spellings.find((text) => readsBack({ ...place, text })) ?? plain;
}
