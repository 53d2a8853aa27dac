// Which item of an old list became which of a new one. Comments and undeclared fields stay with the item, so it matters.
import { type Data, isRecord, own, sameData } from '../model/data.js';

/** How far apart, in both lists together, two items may lie and still be found to be one. */
const MOST_REACH = 200;

/** An old item that becomes a new one, or goes, or a new one that comes. */
export interface Step {
  readonly old?: number;
  readonly fresh?: number;
}

/** A run of each list. The ends are exclusive. */
interface Runs {
  readonly old: number;
  readonly oldEnd: number;
  readonly fresh: number;
  readonly freshEnd: number;
}

type Test = (old: number, fresh: number) => boolean;

/** Whether two objects look like one that was edited: their first fields, or most of them, are equal. */
function areAlike(old: unknown, fresh: unknown): boolean {
  if (!isRecord(old) || !isRecord(fresh)) return false;
  const equal = Object.entries(fresh).map(([key, value]) => sameData(own(old, key), value));
  return equal[0] === true || equal.filter(Boolean).length * 2 > equal.length;
}

function nearestPair({ old, oldEnd, fresh, freshEnd }: Runs, test: Test): [old: number, fresh: number] | undefined {
  const [olds, news] = [oldEnd - old, freshEnd - fresh];
  for (let reach = 0; reach < Math.min(olds + news - 1, MOST_REACH); reach++) {
    for (let skipped = Math.max(0, reach - news + 1); skipped <= Math.min(reach, olds - 1); skipped++) {
      if (test(old + skipped, fresh + reach - skipped)) return [old + skipped, fresh + reach - skipped];
    }
  }
  return undefined;
}

/** `olds` holds `undefined` for an item that is not valid. */
export function align(olds: readonly (Data | undefined)[], news: readonly Data[]): Step[] {
  const steps: Step[] = [];
  const byPlace = ({ old, oldEnd, fresh, freshEnd }: Runs): void => {
    const [going, coming] = [oldEnd - old, freshEnd - fresh];
    // One object must not inherit what was another's, and which is which shows only if their numbers agree.
    const paired = going === coming || !isRecord(news[fresh]) ? Math.min(going, coming) : 0;
    for (let at = 0; at < going; at++) steps.push({ old: old + at, fresh: at < paired ? fresh + at : undefined });
    for (let at = paired; at < coming; at++) steps.push({ fresh: fresh + at });
  };
  /** Pairs the items that pass the test, and leaves the runs between them to `otherwise`. */
  const by =
    (test: Test, otherwise: (runs: Runs) => void) =>
    (runs: Runs): void => {
      let rest = runs;
      for (let pair = nearestPair(rest, test); pair; pair = nearestPair(rest, test)) {
        const [old, fresh] = pair;
        otherwise({ ...rest, oldEnd: old, freshEnd: fresh });
        steps.push({ old, fresh });
        rest = { ...rest, old: old + 1, fresh: fresh + 1 };
      }
      otherwise(rest);
    };
  const isSame: Test = (old, fresh) => sameData(olds[old], news[fresh]);
  const isAlike: Test = (old, fresh) => areAlike(olds[old], news[fresh]);

  // The ends first, as a change at the start of a list of equal items would otherwise shift them all.
  let [head, tail] = [0, 0];
  const shortest = Math.min(olds.length, news.length);
  while (head < shortest && isSame(head, head)) head++;
  while (head + tail < shortest && isSame(olds.length - 1 - tail, news.length - 1 - tail)) tail++;
  const [oldEnd, freshEnd] = [olds.length - tail, news.length - tail];
  byPlace({ old: 0, oldEnd: head, fresh: 0, freshEnd: head });
  by(isSame, by(isAlike, byPlace))({ old: head, oldEnd, fresh: head, freshEnd });
  byPlace({ old: oldEnd, oldEnd: olds.length, fresh: freshEnd, freshEnd: news.length });
  return steps;
}
