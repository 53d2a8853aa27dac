// Follows the items of lists from one value to the next, so that each keeps what the schema does not declare.
import { type Data, own } from '../../model/data.js';
import { matchAlike, matchEqual, type Origins } from '../../model/match-items.js';
import { identityOf, inheritIdentity } from './identity.js';
import { membersOf } from './members.js';
import { isCollection, type Rules } from '../type.js';

type List = readonly unknown[];
type Fields = Readonly<Record<string, unknown>>;

/** Whether there are items in it that have an identity. */
function hasLineage({ type, item, fields }: Rules): boolean {
  if (!item) return [...(fields?.values() ?? [])].some(hasLineage);
  return (type === 'list' && isCollection(item)) || hasLineage(item);
}

function matchIdentical(olds: List, news: List): Origins {
  const places = new Map(olds.map((old, at) => [identityOf(old), at]));
  places.delete(null);
  return news.map((item) => {
    const at = places.get(identityOf(item));
    // An item that is there twice is new the second time.
    places.delete(identityOf(item));
    return at;
  });
}

/** By their keys. An item with a new key is one whose key has gone only if it has been given its identity. */
function matchKeyed(rules: Rules, olds: List, news: List): Origins {
  const places = new Map([...membersOf(rules, olds).keys()].map((key, at) => [key, at]));
  const origins = [...membersOf(rules, news).keys()].map((key) => places.get(key));
  if (!origins.includes(undefined)) return origins;
  const taken = new Set(origins);
  return matchIdentical(olds, news).map((same, at) => origins[at] ?? (taken.has(same) ? undefined : same));
}

function matchAll(item: Rules, olds: List, news: List): Origins {
  const origins = matchIdentical(olds, news);
  const taken = new Set(origins);
  const oldData = olds.map((old, at) => (taken.has(at) ? undefined : item.encode(old)));
  const newData = news.map((fresh, at) => (origins[at] === undefined ? item.encode(fresh) : undefined));
  matchEqual(oldData, newData, origins);
  matchAlike(oldData, newData, origins, (key) => {
    const field = item.fields?.get(key);
    return field?.default === undefined ? undefined : field.encode(field.default);
  });
  return origins;
}

/** Finds the origins of one list's items. `path` is the way to that list from the whole value. */
type Matcher = (list: Rules, item: Rules, olds: List, news: List, path: readonly string[]) => Origins;

/** Goes through two values side by side, and asks `match` wherever both have a list. */
function walk(rules: Rules, old: unknown, fresh: unknown, match: Matcher, path: readonly string[] = []): void {
  if (!old || !fresh || !hasLineage(rules)) return;
  const { type, item, fields } = rules;
  if (!item) {
    for (const [name, field] of fields ?? [])
      walk(field, own(old as Fields, name), own(fresh as Fields, name), match, [...path, name]);
  } else if (type === 'list') {
    const [olds, news] = [old as List, fresh as List];
    for (const [at, origin] of match(rules, item, olds, news, path).entries())
      walk(item, olds[origin ?? -1], news[at], match, [...path, String(at)]);
  } else {
    const olds = membersOf(rules, old);
    for (const [name, member] of membersOf(rules, fresh))
      walk(item, olds.get(name), member, match, [...path, String(name)]);
  }
}

/** Works out which items of `fresh` are those of `old`, and gives them their identity. */
export function traceItems(rules: Rules, old: unknown, fresh: unknown): void {
  walk(rules, old, fresh, (list, item, olds, news) => {
    const origins = list.key === undefined ? matchAll(item, olds, news) : matchKeyed(list, olds, news);
    for (const [at, origin] of origins.entries()) if (origin !== undefined) inheritIdentity(news[at], olds[origin]);
    return origins;
  });
}

/** The origins in `stored` of the items of `value`, by their list in `encoded`. Both must have been traced. */
export function originsIn(rules: Rules, stored: unknown, value: unknown, encoded: Data): Map<Data, Origins> {
  const all = new Map<Data, Origins>();
  walk(rules, stored, value, (listRules, _item, olds, news, path) => {
    const list = path.reduce((data, step) => own(data as Record<string, Data>, step) ?? null, encoded);
    const origins = listRules.key === undefined ? matchIdentical(olds, news) : matchKeyed(listRules, olds, news);
    all.set(list, origins);
    return origins;
  });
  return all;
}
