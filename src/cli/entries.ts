import type { Content, Entry } from '../index.js';

/** A file's profile always reads entries, never plain data. */
export function asEntries(content: Content | undefined): readonly Entry[] {
  return (content ?? []) as readonly Entry[];
}

/** Every entry of a tree, with its full name. */
export function named(entries: readonly Entry[], prefix = ''): [string, Entry][] {
  return entries.flatMap((entry): [string, Entry][] => [
    [prefix + entry.key, entry],
    ...named(entry.children ?? [], `${prefix}${entry.key}.`),
  ]);
}

/** Whether `name` is `group` or lies in it, whatever the letter case. */
export function liesIn(name: string, group: string): boolean {
  return `${name}.`.toLowerCase().startsWith(`${group}.`.toLowerCase());
}

/** The names of the groups that a name lies in, from the outermost, which is `''`. */
export function groupsAround(name: string): string[] {
  return name.split('.').map((_key, at, keys) => keys.slice(0, at).join('.'));
}
