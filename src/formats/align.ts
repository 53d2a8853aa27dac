/** Beyond this many comparisons, items are paired by their place. */
const MOST_COMPARISONS = 10_000;

/** A run of old items that gives way to a run of new ones. The ends are exclusive. */
export interface Gap {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

/** The runs in which two lists differ, around as many items that stay as can be found. */
export function gapsBetween(whole: Gap, same: (oldIndex: number, newIndex: number) => boolean): Gap[] {
  let { oldStart, oldEnd, newStart, newEnd } = whole;
  const bothLeft = (): boolean => oldStart < oldEnd && newStart < newEnd;
  for (; bothLeft() && same(oldStart, newStart); oldStart++) newStart++;
  for (; bothLeft() && same(oldEnd - 1, newEnd - 1); oldEnd--) newEnd--;
  const [olds, news] = [oldEnd - oldStart, newEnd - newStart];
  // The nearest pair of equal items parts the rest in two.
  for (let reach = 1; olds * news <= MOST_COMPARISONS && reach < olds + news - 1; reach++) {
    for (let skipped = Math.max(0, reach - news + 1); skipped <= Math.min(reach, olds - 1); skipped++) {
      const [oldAt, newAt] = [oldStart + skipped, newStart + reach - skipped];
      if (!same(oldAt, newAt)) continue;
      const rest = gapsBetween({ oldStart: oldAt + 1, oldEnd, newStart: newAt + 1, newEnd }, same);
      return [{ oldStart, oldEnd: oldAt, newStart, newEnd: newAt }, ...rest];
    }
  }
  return [{ oldStart, oldEnd, newStart, newEnd }];
}
