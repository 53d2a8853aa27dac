// Which item of an old list is which of a new one. Comments and undeclared fields stay with the item, so it matters.
import { addTo, type Data, isList, isScalar, own, sameData } from './data.js';

/** For each item of the new list, the place that it had in the old one. */
export type Origins = (number | undefined)[];

/** An item that is `undefined` takes no part. */
type Items = readonly (Data | undefined)[];

/** The default of a field. Two items that both leave a field at its default are none the more alike for it. */
type Defaults = (field: string) => Data | undefined;

interface Placed {
  readonly at: number;
  readonly item: Data;
}

/** Comparing every pair takes quadratic time, so beyond this only first fields are compared. */
const MOST_PAIRS = 40_000;

/** The same text for equal data, whatever the order of its keys. */
function fingerprint(data: Data): string {
  if (isScalar(data)) return JSON.stringify(data);
  if (isList(data)) return `[${data.map(fingerprint).join()}]`;
  const members = Object.entries(data).map(([key, part]) => JSON.stringify(key) + fingerprint(part));
  return `{${members.sort().join()}}`;
}

/** The items of both lists that are not paired yet, each with its place. */
function leftOver(olds: Items, news: Items, origins: Origins): Record<'old' | 'fresh', Placed[]> {
  const taken = new Set(origins);
  const among = (items: Items, isFree: (at: number) => boolean): Placed[] =>
    items.flatMap((item, at) => (item !== undefined && isFree(at) ? { at, item } : []));
  return { old: among(olds, (at) => !taken.has(at)), fresh: among(news, (at) => origins[at] === undefined) };
}

/** Adds to `origins` the items that have equal content. */
export function matchEqual(olds: Items, news: Items, origins: Origins): void {
  const { old, fresh } = leftOver(olds, news, origins);
  // The ends first, as a change in a list of equal items would otherwise shift them all.
  for (let pass = 0; pass < 2; pass++) {
    old.reverse();
    fresh.reverse();
    while (old.length > 0 && sameData(old.at(-1)?.item, fresh.at(-1)?.item)) {
      origins[fresh.pop()?.at ?? 0] = old.pop()?.at;
    }
  }
  const places = new Map<string, number[]>();
  for (const { at, item } of old.reverse()) addTo(places, fingerprint(item), at);
  for (const { at, item } of fresh) origins[at] = places.get(fingerprint(item))?.pop();
}

/** The fields of an item that tell it from others. */
function tellingFields(item: Data, defaults: Defaults): [string, Data][] {
  const fields = isScalar(item) ? [] : Object.entries<Data>(item as Record<string, Data>);
  return fields.filter(([key, part]) => !sameData(part, defaults(key)));
}

function shareMostFields(old: Data, fresh: Data, defaults: Defaults): boolean {
  const fields = tellingFields(fresh, defaults);
  const keys = new Set([...tellingFields(old, defaults), ...fields].map(([key]) => key));
  const shared = fields.filter(
    ([key, part]) => !isScalar(old) && sameData(own(old as Record<string, Data>, key), part),
  );
  return shared.length * 2 > keys.size;
}

/** Adds to `origins` the items that were edited. Where more than one could be meant, none is. */
export function matchAlike(olds: Items, news: Items, origins: Origins, defaults: Defaults): void {
  const byFirstField = (items: Placed[]): Map<string, number[]> => {
    const places = new Map<string, number[]>();
    for (const { at, item } of items) {
      const [first] = tellingFields(item, defaults);
      if (first) addTo(places, fingerprint(first), at);
    }
    return places;
  };
  const left = leftOver(olds, news, origins);
  const oldPlaces = byFirstField(left.old);
  for (const [first, [at = 0, rival]] of byFirstField(left.fresh)) {
    const candidates = oldPlaces.get(first);
    if (rival === undefined && candidates?.length === 1) origins[at] = candidates[0];
  }

  const { old, fresh } = leftOver(olds, news, origins);
  if (old.length * fresh.length > MOST_PAIRS) return;
  for (const { at, item } of fresh) {
    const [only, another] = old.filter((other) => shareMostFields(other.item, item, defaults));
    if (!only || another) continue;
    const suitors = fresh.filter((other) => shareMostFields(only.item, other.item, defaults));
    if (suitors.length === 1) origins[at] = only.at;
  }
}
