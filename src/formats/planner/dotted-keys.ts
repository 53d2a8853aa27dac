// Where new dotted keys go in JSON and YAML, which have both nested and dotted names, and null.
import { firstKey, isIndex } from '../../model/names.js';
import { type Cutter, nest } from './nest.js';
import type { NewEntry } from './new-entry.js';
import type { Node, Plan } from './plan.js';

/** How a format nests its keys. */
export interface Nesting {
  /** What it calls a list. */
  readonly list: string;
  readonly cut: Cutter;
  /** For a key among dotted ones, which by default stays whole. */
  readonly cutFlat?: Cutter;
}

/** `B.p` goes beside a `B` that is null, as that may be the value of a variable. */
export function keepNulls<N extends Node<N>>(plan: Plan<N>): void {
  for (const [node, additions] of [...plan.added]) {
    if (node.literal !== null || !node.parent || !additions.some(({ newEntry }) => newEntry.groupHasValue)) continue;
    plan.added.delete(node);
    for (const { newEntry } of additions) {
      const key = `${plan.keyOf(node)}.${newEntry.key}`;
      plan.add(node.parent, { newEntry: { ...newEntry, key, dotted: false }, after: node });
    }
  }
}

/** Nests dotted keys, unless most of their neighbours are dotted. */
export function shaped<N extends Node<N>>(
  { form, children = [] }: N,
  newEntries: readonly NewEntry[],
  { list, cut, cutFlat = () => -1 }: Nesting,
): readonly NewEntry[] {
  if (form === 'list') {
    if (newEntries.some(({ dotted, key }) => dotted && !isIndex(firstKey(key))))
      throw new Error(`it lies in ${list}, whose items have numbers`);
    return nest(newEntries, cut);
  }
  if (!newEntries.some(({ dotted, key }) => dotted && key.includes('.'))) return newEntries;
  if (children.filter(({ key }) => key.includes('.')).length * 2 > children.length) return nest(newEntries, cutFlat);
  const keys = new Set(children.map(({ key }) => key));
  return nest(newEntries, (key, newEntry, group) =>
    group === '' && keys.has(firstKey(key)) ? -1 : cut(key, newEntry, group),
  );
}
