// What all formats of `key = value` lines share.
import { addTo } from '../../model/data.js';
import type { TextFormat } from '../format.js';
import { lacksLineEnd, lineEndNear } from '../lines.js';
import type { Node } from '../planner/plan.js';
import { splicedFormat, type Splicer } from '../planner/spliced-format.js';

/** Gathers lines under their headers. Those with an empty header come first. */
export function templateOf(lines: readonly (readonly [header: string, line: string])[]): string {
  const sections = new Map<string, string[]>([['', []]]);
  for (const [header, line] of lines) addTo(sections, header, line);
  return [...sections]
    .map(([header, inside]) => (header === '' ? inside : [header, ...inside]))
    .filter((block) => block.length > 0)
    .map((block) => `${block.join('\n')}\n`)
    .join('\n');
}

/** A file with no last line end is edited with one, and then loses it again. */
export function formatOfLines<N extends Node<N>>(splicer: Omit<Splicer<N>, 'seed'>): TextFormat {
  const format = splicedFormat({
    ...splicer,
    seed: (text) => (lacksLineEnd(text) ? text + lineEndNear(text, 0) : undefined),
  });
  return {
    ...format,
    edit(text, changes, context) {
      const edited = format.edit(text, changes, context);
      if (!lacksLineEnd(text) || lacksLineEnd(edited)) return edited;
      return edited.slice(0, edited.endsWith('\r\n') ? -2 : -1);
    },
  };
}
