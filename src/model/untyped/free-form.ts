// The data in entries whose structure no type prescribes.
import { isNull, opened, ownValue } from './bare-text.js';
import { addTo, type Data } from '../data.js';
import { isImpliedGroup, NameIndex } from '../tree/name-index.js';
import { firstKey } from '../names.js';
import { childrenOf } from '../tree/shape.js';
import { areNumbered, byKey, type Entry, winnerOf } from '../tree/tree.js';

type Entries = readonly Entry[];

/** The entries of each member. A key is split at its dots only where it runs on from the name of the value. */
export function freeMembers(entries: Entries): Map<string, Entries> {
  const members = byKey(
    entries.filter((entry) => !isImpliedGroup(entry)).flatMap((entry) => childrenOf(opened(entry))),
  );
  const tails = entries.filter(isImpliedGroup).flatMap(childrenOf);
  if (tails.length === 0) return members;
  const index = new NameIndex(tails);
  for (const key of new Set(tails.map((tail) => firstKey(tail.key)))) {
    for (const entry of index.findExact(key)) addTo(members, key, entry);
  }
  return members;
}

/** The entries of each item, if these plainly make a list. */
export function freeItems(entries: Entries): Entries[] | undefined {
  if (areNumbered(entries)) return entries.map((entry) => [entry]);
  const entry = opened(winnerOf(entries) ?? { key: '' });
  const children = childrenOf(entry);
  const isItem = ({ key, form, implied }: Entry): boolean => key === 'item' && form === 'element' && !implied;
  const isList = entry.form === 'list' || (children.length > 0 && children.every(isItem));
  return isList ? children.map((child) => [child]) : undefined;
}

/** What the entries of one name hold, with each bare text read as JSON where it is that. */
export function freeData(entries: Entries): Data | undefined {
  const winner = winnerOf(entries);
  if (!winner) return undefined;
  const items = freeItems(entries);
  if (items) return items.map(partData);
  if (isNull(winner)) return null;
  const entry = opened(winner);
  if (entry.text !== undefined && (entry.text !== '' || !entry.children)) return ownValue(entry, entry.text);
  if (!entry.children) return undefined;
  return Object.fromEntries([...freeMembers(entries)].map(([key, same]) => [key, partData(same)]));
}

function partData(entries: Entries): Data {
  const data = freeData(entries);
  return data === undefined ? '' : data;
}
