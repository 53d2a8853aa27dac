// Most saves change one value. The tree of the new text then follows from the old one, with only that value read again.
import type { Entry } from '../model/tree/tree.js';
import type { Syntax } from './format.js';
import { matchAt } from './lines.js';
import { type Node, rootOf } from './planner/plan.js';
import type { Span } from './splice.js';

/** The length of what two texts share, at most `most`. `cut` gives the part of a text between two lengths. */
function sharedLength(
  a: string,
  b: string,
  most: number,
  cut: (text: string, from: number, to: number) => string,
): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (cut(a, low, middle) === cut(b, low, middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Two texts, and the span of the old one outside of which they are the same. */
export class Revision implements Span {
  readonly start: number;
  readonly end: number;
  readonly #shift: number;
  #lineEnd: number | undefined;

  constructor(
    readonly old: string,
    readonly text: string,
  ) {
    const shortest = Math.min(old.length, text.length);
    this.start = sharedLength(old, text, shortest, (each, from, to) => each.slice(from, to));
    const fromEnd = (each: string, from: number, to: number): string => each.slice(-to, each.length - from);
    this.end = old.length - sharedLength(old, text, shortest - this.start, fromEnd);
    this.#shift = text.length - old.length;
  }

  liesIn(start: number, end: number): boolean {
    return start <= this.start && this.end <= end;
  }

  /** What has become of a span that it lies in, unless that has surrogates, which an encoding may not give back. */
  textOf({ start, end }: Span): string | undefined {
    const text = this.text.slice(start, end + this.#shift);
    return /[\uD800-\uDFFF]/.test(text) ? undefined : text;
  }

  /** Where an offset now is that lay outside of the changed `value`, or at one of its ends. */
  moved(offset: number, value: Span): number {
    return offset < value.end ? offset : offset + this.#shift;
  }

  /** The column that a node now has. The changed `value` must be on one line, before and after. */
  columnOf({ start, column = 1 }: Pick<Span, 'start'> & Pick<Entry, 'column'>, value: Span): number {
    this.#lineEnd ??= matchAt(/[\r\n]/g, this.old, value.end)?.index ?? Infinity;
    return start >= value.end && start < this.#lineEnd ? column + this.#shift : column;
  }
}

/** Gives the node that reading the new text would give, or `undefined` where only reading can tell. */
export type Revise<N> = (root: N, revision: Revision) => N | undefined;

/** By a format's `parse`, so that a format which borrows only other parts of it is always asked itself. */
const revisers = new WeakMap<object, (entries: readonly Entry[], revision: Revision) => Entry | undefined>();

export function addReviser<N extends Node<N>>(parse: Syntax<string>['parse'], revise: Revise<N>): void {
  revisers.set(parse, (entries, revision) => {
    const root = rootOf<N>(entries);
    return root && revise(root, revision);
  });
}

/** The entries of `text`, if they follow from those of `old`, which was read without a problem. */
export function revised(
  { parse }: { readonly parse: object },
  { entries, old }: { readonly entries: readonly Entry[]; readonly old: string },
  text: string,
): readonly Entry[] | undefined {
  return revisers.get(parse)?.(entries, new Revision(old, text))?.children;
}
