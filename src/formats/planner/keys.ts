import { isImpliedGroup, originOf } from '../../model/tree/name-index.js';
import type { Entry } from '../../model/tree/tree.js';
import type { Plan } from './plan.js';

/** A node's key, cut where the name of an entry ends: for `a.b`, the key `a.b.c` has the head `a.b` and the tail `.c`. */
interface KeyParts<N> {
  readonly entry: Entry;
  readonly node: N;
  readonly head: string;
  readonly tail: string;
}

/** The nodes that spell the name of these entries, with the keys that the plan gives them so far. */
export function keyParts<N extends Entry>(entries: readonly Entry[], plan: Plan<N>): KeyParts<N>[] {
  const cut = (entry: Entry, tail: string): KeyParts<N> => {
    const node = originOf(entry) as N;
    const key = plan.keyOf(node);
    return { entry, node, head: key.slice(0, key.length - tail.length), tail };
  };
  return entries.flatMap((entry) =>
    isImpliedGroup(entry) ? entry.tails.map((tail) => cut(tail, `.${tail.key}`)) : cut(entry, ''),
  );
}
