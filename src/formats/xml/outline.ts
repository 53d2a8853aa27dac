/** An element's place. One that is never closed has no end. */
export interface Outline {
  readonly start: number;
  readonly end: number | undefined;
  readonly children: readonly Outline[];
}

/** The elements of a text, with the masked text in which they were found. */
export interface Outlined {
  readonly masked: string;
  readonly roots: readonly Outline[];
}

/** Larger texts are not worth keeping in memory for `movedAlong`. */
const MOST_KEPT = 256 * 1024;

/** What a document keeps for the next read of its file. */
export function worthKeeping({ masked, roots }: Outlined): Outlined | undefined {
  return masked.length <= MOST_KEPT ? { masked, roots } : undefined;
}

/** The greatest length up to `most` that passes a test which all shorter ones pass too. */
function longest(most: number, passes: (length: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Most saves and edits change one value. Where a text differs from the last in one run that holds no markup, its
 * elements are the same ones, moved along. The reader checks them all the same.
 */
export function movedAlong(last: Outlined, masked: string): readonly Outline[] | undefined {
  const old = last.masked;
  const shortest = Math.min(old.length, masked.length);
  const head = longest(shortest, (length) => old.slice(0, length) === masked.slice(0, length));
  const tail = longest(shortest - head, (length) => old.slice(-length) === masked.slice(-length));
  const runs = old.slice(head, old.length - tail) + masked.slice(head, masked.length - tail);
  if (/[<>/"']/.test(runs) || '</'.includes(old.charAt(head - 1))) return undefined;
  const shift = masked.length - old.length;
  const moved = (outline: Outline): Outline => {
    const { start, end, children } = outline;
    if (end !== undefined && end <= head) return outline;
    return {
      start: start < head ? start : start + shift,
      end: end === undefined ? end : end + shift,
      children: children.map(moved),
    };
  };
  return last.roots.map(moved);
}
